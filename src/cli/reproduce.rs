//! `ipso reproduce`

use super::progress::Progress;
use super::report::plain;
use super::setup::{Failure, print};
use crate::export::reproduction::{FILES, sheets, write};
use crate::files::{check_writable, make_folder};
use crate::run::Reproducing;
use crate::run::work::Job;
use crate::solver::Executor;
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
        for name in FILES {
            check_writable(&self.folder.join(name))?;
        }
        let progress = Progress::counting(1, "runs");
        let mut latest = None;
        Reproducing.run(&Executor::new(true), &mut |reproduction| {
            let (done, all) = reproduction.progress();
            progress.set(done, all);
            latest = Some(reproduction);
        })?;
        drop(progress);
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
