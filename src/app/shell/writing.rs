//! Files that take a while to make, written in the background.

use crate::app::model::notice::Notice;
use crate::export::{Format, Page, Subject, export, save_picture};
use crate::figure::Figure;
use crate::run::work::{Failure, Job, News, Work};
use crate::run::{Run, Wake};
use crate::solver::Executor;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};

#[derive(Serialize, Deserialize)]
pub(crate) enum Content {
    Run(Run),
    Export(Run, Subject, Page),
    Picture(Vec<Figure>, Page),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Writing {
    pub content: Content,
    pub path: PathBuf,
}

impl Job for Writing {
    type Answer = ();

    fn run(&self, _: &Executor, _: &mut dyn FnMut(())) -> Result<(), Failure> {
        let path = &self.path;
        match &self.content {
            Content::Run(run) => run.save(path)?,
            Content::Export(run, subject, page) => {
                export(run, *subject, path, Format::of(path)?, *page)?
            }
            Content::Picture(figures, page) => save_picture(figures, path, *page)?,
        }
        Ok(())
    }
}

pub(crate) fn saved(path: &Path) -> Notice {
    Notice::passing(format!("Saved {}", path.display()))
}

/// Those under way, each with where it will report.
#[derive(Default)]
pub(crate) struct Writes(Vec<(Work, Receiver<Notice>)>);

impl Writes {
    pub fn start(&mut self, writing: Writing, wake: &Wake) {
        let (sender, report) = channel();
        let path = writing.path.clone();
        let wake = wake.clone();
        let work = Work::start(writing, move |news| {
            let News::Ended(ending) = news else { return };
            if sender
                .send(ending.map_or_else(Notice::error, |()| saved(&path)))
                .is_ok()
            {
                wake();
            }
        });
        self.0.push((work, report));
    }

    /// The report of those that have ended. An error goes before other news.
    pub fn take_report(&mut self) -> Option<Notice> {
        let mut reports = Vec::new();
        self.0.retain(|(_, report)| {
            report
                .try_recv()
                .map(|report| reports.push(report))
                .is_err()
        });
        reports.into_iter().max_by_key(|report| report.is_error)
    }

    /// Waits for all of them, so that quitting loses none.
    pub fn finish(&mut self) {
        self.0
            .drain(..)
            .for_each(|(_work, report)| drop(report.recv()));
    }
}
