//! Parts that share only a constraint of the leader's, g₀ + Σ rₖ ≤ 0, on what each uses of a resource.
//!
//! For any price λ ≥ 0, and with the slack s = −g₀ − Σ rₖ,
//!
//! ```text
//! φ = φ₀ + λ·g₀ + Σ (φₖ + λ·rₖ) + λ·s
//! ```
//!
//! Each part keeps a table of cells, each with a bound on φₖ + λ·rₖ and a range of rₖ. A cell is dropped if no cells of
//! the other parts that fit beside it bring the total below the target. The rest are cut finer, round by round. Equal
//! parts share one table.

use super::envelope::{Envelope, Step, sum_below};
use super::flat::Flat;
use super::part::{Part, PartScout, Resource};
use super::price::clearing_price;
use super::target;
use crate::certify::leader::Scout;
use crate::certify::leader::relaxation::Relaxation;
use crate::certify::leader::search::{CellSearch, Division, Finding, Open};
use crate::certify::problem::Constraint;
use crate::interval::Interval;

/// Only one shared constraint is kept, so with more than this the bound would say little.
const MOST_SHARED: usize = 3;
/// Each round halves the cells' ranges of the resource, and floats have no more digits than this.
const MOST_ROUNDS: usize = 50;
/// A round leaves each part's cells this share of the gap, over the number of parts, as the error of their bounds.
const LOOSENESS: f64 = 0.25;
/// A round cuts a cell at most so often. Further cuts wait for the next round's cutoffs, which may make them needless.
const DEEPEST: usize = 8;
/// Envelopes are merged down to so many steps at first. Adding two costs the product of their lengths.
const FIRST_STEPS: usize = 160;
/// A round that leaves this share of the gap is held back by that merging, so the next keeps this many times the steps.
const STALLED: f64 = 0.8;
const MORE_STEPS: usize = 4;
/// Steps that take as long to combine as a box takes.
const STEPS_PER_BOX: usize = 200;
/// Steps that take as long to hold against a cell as a box takes.
const FITS_PER_BOX: usize = 2000;

/// A cell that has been bounded.
struct Entry {
    open: Open,
    finding: Finding,
    /// What the part may use in it.
    used: Interval,
}

struct Table<'a> {
    part: &'a Part,
    search: CellSearch<'a>,
    entries: Vec<Entry>,
    /// How many steps of the other parts' envelope have been held against a cell.
    fits: usize,
}

/// One part of the game: the table that stands for it, and its variables.
struct Member {
    kind: usize,
    variables: Vec<usize>,
}

/// The shared constraint and its price.
#[derive(Clone, Copy)]
struct Market {
    /// −g₀
    supply: Interval,
    is_equality: bool,
    price: f64,
    /// φ₀ + λ·g₀
    constant: f64,
}

/// What the other parts leave for one.
struct Rest<'a> {
    market: Market,
    others: &'a Envelope,
    target: f64,
}

/// How fine a round leaves the cells.
#[derive(Clone, Copy)]
struct Fineness {
    looseness: f64,
    width: f64,
}

impl Market {
    /// The least that the slack and the constant add where all parts together use `used`; ∞ if they cannot.
    fn overhead(self, used: Interval) -> f64 {
        let slack = self.supply - used;
        match slack {
            Interval { high, .. } if high < 0.0 => f64::INFINITY,
            Interval { low, .. } if low <= 0.0 => self.constant,
            _ if self.is_equality => f64::INFINITY,
            _ => sum_below(self.constant, (Interval::point(self.price) * slack).low),
        }
    }
}

impl Rest<'_> {
    /// For a cell that uses `used` and costs at least `bound`: the least that the rest of the game adds, and what the
    /// cell can use if the total is to beat the target. `None` if it cannot.
    fn beside(&self, used: Interval, bound: f64) -> Option<(f64, Interval)> {
        let fitting = self.others.0.iter().filter_map(|step| {
            let added = sum_below(step.cost, self.market.overhead(used + step.range));
            let left = self.market.supply - step.range;
            let room = if self.market.is_equality {
                left
            } else {
                Interval::at_most(left.high)
            };
            (sum_below(bound, added) < self.target).then_some((added, used.meet(room)?))
        });
        fitting.reduce(|a, b| (a.0.min(b.0), a.1.hull(b.1)))
    }
}

