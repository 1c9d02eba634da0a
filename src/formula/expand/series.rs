//! Spells out ranges, within limits that are checked before the work is done.
//!
//! Partial sums are kept, so n followers who each name `sum(j in 1..n, q_j)` cost n terms and not n². So do
//! `j in 1..i`, and `if j != i`, which is the sum up to i − 1 plus the sum down to i + 1.

use super::expander::{Expanded, Expander, Index, SeriesKey};
use crate::formula::error::FormulaError;
use crate::formula::graph::{Binary, Expr};
use crate::formula::syntax::{Comparison, Formula, Indices, Loop, Relation, Series, Term};
use crate::number;
use std::ops::Range;

/// Terms in nested ranges, shared or not. Each follower's search runs over its own.
const MOST_TERMS: f64 = 1e8;
/// Steps of spelling out in a whole game: enough for any graph that the solver can take, and a fraction of a second.
const MOST_STEPS: f64 = 7.5e5;

/// The most that a game may have of something.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub most: usize,
    /// What that is called, such as "followers".
    pub things: &'static str,
}

/// Consecutive values of an index. A series is added up from the end that fewer outer indices move.
struct Subrange {
    from: i64,
    to: i64,
    /// The outer indices on which each end depends.
    ends: [Indices; 2],
}

fn too_many(what: String, span: &Range<usize>) -> FormulaError {
    FormulaError::new(
        format!("This spells out to {what}. Shorten the ranges."),
        span.clone(),
    )
}

impl Expander {
    /// Refuses to go on if `coming` more steps would pass the limit.
    pub(super) fn check_work(&self, coming: f64, span: &Range<usize>) -> Expanded<()> {
        if self.steps as f64 + coming <= MOST_STEPS {
            return Ok(());
        }
        Err(too_many(
            format!(
                "more than the limit of {} operations in a game",
                number::short(MOST_STEPS)
            ),
            span,
        ))
    }

    /// How many combinations of values the `chosen` outer indices take.
    fn combinations(&self, chosen: Indices) -> f64 {
        let indices = self
            .indices
            .iter()
            .enumerate()
            .filter(|(depth, _)| chosen >> depth & 1 == 1);
        indices.map(|(_, index)| index.count).product()
    }

    /// The index of `over` at its first value.
    fn start(&mut self, over: &Loop) -> Expanded<Index> {
        let value = self.whole(&over.from, "The start of a range")?;
        let last = self.whole(&over.to, "The end of a range")?;
        let count = (last - value + 1).max(0) as f64;
        let terms = count * self.combinations(Indices::MAX);
        if terms > MOST_TERMS {
            let terms = number::short(terms);
            let most = number::short(MOST_TERMS);
            return Err(too_many(
                format!("{terms} terms; the limit is {most}"),
                &over.span,
            ));
        }
        Ok(Index {
            name: over.index.clone(),
            value,
            last,
            count,
        })
    }

    /// Does `work` with `index` in force.
    fn under<T>(&mut self, index: Index, work: impl FnOnce(&mut Self) -> T) -> T {
        self.indices.push(index);
        let result = work(self);
        self.indices.pop();
        result
    }

    /// Moves the innermost index to `value`, and says whether `filter` keeps it.
    fn advance(&mut self, value: i64, filter: Option<&Relation>) -> Expanded<bool> {
        self.indices
            .last_mut()
            .into_iter()
            .for_each(|index| index.value = value);
        self.steps += 1;
        let Some(Relation {
            left,
            comparison,
            right,
        }) = filter
        else {
            return Ok(true);
        };
        Ok(comparison.holds(self.number(left)?, self.number(right)?))
    }

    /// The indices in force for each member that `loops` make. The game has `room` for so many more under `limit`.
    pub fn members(
        &mut self,
        loops: &[Loop],
        room: usize,
        limit: Limit,
    ) -> Expanded<Vec<Vec<Index>>> {
        let Some((over, inner)) = loops.split_first() else {
            return Ok(vec![self.indices.clone()]);
        };
        let index = self.start(over)?;
        let refusal = || {
            too_many(
                format!(
                    "more than the limit of {} {} in a game",
                    limit.most, limit.things
                ),
                &over.span,
            )
        };
        if index.count > room as f64 && over.filter.is_none() {
            return Err(refusal());
        }
        self.check_work(index.count, &over.span)?;
        let values = index.value..=index.last;
        self.under(index, |expander| {
            let mut members = Vec::new();
            for value in values {
                if expander.advance(value, over.filter.as_ref())? {
                    members.extend(expander.members(inner, room - members.len(), limit)?);
                }
                if members.len() > room {
                    return Err(refusal());
                }
            }
            Ok(members)
        })
    }

