//! Why something cannot be exported.

use crate::files::FileError;
use std::path::PathBuf;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ExportError {
    #[error("Cannot tell what to write to {}. End its name with {endings}.", path.display())]
    UnknownEnding {
        path: PathBuf,
        endings: &'static str,
    },
    #[error("That is a plot. Export it as .svg, .pdf or .png.")]
    NotATable,
    #[error("The solutions are a table. Export them as .csv or .json.")]
    NotAPlot,
    #[error("This run was saved before it finished, so it has no result yet.")]
    Unfinished,
    #[error("This run has no iterations to draw.")]
    NoIterations,
    #[error("No particle of this run has an answer to draw.")]
    NoAnswer,
    #[error("This game's leader has no variable, so its swarm cannot be drawn.")]
    NoLandscape,
    #[error("This game has none of the variables that the plot `{0}` shows.")]
    NothingToPlot(&'static str),
    #[error("The picture is empty.")]
    Empty,
    #[error("An animation may be up to {0} pixels each way.")]
    AnimationTooLarge(u16),
    #[error("Cannot draw the figure: {0}.")]
    Encoding(Box<dyn std::error::Error + Send + Sync>),
    #[error(transparent)]
    File(#[from] FileError),
}

impl ExportError {
    pub(super) fn encoding(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Encoding(cause.into())
    }
}