impl Table<'_> {
    /// Its work so far, in boxes.
    fn spent(&self) -> usize {
        self.search.spent() + self.fits / FITS_PER_BOX
    }

    /// Bounds `open`, whose cost is at least `bound`; `None` if it is ruled out.
    fn entry(
        &mut self,
        mut open: Open,
        bound: f64,
        rest: &Rest,
        scout: &mut dyn Scout,
    ) -> Option<Entry> {
        self.fits += rest.others.0.len();
        let (added, used) = rest.beside(open.cell.rows[0].allowed, bound)?;
        open.cell.rows[0].allowed = used;
        let cutoff = (rest.target - added).next_up();
        let mut scout = PartScout {
            whole: scout,
            part: self.part,
            best: None,
        };
        let mut finding = self.search.inspect(&mut open, cutoff, &mut scout)?;
        finding.bound = finding.bound.max(bound);
        let used = used.meet(self.search.range_of(&open.cell.rows[0]))?;
        open.cell.rows[0].allowed = used;
        Some(Entry {
            open,
            finding,
            used,
        })
    }

    /// Drops the cells that cannot beat the target, and cuts the others until they are fine enough or `limit` is spent.
    fn refine(&mut self, rest: &Rest, fineness: Fineness, limit: usize, scout: &mut dyn Scout) {
        let mut pending: Vec<(Entry, usize)> =
            self.entries.drain(..).map(|entry| (entry, 0)).collect();
        while let Some((mut entry, depth)) = pending.pop() {
            let Finding {
                bound,
                division,
                looseness,
                ..
            } = entry.finding;
            self.fits += rest.others.0.len();
            let Some((_, used)) = rest.beside(entry.used, bound) else {
                continue;
            };
            entry.used = used;
            entry.open.cell.rows[0].allowed = used;
            let is_rough = match division {
                Division::ByCase(_) => true,
                Division::ByRange(_) => looseness > fineness.looseness || !bound.is_finite(),
                Division::None => false,
            };
            let is_wide = used.is_finite() && used.width() > fineness.width;
            if self.spent() >= limit || !((is_rough && depth < DEEPEST) || is_wide) {
                self.entries.push(entry);
                continue;
            }
            let mut open = entry.open;
            let other = if is_wide {
                let mut upper = open.clone();
                open.cell.rows[0].allowed.high = used.middle();
                upper.cell.rows[0].allowed.low = used.middle();
                Some(upper)
            } else {
                self.search.divide(&mut open, division)
            };
            for half in other.into_iter().chain([open]) {
                pending.extend(
                    self.entry(half, bound, rest, scout)
                        .map(|it| (it, depth + 1)),
                );
            }
        }
    }

    fn envelope(&self, most: usize) -> Envelope {
        let step = |entry: &Entry| Step {
            range: entry.used,
            cost: entry.finding.bound,
        };
        Envelope::of(self.entries.iter().map(step).collect(), most)
    }
}

/// The parts, and of the constraints that they share the one that is tightest at the best point.
fn parts_of(flat: &Flat) -> Option<(Vec<Vec<usize>>, Constraint)> {
    let components = flat.components(|_| true);
    let is_shared = |row: &&Constraint| {
        let support = flat.problem.support(row.node);
        !components
            .iter()
            .any(|own| support.iter().all(|k| own.binary_search(k).is_ok()))
    };
    let shared: Vec<&Constraint> = flat.players[0]
        .rows
        .iter()
        .filter(is_shared)
        .take(MOST_SHARED + 1)
        .collect();
    (shared.len() <= MOST_SHARED).then_some(())?;
    let mut here = crate::certify::problem::enclosure::Enclosure::new(&flat.problem);
    here.at(&flat.problem.point)?;
    let slack = |row: &Constraint| {
        (here.ranges[row.node].middle() / flat.sum(row.node).0.magnitude().max(f64::MIN_POSITIVE))
            .abs()
    };
    let tightest = **shared.iter().min_by(|a, b| slack(a).total_cmp(&slack(b)))?;
    Some((components, tightest))
}

