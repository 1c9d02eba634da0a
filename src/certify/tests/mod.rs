mod answers;
mod jumps;
mod lone;
mod rounding;
mod soundness;
