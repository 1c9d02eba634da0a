mod answers;
mod jumps;
mod leader;
mod lone;
mod rounding;
mod soundness;
mod structure;