    pub(super) fn series(&mut self, series: &Series) -> Expanded {
        let index = self.start(&series.over)?;
        let ends = [&series.over.from, &series.over.to].map(|end| end.term.indices());
        let whole = Subrange {
            from: index.value,
            to: index.last,
            ends,
        };
        let total = self.under(index, |expander| {
            let cut = expander.cut(&whole, &series.over)?;
            let filter = series.over.filter.as_ref().filter(|_| cut.is_none());
            let mut total = None;
            for subrange in cut
                .unwrap_or_else(|| vec![whole])
                .iter()
                .filter(|subrange| subrange.from <= subrange.to)
            {
                let part = expander.add_up(series, subrange, filter)?;
                total = expander.join(series.op, total, part);
            }
            Ok(total)
        })?;
        match (total, series.op) {
            (Some(total), _) => Ok(total),
            (None, Binary::Add) => Ok(self.target().number(0.0)),
            (None, Binary::Mul) => Ok(self.target().number(1.0)),
            (None, _) => Err(FormulaError::new(
                "This range is empty, so it has no least and no greatest.",
                series.over.span.clone(),
            )),
        }
    }

    /// The subranges that a filter such as `j != i` keeps, if it compares the index itself with a fixed number.
    fn cut(&mut self, whole: &Subrange, over: &Loop) -> Expanded<Option<Vec<Subrange>>> {
        let own = self.indices.len() - 1;
        let is_own = |side: &Formula| matches!(side.term, Term::Index(depth) if depth == own);
        let Some(filter) = &over.filter else {
            return Ok(None);
        };
        let mut comparison = filter.comparison;
        let other = if is_own(&filter.left) {
            &filter.right
        } else if is_own(&filter.right) {
            comparison = comparison.mirrored();
            &filter.left
        } else {
            return Ok(None);
        };
        let moved_by = other.term.indices();
        if moved_by >> own & 1 == 1 || whole.from > whole.to {
            return Ok(None);
        }
        let value = self.number(other)?;
        if value.fract() != 0.0 {
            return Ok(None);
        }
        let at = (value as i64).clamp(whole.from - 1, whole.to + 1);
        let [start, end] = whole.ends;
        let up_to = |to: i64| Subrange {
            from: whole.from,
            to: to.min(whole.to),
            ends: [start, end | moved_by],
        };
        let on_from = |from: i64| Subrange {
            from: from.max(whole.from),
            to: whole.to,
            ends: [start | moved_by, end],
        };
        Ok(Some(match comparison {
            Comparison::Less => vec![up_to(at - 1)],
            Comparison::AtMost => vec![up_to(at)],
            Comparison::Equal => {
                vec![Subrange {
                    to: at.min(whole.to),
                    ends: [start | moved_by | end; 2],
                    ..on_from(at)
                }]
            }
            Comparison::Unequal => vec![up_to(at - 1), on_from(at + 1)],
            Comparison::AtLeast => vec![on_from(at)],
            Comparison::Greater => vec![on_from(at + 1)],
        }))
    }

    fn add_up(
        &mut self,
        series: &Series,
        subrange: &Subrange,
        filter: Option<&Relation>,
    ) -> Expanded<Option<Expr>> {
        let outer: Indices = (1 << (self.indices.len() - 1)) - 1;
        let shaping =
            (series.body_indices | filter.map_or(0, |_| series.over.filter_indices())) & outer;
        let [from_start, from_end] = subrange
            .ends
            .map(|end| self.combinations((shaping | end) & outer));
        let runs_down = from_end < from_start;
        let start = if runs_down {
            subrange.to
        } else {
            subrange.from
        };
        let step = if runs_down { -1 } else { 1 };
        let values = self
            .indices
            .iter()
            .enumerate()
            .filter(|(depth, _)| shaping >> depth & 1 == 1);
        let outer = values.map(|(_, index)| index.value).collect();
        let key = SeriesKey {
            id: series.id,
            purpose: self.purpose,
            start,
            step,
            outer,
        };

        let length = (subrange.to - subrange.from + 1) as usize;
        let mut sums = self.partial_sums.remove(&key).unwrap_or_default();
        if (length * (series.body_size + 1)) as f64 * from_start.min(from_end) > MOST_STEPS {
            self.check_work(f64::INFINITY, &series.over.span)?;
        }
        while sums.len() < length {
            let is_kept = self.advance(start + step * sums.len() as i64, filter)?;
            let term = if is_kept {
                Some(self.term(&series.body)?)
            } else {
                None
            };
            self.check_work(0.0, &series.over.span)?;
            let sum = self.join(series.op, sums.last().copied().flatten(), term);
            sums.push(sum);
        }
        let total = sums[length - 1];
        if !self.definitions.are_lacking() {
            self.partial_sums.insert(key, sums);
        }
        Ok(total)
    }

    fn join(&mut self, op: Binary, a: Option<Expr>, b: Option<Expr>) -> Option<Expr> {
        a.zip(b)
            .map(|(a, b)| self.target().binary(op, a, b))
            .or(a)
            .or(b)
    }
}
