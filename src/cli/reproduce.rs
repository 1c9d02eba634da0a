//! `ipso reproduce`

use super::report::plain;
use super::setup::{Failure, print};
use crate::export::reproduction::{FILES, sheets, write};
use crate::files::make_folder;
use crate::run::Reproducing;
use crate::run::work::Job;
use crate::solver::Executor;
use indicatif::ProgressBar;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Reproduce {
    /// Where to write tables.md, tables.tex, tables.csv and figure3.pdf. It is made if need be
    folder: PathBuf,
}

impl Reproduce {
    pub fn run(&self) -> Result<(), Failure> {
        let folder = self.folder.display();
        make_folder(&self.folder)
            .map_err(|error| format!("Cannot make the folder {folder}: {error}."))?;
        let bar = ProgressBar::no_length();
        let mut latest = None;
        Reproducing.run(&Executor::new(true), &mut |reproduction| {
            let (done, all) = reproduction.progress();
            bar.set_length(all as u64);
            bar.set_position(done as u64);
            latest = Some(reproduction);
        })?;
        bar.finish_and_clear();
        let reproduction = latest.ok_or("Nothing was computed.")?;
        write(&reproduction, &self.folder)?;
        let mut text = String::new();
        // Tables 1 and 2 are of the same runs.
        for sheet in &sheets(&reproduction)[1..] {
            text += &format!(
                "{}\n  {}\n\n",
                sheet.example.game.game.name(),
                sheet.notes.join("\n  ")
            );
        }
        print(|out| {
            writeln!(
                out,
                "{}Wrote {} in {folder}.",
                plain(&text),
                FILES.join(", ")
            )
        })
    }
}
