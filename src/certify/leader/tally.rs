//! Adds up what several searches spend, so that the scout sees one count that only grows.

use super::{BestKnown, Scout, Visit};
use crate::interval::Interval;

pub(super) struct Tally<'a> {
    scout: &'a mut dyn Scout,
    /// The boxes of the main search, and of those that have run beside it.
    own: usize,
    others: usize,
    /// Whether its search is beside the main one. Its bounds and boxes are then not those of the whole game.
    is_aside: bool,
}

impl<'a> Tally<'a> {
    pub fn new(scout: &'a mut dyn Scout) -> Self {
        Self {
            scout,
            own: 0,
            others: 0,
            is_aside: false,
        }
    }

    /// Runs a search that counts its boxes from zero.
    pub fn aside<T>(&mut self, search: impl FnOnce(&mut dyn Scout) -> T) -> T {
        let mut beside = Tally {
            scout: self.scout,
            own: 0,
            others: self.own + self.others,
            is_aside: true,
        };
        let result = search(&mut beside);
        self.others += beside.own;
        result
    }

    pub fn spent(&self) -> usize {
        self.own + self.others
    }
}

impl Scout for Tally<'_> {
    fn best(&self) -> Option<&BestKnown> {
        self.scout.best()
    }

    fn visit(&mut self, point: &[f64]) -> Visit {
        self.scout.visit(point)
    }

    fn replies(&mut self, point: &[f64], variables: &[usize]) -> Visit {
        self.scout.replies(point, variables)
    }

    fn goes_on(&mut self, spent: usize) -> bool {
        self.own = self.own.max(spent);
        self.scout.goes_on(self.spent())
    }

    fn bounded(&mut self, bound: f64, open: &mut dyn Iterator<Item = &[Interval]>) {
        if !self.is_aside {
            self.scout.bounded(bound, open);
        }
    }
}
