//! Undo and redo, for a game or a lesson.

use eframe::egui::Id;
use std::collections::VecDeque;
use web_time::{Duration, Instant};

/// Each step is a whole copy, and a game may be large.
const MOST_STEPS: usize = 300;
/// Changes by one field or slider are one step until it rests for this long.
const PAUSE: Duration = Duration::from_millis(800);

pub(crate) struct Undo<T> {
    past: VecDeque<T>,
    future: Vec<T>,
    /// What made the last change, and when.
    gesture: Option<(Id, Instant)>,
}

impl<T> Default for Undo<T> {
    fn default() -> Self {
        Self {
            past: VecDeque::new(),
            future: Vec::new(),
            gesture: None,
        }
    }
}

impl<T> Undo<T> {
    /// Notes a change from `before`. `source` is the field or slider that made it; with none it is a step of its own.
    pub fn record(&mut self, before: T, source: Option<Id>) {
        let goes_on = self
            .gesture
            .is_some_and(|(last, at)| Some(last) == source && at.elapsed() < PAUSE);
        self.gesture = source.map(|source| (source, Instant::now()));
        self.future.clear();
        if !goes_on {
            self.past.push_back(before);
            self.past
                .drain(..self.past.len().saturating_sub(MOST_STEPS));
        }
    }

    pub fn can_travel(&self, forwards: bool) -> bool {
        if forwards {
            !self.future.is_empty()
        } else {
            !self.past.is_empty()
        }
    }

    /// Puts the next or the last version in the place of the `present` one. False if there is none.
    pub fn travel(&mut self, present: &mut T, forwards: bool) -> bool {
        let Some(other) = (if forwards {
            self.future.pop()
        } else {
            self.past.pop_back()
        }) else {
            return false;
        };
        let left = std::mem::replace(present, other);
        if forwards {
            self.past.push_back(left)
        } else {
            self.future.push(left)
        }
        self.gesture = None;
        true
    }

    #[cfg(test)]
    pub fn versions(&self) -> impl Iterator<Item = &T> {
        self.past.iter().chain(&self.future)
    }
}
