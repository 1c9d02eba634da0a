//! Why a study cannot be set up or run.

use crate::game::GameError;

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum StudyError {
    #[error("`{name}` is not a setting, nor a constant of this game.{suggestion}")]
    UnknownName { name: String, suggestion: String },
    /// With the words of whatever refused the value.
    #[error("{0}")]
    BadValue(String),
    #[error("A study may have from 1 to {most} runs, and this one has {runs}.")]
    Size { runs: usize, most: usize },
    #[error("No contender is called `{name}`. Give one of these, or its number: {}.", known.join("; "))]
    UnknownContender { name: String, known: Vec<String> },
    #[error(
        "A study compares runs by one payoff, and “{0}” is played with several leaders, or none."
    )]
    NoOneGoal(String),
    #[error(transparent)]
    Game(#[from] GameError),
    /// With the words of the run that failed.
    #[error("{0}")]
    Run(String),
}
