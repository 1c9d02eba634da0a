//! Takes totals and averages out of a block. A label raises the suspicion, and the arithmetic confirms it.

use super::account::{Account, listed};
use super::block::{Block, Record};
use super::numbers::Mark;
use std::collections::HashMap;

/// The share by which a total may miss the sum, since each value was rounded for show.
const ROUNDING: f64 = 0.005;
/// A label of more words may mention a total without being one.
const MOST_WORDS: usize = 2;

#[rustfmt::skip]
const SUMS: [&str; 24] = [
    "total", "totals", "subtotal", "sum", "summe", "zwischensumme", "gesamt", "gesamtergebnis", "insgesamt",
    "totale", "totaal", "totalt", "somme", "suma", "soma", "summa", "razem", "итого", "всего", "合计", "总计", "合計",
    "σ", "∑",
];
#[rustfmt::skip]
const AVERAGES: [&str; 11] = [
    "mean", "average", "avg", "median", "std", "stdev", "mittelwert", "durchschnitt", "moyenne", "promedio", "平均",
];
/// These may as well label a value.
const PERHAPS: [&str; 7] = [
    "all", "overall", "min", "minimum", "max", "maximum", "count",
];

#[derive(Clone, Copy, PartialEq)]
enum Sign {
    /// Its label names a sum.
    Sum,
    Average,
    /// Its label is one of `PERHAPS`, or a phrase with such a word.
    Perhaps,
    /// It has no label, though others do, or it stands apart at the end.
    Unlabelled,
}

fn sign_in_label(record: &Record) -> Option<Sign> {
    // The label may stand where a value would.
    let cells = record.labels.iter().chain(record.values.first());
    cells.filter(|cell| !cell.is_number()).find_map(|cell| {
        let text = cell.text.to_lowercase();
        let words = text.split(|c: char| c.is_whitespace() || c.is_ascii_punctuation());
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        let has = |known: &[&str]| words.iter().any(|word| known.contains(word));
        let sign = [
            (&SUMS[..], Sign::Sum),
            (&AVERAGES, Sign::Average),
            (&PERHAPS, Sign::Perhaps),
        ]
        .into_iter()
        .find_map(|(known, sign)| has(known).then_some(sign))?;
        Some(if words.len() > MOST_WORDS {
            Sign::Perhaps
        } else {
            sign
        })
    })
}

/// Of some values in one lane.
#[derive(Clone, Copy, Default)]
struct Tally {
    sum: f64,
    count: usize,
    not_zero: usize,
    range: Option<(f64, f64)>,
}

impl Tally {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1;
        self.not_zero += usize::from(value != 0.0);
        let (least, most) = self.range.unwrap_or((value, value));
        self.range = Some((least.min(value), most.max(value)));
    }

    fn adds_up_to(&self, value: f64) -> bool {
        self.not_zero > 1 && is_near(self.sum, value)
    }

    /// Whether `value` is their mean, their count or one of their extremes.
    fn is_described_by(&self, value: f64) -> bool {
        let count = self.count as f64;
        let is_extreme = self.range.is_some_and(|it| value == it.0 || value == it.1);
        is_near(self.sum / count, value) || value == count || is_extreme
    }
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= ROUNDING * b.abs()
}

/// By lane.
type Tallies = HashMap<usize, Tally>;

struct Audit<'a, 'b> {
    block: &'b Block<'a>,
    mark: Mark,
}

impl Audit<'_, '_> {
    /// Each with its lane.
    fn numbers(&self, record: &Record) -> Vec<(usize, f64)> {
        let cells = record.values.iter();
        let numbers = cells.filter_map(|it| Some((self.block.lane(it), it.value(self.mark)?)));
        numbers.collect()
    }

