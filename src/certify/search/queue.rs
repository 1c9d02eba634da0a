//! The open boxes of a branch and bound, the one with the lowest bound first.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// Whatever the budget, a search stops when its open boxes fill this much memory.
const MOST_BYTES: usize = 200_000_000;

struct Open<T> {
    bound: f64,
    /// Among equal bounds the latest goes first, which dives towards a move to try.
    serial: usize,
    item: T,
}

impl<T> Ord for Open<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        other
            .bound
            .total_cmp(&self.bound)
            .then(self.serial.cmp(&other.serial))
    }
}

impl<T> PartialOrd for Open<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Open<T> {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl<T> Eq for Open<T> {}

pub(in crate::certify) struct Queue<T> {
    open: BinaryHeap<Open<T>>,
    /// The boxes that were too small to cut, and the lowest of their bounds.
    uncut: Vec<(f64, T)>,
    lowest_uncut: f64,
    serial: usize,
    most: usize,
}

impl<T> Queue<T> {
    /// An empty queue of boxes that each hold `bytes` beside themselves.
    pub fn new(bytes: usize) -> Self {
        Self {
            open: BinaryHeap::new(),
            uncut: Vec::new(),
            lowest_uncut: f64::INFINITY,
            serial: 0,
            most: MOST_BYTES / (size_of::<Open<T>>() + bytes),
        }
    }

    pub fn push(&mut self, bound: f64, item: T) {
        self.serial += 1;
        self.open.push(Open {
            bound,
            serial: self.serial,
            item,
        });
    }

    /// Takes a box that is not ruled out and cannot be cut. Its bound stands for good.
    pub fn set_aside(&mut self, bound: f64, item: T) {
        self.lowest_uncut = self.lowest_uncut.min(bound);
        self.uncut.push((bound, item));
    }

    pub fn pop(&mut self) -> Option<(f64, T)> {
        self.open.pop().map(|open| (open.bound, open.item))
    }

    /// The lowest bound of any box that is not ruled out.
    pub fn bound(&self) -> f64 {
        let lowest_open = self.open.peek().map_or(f64::INFINITY, |next| next.bound);
        lowest_open.min(self.lowest_uncut)
    }

    /// The boxes not yet examined, each with its bound.
    pub fn waiting(&self) -> impl Iterator<Item = (f64, &T)> {
        self.open.iter().map(|open| (open.bound, &open.item))
    }

    /// Every box that may hold a cost below `cutoff`.
    pub fn below(&self, cutoff: f64) -> impl Iterator<Item = &T> {
        let uncut = self.uncut.iter().map(|(bound, item)| (*bound, item));
        self.waiting()
            .chain(uncut)
            .filter(move |(bound, _)| *bound < cutoff)
            .map(|(_, item)| item)
    }

    pub fn can_go_on(&self, cutoff: f64) -> bool {
        let has_room = self.open.len() + self.uncut.len() < self.most;
        has_room && self.open.peek().is_some_and(|next| next.bound < cutoff)
    }
}
