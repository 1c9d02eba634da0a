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
    /// How many of an animation's pictures are drawn, and of how many.
    type Answer = (usize, usize);

    fn run(&self, _: &Executor, answer: &mut dyn FnMut((usize, usize))) -> Result<(), Failure> {
        let path = &self.path;
        match &self.content {
            Content::Run(run) => run.save(path)?,
            Content::Export(run, subject, page) => {
                let mut report = |done, all| answer((done, all));
                export(run, *subject, path, Format::of(path)?, *page, &mut report)?
            }
            Content::Picture(figures, page) => save_picture(figures, path, *page)?,
        }
        Ok(())
    }
}

pub(crate) fn saved(path: &Path) -> Notice {
    Notice::passing(format!("Saved {}", path.display()))
}

enum Report {
    Progress(Notice),
    End(Notice),
}

/// Those under way, each with where it will report.
#[derive(Default)]
pub(crate) struct Writes(Vec<(Work, Receiver<Report>)>);

impl Writes {
    pub fn start(&mut self, writing: Writing, wake: &Wake) {
        let (sender, reports) = channel();
        let path = writing.path.clone();
        let wake = wake.clone();
        let work = Work::start(writing, move |news| {
            let report = match news {
                News::Answer((done, all)) => {
                    let text = format!("Writing {}: {done} of {all} pictures…", path.display());
                    Report::Progress(Notice::passing(text))
                }
                News::Ended(ending) => {
                    Report::End(ending.map_or_else(Notice::error, |()| saved(&path)))
                }
            };
            if sender.send(report).is_ok() {
                wake();
            }
        });
        self.0.push((work, reports));
    }

    /// The latest news. An error goes before the rest, and progress does not push away one that is `shown`.
    pub fn take_report(&mut self, shown: Option<&Notice>) -> Option<Notice> {
        let is_free = shown.is_none_or(|notice| !notice.stays);
        let mut notices = Vec::new();
        self.0.retain(|(_, reports)| {
            for report in reports.try_iter() {
                match report {
                    Report::Progress(notice) => notices.extend(is_free.then_some(notice)),
                    Report::End(notice) => {
                        notices.push(notice);
                        return false;
                    }
                }
            }
            true
        });
        notices.into_iter().max_by_key(|notice| notice.is_error)
    }

    /// Waits for all of them, so that quitting loses none.
    pub fn finish(&mut self) {
        for (_work, reports) in self.0.drain(..) {
            reports.iter().find(|it| matches!(it, Report::End(_)));
        }
    }
}
