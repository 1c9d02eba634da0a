//! The swarm's rivals, in their textbook forms: a genetic algorithm and differential evolution.
//! They know nothing of games, and ask of a problem what a swarm does.

mod differential;
mod genetic;
mod member;
mod population;
#[cfg(test)]
mod tests;

pub(crate) use population::Population;