/// `None` unless the game has this form.
pub(super) fn bound(flat: &Flat, allowance: usize, scout: &mut dyn Scout) -> Option<f64> {
    let (components, row) = parts_of(flat)?;
    let price = clearing_price(flat, &components, &row, scout);
    let offset = flat.sum(row.node).0;
    let market = Market {
        supply: -offset,
        is_equality: row.is_equality,
        price,
        constant: (flat.sum(flat.players[0].cost).0 + Interval::point(price) * offset).low,
    };
    // The distinct parts, and which of them each part is.
    let mut parts: Vec<Part> = Vec::new();
    let mut members = Vec::new();
    for variables in components {
        let part = Part::new(
            flat,
            variables,
            Some(Resource {
                node: row.node,
                price,
            }),
        );
        let twin = parts
            .iter()
            .position(|other| other.formulas.is_alike(&part.formulas));
        members.push(Member {
            kind: twin.unwrap_or(parts.len()),
            variables: part.variables.clone(),
        });
        parts.extend(twin.is_none().then_some(part));
    }
    let relaxed = |part: &Part| {
        Relaxation::new(
            &part.formulas,
            &part.share_of(&flat.problem.point),
            allowance,
        )
    };
    let relaxations: Vec<Relaxation> = parts.iter().map(relaxed).collect::<Option<_>>()?;
    let anything = Envelope(vec![Step {
        range: Interval::ALL,
        cost: f64::NEG_INFINITY,
    }]);
    let unknown = Rest {
        market,
        others: &anything,
        target: f64::INFINITY,
    };
    let mut tables = Vec::new();
    for (part, relaxation) in parts.iter().zip(&relaxations) {
        let mut table = Table {
            part,
            search: CellSearch::new(relaxation),
            entries: Vec::new(),
            fits: 0,
        };
        let mut root = table.search.root();
        root.cell.rows[0].allowed = Interval::ALL;
        table.entries = Vec::from_iter(table.entry(root, f64::NEG_INFINITY, &unknown, scout));
        tables.push(table);
    }
    Some(close(&mut tables, &members, market, allowance, scout))
}

/// For each table, the envelope of all parts but one of its own; and for each part, that of those after it.
/// `work` counts the steps that were combined.
fn complements(
    tables: &[Table],
    kinds: &[usize],
    market: Market,
    target: f64,
    most: usize,
    work: &mut usize,
) -> (Vec<Envelope>, Vec<Envelope>) {
    let own: Vec<Envelope> = tables.iter().map(|table| table.envelope(most)).collect();
    // A sum over some parts matters only if the others, at their cheapest and however much they use, could complete it.
    let mut plus = |a: &Envelope, b: &Envelope, others: &mut dyn Iterator<Item = &usize>| {
        let (cost, range) = others.fold((0.0, Interval::ZERO), |(cost, range), &kind| {
            (
                sum_below(cost, own[kind].least()),
                range + own[kind].hull().unwrap_or(Interval::ZERO),
            )
        });
        *work += a.0.len() * b.0.len();
        a.plus(b, most, |step| {
            sum_below(
                sum_below(step.cost, cost),
                market.overhead(step.range + range),
            ) < target
        })
    };
    let last_first = (0..tables.len())
        .filter_map(|kind| kinds.iter().position(|it| *it == kind))
        .max()
        .unwrap_or(0);
    // `after[k]` is of the parts that follow the k-th.
    let mut after = vec![Envelope::nothing(); kinds.len()];
    for k in (1..kinds.len()).rev() {
        after[k - 1] = plus(&after[k], &own[kinds[k]], &mut kinds[..k].iter());
    }
    let mut before = Envelope::nothing();
    let mut complements = Vec::new();
    for (k, &kind) in kinds.iter().enumerate().take(last_first + 1) {
        if kind == complements.len() {
            complements.push(plus(&before, &after[k], &mut [kind].iter()));
        }
        if k < last_first {
            before = plus(&before, &own[kind], &mut kinds[k + 1..].iter());
        }
    }
    (complements, after)
}

