//! Lessons, in which each step sets up the whole window. The built-in ones are ordinary lesson files.

pub(crate) mod against;
pub(crate) mod author;
pub(crate) mod caption;
mod file;
pub(crate) mod step;

pub(crate) use file::{ENDING, LessonError, MOST_STEPS, is_lesson_file};
pub(crate) use step::{Look, Match, Plotted, Show, Span, Step, StepGame};

use std::sync::{Arc, LazyLock};

macro_rules! lessons {
    ($($name:literal,)*) => {
        [$(include_str!(concat!("../../../../assets/lessons/", $name, ".lesson"))),*]
    };
}

/// In the order of the menu. Every claim in their captions has a test under `app/tests`. Links name a lesson by its
/// title and a step by its number, so titles stay and a new step goes last.
pub(crate) static LESSONS: LazyLock<Vec<Arc<Lesson>>> = LazyLock::new(|| {
    let texts = lessons![
        "start-here",
        "one-swarm",
        "inertia",
        "own-pull",
        "explosion",
        "newcomers",
        "rivals",
        "anticipate",
        "challenge",
        "efficient",
        "impossible",
        "needle",
        "bound",
        "moving-first",
        "two-leaders",
        "rounding",
    ];
    let read = |text| Lesson::read(text).expect("the lessons are tested to be valid");
    texts.into_iter().map(read).map(Arc::new).collect()
});

/// The menu's headings, each over the lesson of this number and those that follow.
pub(crate) const GROUPS: [(usize, &str); 5] = [
    (1, "First steps"),
    (3, "Tuning a swarm"),
    (8, "Leaders and followers"),
    (12, "Proof"),
    (14, "Other games"),
];

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Lesson {
    pub title: String,
    pub steps: Vec<Step>,
    /// What in its file could not be shown as written.
    pub warning: Option<String>,
}

/// One step of one lesson.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bookmark {
    pub lesson: Arc<Lesson>,
    pub step: usize,
    /// Whether the step's question, if it has one, has been answered.
    pub is_revealed: bool,
}

impl Bookmark {
    pub fn start_of(lesson: &Arc<Lesson>) -> Self {
        Self {
            lesson: lesson.clone(),
            step: 0,
            is_revealed: false,
        }
    }

    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.step]
    }

    pub fn is_asking(&self) -> bool {
        !self.is_revealed && !self.step().ask.is_empty()
    }

    pub fn is_last_step(&self) -> bool {
        self.step + 1 == self.lesson.steps.len()
    }

    /// Its lesson's place among the built-in ones.
    pub fn built_in(&self) -> Option<usize> {
        let is_it = |lesson| Arc::ptr_eq(lesson, &self.lesson);
        LESSONS.iter().position(is_it)
    }

    /// The answer to a question, the next step, on into the next built-in lesson, or the step before.
    pub fn turned(&self, forwards: bool) -> Option<Self> {
        if forwards && self.is_asking() {
            return Some(Self {
                is_revealed: true,
                ..self.clone()
            });
        }
        if forwards && self.is_last_step() {
            return LESSONS.get(self.built_in()? + 1).map(Self::start_of);
        }
        Some(Self {
            lesson: self.lesson.clone(),
            is_revealed: !forwards,
            step: self
                .step
                .checked_add_signed(if forwards { 1 } else { -1 })?,
        })
    }
}