    fn tally<'r>(&self, records: impl IntoIterator<Item = &'r Record<'r>>) -> Tallies {
        let mut tallies = Tallies::new();
        records
            .into_iter()
            .for_each(|it| self.add(it, &mut tallies));
        tallies
    }

    fn add(&self, record: &Record, tallies: &mut Tallies) {
        for (lane, value) in self.numbers(record) {
            tallies.entry(lane).or_default().add(value);
        }
    }

    /// One lane is enough, as a row of totals may hold an average of prices.
    fn agrees(&self, record: &Record, with: &Tallies, test: fn(&Tally, f64) -> bool) -> bool {
        let agrees = |(lane, value)| with.get(&lane).is_some_and(|tally| test(tally, value));
        self.numbers(record).into_iter().any(agrees)
    }

    fn signs(&self) -> Vec<Option<Sign>> {
        let records = &self.block.records;
        let labelled = records.iter().filter(|it| !it.labels.is_empty()).count();
        let sign = |(index, record): (usize, &Record)| {
            let stands_apart = record.is_after_gap && index + 1 == records.len() && index > 1;
            let is_odd = record.labels.is_empty() && (2 * labelled > records.len() || stands_apart);
            sign_in_label(record).or(is_odd.then_some(Sign::Unlabelled))
        };
        records.iter().enumerate().map(sign).collect()
    }

    /// Whether each record is to be kept.
    fn kept(&self, account: &mut Account) -> Vec<bool> {
        let records = &self.block.records;
        let signs = self.signs();
        let plain = records
            .iter()
            .zip(&signs)
            .filter(|(_, sign)| sign.is_none());
        let all = self.tally(plain.clone().map(|(record, _)| record));
        let (Some(first_plain), Some(last_plain)) = (
            signs.iter().position(Option::is_none),
            signs.iter().rposition(Option::is_none),
        ) else {
            return vec![true; records.len()];
        };
        let has_several = signs.iter().flatten().count() > 1;
        let has_one_value = first_plain == last_plain;
        let mut kept = vec![true; records.len()];
        for (index, record) in records.iter().enumerate() {
            let Some(sign) = signs[index] else { continue };
            let above = (0..index).rev().take_while(|&it| signs[it].is_none());
            let below = (index + 1..records.len()).take_while(|&it| signs[it].is_none());
            let above = self.tally(above.map(|it| &records[it]));
            let below = self.tally(below.map(|it| &records[it]));
            let adds_up = |group: &Tallies| self.agrees(record, group, Tally::adds_up_to);
            let is_sum = adds_up(&all) || adds_up(&above) || adds_up(&below);
            let is_last = index > last_plain;
            let is_outside = (is_last || index < first_plain) && !has_one_value;
            let describes = is_outside && self.agrees(record, &all, Tally::is_described_by);
            let finding = match sign {
                Sign::Unlabelled if is_sum => Finding::UnlabelledTotal,
                Sign::Unlabelled => Finding::UnlabelledValue,
                Sign::Sum | Sign::Perhaps if is_sum => Finding::Total,
                Sign::Average if describes => Finding::Total,
                Sign::Perhaps if describes && has_several => Finding::Total,
                Sign::Sum if is_last => Finding::UnconfirmedTotal,
                Sign::Average if is_last && is_outside => Finding::UnconfirmedTotal,
                Sign::Perhaps if !is_outside => continue,
                _ => Finding::ValueLabelledAsTotal,
            };
            kept[index] = finding.tell(&self.block.describe(record), record, account);
        }
        if signs.iter().all(Option::is_none) {
            self.doubt_bare_sum(account);
            self.doubt_bare_subtotals(account);
        }
        kept
    }

    fn is_sum_in_every_lane(&self, record: &Record, of: &Tallies) -> bool {
        let numbers = self.numbers(record);
        let adds_up =
            |(lane, value): &(usize, f64)| of.get(lane).is_some_and(|it| it.adds_up_to(*value));
        !numbers.is_empty() && numbers.iter().all(adds_up)
    }

    /// A first or last record that is the sum of the others may be chance, so it stays.
    fn doubt_bare_sum(&self, account: &mut Account) {
        let records = &self.block.records[..];
        let ends = [records.split_last(), records.split_first()];
        for (end, others) in ends.into_iter().flatten() {
            if self.is_sum_in_every_lane(end, &self.tally(others)) {
                account.doubt(format!(
                    "{} is read as data, though it is the sum of the others. If it is a total, label it Total.",
                    self.block.describe(end)
                ));
            }
        }
    }

    /// So do records that each add up the group above them, as quarters do months.
    fn doubt_bare_subtotals(&self, account: &mut Account) {
        let mut group = Tallies::new();
        let mut sums = Vec::new();
        for record in &self.block.records {
            if self.is_sum_in_every_lane(record, &group) {
                sums.push(self.block.describe(record));
                group.clear();
            } else {
                self.add(record, &mut group);
            }
        }
        if sums.len() > 1 {
            account.doubt(format!(
                "Read as data, though each is the sum of those before it: {}. If they are totals, label them Total.",
                listed(sums.into_iter())
            ));
        }
    }
}

enum Finding {
    Total,
    UnlabelledTotal,
    UnconfirmedTotal,
    UnlabelledValue,
    ValueLabelledAsTotal,
}

impl Finding {
    /// Says whether the record is kept.
    fn tell(self, place: &str, record: &Record, account: &mut Account) -> bool {
        let mut cells = record.labels.iter().chain(&record.values);
        let label = cells.find(|cell| !cell.is_number());
        let label = label.map(|cell| cell.quoted()).unwrap_or_default();
        match self {
            Self::Total => account.leave_out(format!("{place} is left out: {label} sums up the others.")),
            Self::UnlabelledTotal => account.doubt(format!(
                "{place} is left out: it has no label, and is the sum of others. If it is data, give it a label."
            )),
            Self::UnconfirmedTotal => account.doubt(format!(
                "{place} is left out for its label {label}, though the others do not come to it."
            )),
            Self::UnlabelledValue => account.doubt(format!("{place} is read as data, though it has no label.")),
            Self::ValueLabelledAsTotal => account.doubt(format!(
                "{place} is read as data, though its label is {label}. If it is none, remove it."
            )),
        }
        matches!(self, Self::UnlabelledValue | Self::ValueLabelledAsTotal)
    }
}

pub(super) fn remove(block: &mut Block, mark: Mark, account: &mut Account) {
    let mut kept = Audit { block, mark }.kept(account).into_iter();
    block.records.retain(|_| kept.next().unwrap_or(true));
}

/// Whether a table's column under `label` holds totals.
pub(super) fn is_sum_label(label: &str) -> bool {
    let label = label.to_lowercase();
    let word = label.trim_start_matches("grand ").trim_end_matches(':');
    SUMS.contains(&word) || AVERAGES.contains(&word)
}
