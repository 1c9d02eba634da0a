mod answers;
mod lone;
mod rounding;
mod soundness;
