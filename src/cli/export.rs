//! `ipso export`

use super::progress::Progress;
use super::setup::{Failure, distinct};
use crate::export::{Format, Page, Size, Subject, export};
use crate::figure::Palette;
use crate::run::Run;
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Theme {
    Light,
    Dark,
}

#[derive(clap::Args)]
pub(super) struct Export {
    run: PathBuf,
    file: PathBuf,
    /// Which table or plot
    #[arg(long, value_enum, default_value_t)]
    what: Subject,
    /// In place of FILE's ending, as for a pipe or /dev/stdout
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// A picture's size, such as 8cm, 8x6cm, 3.5x2.5in or 1920x1080 [default: a slide's]
    #[arg(long)]
    size: Option<Size>,
    /// A picture's colours
    #[arg(long, value_enum, default_value = "light")]
    theme: Theme,
    /// The same as --theme dark
    #[arg(long, conflicts_with = "theme")]
    dark: bool,
    /// Leave a picture's title to its caption
    #[arg(long)]
    no_title: bool,
}

impl Export {
    pub fn run(&self) -> Result<(), Failure> {
        distinct(&self.run, &self.file)?;
        let run = Run::open(&self.run)?;
        let format = self.format.map_or_else(|| Format::of(&self.file), Ok);
        let format = format.map_err(|error| format!("{error} Or give --format."))?;
        let palette = Palette {
            is_dark: self.dark || self.theme == Theme::Dark,
        };
        let mut progress = None;
        let mut report = |done, all| {
            let progress = progress.get_or_insert_with(|| Progress::counting(all, "pictures"));
            progress.set(done, all);
        };
        Ok(export(
            &run,
            self.what,
            &self.file,
            format,
            Page {
                size: self.size,
                palette,
                has_title: !self.no_title,
            },
            &mut report,
        )?)
    }
}