/// Sends the scout to the cells that together have the lowest bound, and gives the boxes that it spent. `after` has
/// the envelope of the parts that follow each.
fn visit_cheapest(
    tables: &[Table],
    members: &[Member],
    market: Market,
    after: &[Envelope],
    scout: &mut dyn Scout,
) -> f64 {
    let mut point = scout.best().map_or(Vec::new(), |best| best.point.clone());
    let mut used = Interval::ZERO;
    for (Member { kind, variables }, others) in members.iter().zip(after) {
        let rest = Rest {
            market,
            others,
            target: f64::INFINITY,
        };
        let costed = tables[*kind].entries.iter().filter_map(|entry| {
            let (added, _) = rest.beside(used + entry.used, entry.finding.bound)?;
            Some((entry.finding.bound + added, entry))
        });
        let Some((_, entry)) = costed.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return 0.0;
        };
        used += entry.used;
        for (&variable, &at) in variables.iter().zip(&entry.finding.solution) {
            point[variable] = at;
        }
    }
    scout.visit(&point).boxes
}

/// Refines the tables until no cell is left or the allowance is spent, and gives the bound.
fn close(
    tables: &mut [Table],
    members: &[Member],
    market: Market,
    allowance: usize,
    scout: &mut dyn Scout,
) -> f64 {
    let kinds: &[usize] = &members.iter().map(|it| it.kind).collect::<Vec<_>>();
    let mut bound = f64::NEG_INFINITY;
    let mut work = 0;
    let mut most_steps = FIRST_STEPS;
    let mut fineness = Fineness {
        looseness: f64::MAX,
        width: f64::INFINITY,
    };
    for _ in 0..MOST_ROUNDS {
        let Some(target) = scout.best().map(target) else {
            break;
        };
        let (complements, after) =
            complements(tables, kinds, market, target, most_steps, &mut work);
        let earlier_gap = target - bound;
        let rests: Vec<Rest> = complements
            .iter()
            .map(|others| Rest {
                market,
                others,
                target,
            })
            .collect();
        let mut widest: f64 = 0.0;
        for (table, rest) in tables.iter_mut().zip(&rests) {
            table.fits += table.entries.len() * rest.others.0.len();
            let mut lowest = target;
            for entry in &table.entries {
                if let Some((added, used)) = rest.beside(entry.used, entry.finding.bound) {
                    lowest = lowest.min(sum_below(entry.finding.bound, added));
                    widest = widest.max(if used.is_finite() { used.width() } else { 0.0 });
                }
            }
            bound = bound.max(lowest);
        }
        let spent = work / STEPS_PER_BOX + tables.iter().map(Table::spent).sum::<usize>();
        if bound >= target || spent >= allowance || !scout.goes_on(spent) {
            break;
        }
        if target - bound > STALLED * earlier_gap {
            // A gap that will not close may be real.
            work += STEPS_PER_BOX * visit_cheapest(tables, members, market, &after, scout) as usize;
        }
        let is_merged = complements.iter().any(|it| it.0.len() > most_steps / 2);
        let is_same_target = scout
            .best()
            .is_some_and(|best| super::target(best) == target);
        let is_affordable =
            MORE_STEPS * most_steps <= allowance.saturating_mul(STEPS_PER_BOX).isqrt();
        if is_merged && is_same_target && is_affordable && target - bound > STALLED * earlier_gap {
            most_steps *= MORE_STEPS;
            continue;
        }
        fineness = Fineness {
            looseness: (LOOSENESS * (target - bound) / kinds.len() as f64)
                .min(fineness.looseness / 2.0),
            width: if widest > 0.0 {
                widest / 2.0
            } else {
                f64::INFINITY
            },
        };
        // Half is kept back, since a round ends with better cutoffs than it began with.
        let share = (allowance - spent).div_ceil(2 * tables.len());
        for (table, rest) in tables.iter_mut().zip(&rests) {
            table.refine(rest, fineness, table.spent() + share, scout);
        }
    }
    bound
}
