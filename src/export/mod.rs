//! Taking results away: tables, figures and animations, made with no outside program.

mod animation;
pub(crate) mod comparison;
mod error;
mod indexed;
mod latex;
#[cfg(test)]
mod overlaps;
mod page;
mod pdf;
mod raster;
pub(crate) mod reproduction;
pub(crate) mod statics;
mod subject;
mod svg;
pub(crate) mod tables;
#[cfg(test)]
mod tests;
mod typeset;
mod wording;

pub(crate) use error::ExportError;
pub(crate) use page::{Page, Size, SizeError};
pub(crate) use raster::render;
pub(crate) use subject::Subject;
pub(crate) use wording::Wording;

use crate::figure::Pane;
use crate::figure::{Figure, Reads};
use crate::files::{check_writable, ending, write_bytes};
use crate::run::Run;
use clap::ValueEnum;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub(crate) enum Format {
    Csv,
    Json,
    Svg,
    Pdf,
    Png,
    Gif,
}

impl Format {
    /// The one that the ending of `path` names.
    pub fn of(path: &Path) -> Result<Self, ExportError> {
        let endings = ".csv, .json, .svg, .pdf, .png or .gif";
        Self::from_str(&ending(path), true).map_err(|_| ExportError::UnknownEnding {
            path: path.into(),
            endings,
        })
    }
}

/// Writes `subject` of `run`. An animation tells `report` how many of its pictures are drawn, and of how many.
pub(crate) fn export(
    run: &Run,
    subject: Subject,
    path: &Path,
    format: Format,
    page: Page,
    report: &mut dyn FnMut(usize, usize),
) -> Result<(), ExportError> {
    check_writable(path)?;
    Ok(match (format, subject) {
        (Format::Json, _) => {
            let outcome = run.outcome.as_ref().ok_or(ExportError::Unfinished)?;
            let outcome = &outcome.as_written(run.game());
            write_bytes(
                path,
                (serde_json::to_string_pretty(outcome).map_err(ExportError::encoding)? + "\n")
                    .as_bytes(),
            )
        }
        (Format::Csv, Subject::Plot(id)) if id.plot().reads == Reads::Curves => {
            tables::write(path, tables::curves(run))
        }
        (Format::Csv, Subject::Particles | Subject::Plot(Pane::Leader | Pane::Selection)) => {
            tables::write(path, tables::particles(run))
        }
        (Format::Csv, Subject::Solutions) => tables::write(path, tables::solutions(run)),
        (Format::Csv, _) => return Err(ExportError::NotATable),
        (Format::Gif, _) => write_bytes(path, &animation::gif(run, page, report)?),
        _ => write_bytes(
            path,
            &picture(&subject::figures(run, subject)?, format, page)?,
        ),
    }?)
}

/// The format of a still picture that the ending of `path` names.
pub(crate) fn picture_format(path: &Path) -> Result<Format, ExportError> {
    match Format::of(path) {
        Ok(format @ (Format::Svg | Format::Pdf | Format::Png)) => Ok(format),
        _ => Err(ExportError::UnknownEnding {
            path: path.into(),
            endings: ".svg, .pdf or .png",
        }),
    }
}

/// Writes `figures` side by side as .svg, .pdf or .png.
pub(crate) fn save_picture(figures: &[Figure], path: &Path, page: Page) -> Result<(), ExportError> {
    let bytes = picture(figures, picture_format(path)?, page)?;
    Ok(write_bytes(path, &bytes)?)
}

fn picture(figures: &[Figure], format: Format, page: Page) -> Result<Vec<u8>, ExportError> {
    let page = page.fitted(figures);
    let drawing = svg::svg(figures, page)?;
    match format {
        Format::Pdf => pdf::pdf(&drawing, figures.first().map_or("", |figure| &figure.title)),
        Format::Png => raster::png(&drawing, page),
        _ => Ok(drawing.into_bytes()),
    }
}
