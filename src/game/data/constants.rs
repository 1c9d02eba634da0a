//! Blocks → constants, in the shapes that the game has for them.

use super::account::{Account, listed};
use super::block::{Block, Content};
use super::names::Heading;
use super::numbers::Mark;
use super::sheet::Cell;
use crate::game::spec::{GameSpec, Value};
use indexmap::{IndexMap, IndexSet};
use std::collections::{BTreeMap, HashMap};

/// What a heading sets.
pub(super) type Entry<'a> = (Heading<'a>, Value);

fn list(values: impl IntoIterator<Item = f64>) -> Value {
    Value::List(values.into_iter().map(Value::Number).collect())
}

pub(super) fn entries<'a>(block: &Block<'a>, mark: Mark) -> Result<Vec<Entry<'a>>, String> {
    match &block.content {
        Content::Table(None, _) => Ok(Vec::new()),
        Content::Table(Some(corner), _) => Ok(vec![(corner.clone(), table(block, mark)?)]),
        Content::Lists(headings) => {
            let mut lanes = block.lanes(mark)?;
            let entry = |heading: &Heading<'a>| {
                let values = lanes.remove(&block.lane(heading.cell)).unwrap_or_default();
                Ok((heading.clone(), shaped(heading, values, block)?))
            };
            headings.iter().map(entry).collect()
        }
    }
}

/// A list of the block's rows, none of which may lack a cell.
pub(super) fn table(block: &Block, mark: Mark) -> Result<Value, String> {
    let Content::Table(_, columns) = &block.content else {
        return Ok(list([]));
    };
    let lanes = block.lanes(mark)?;
    let mut rows = Vec::new();
    for (index, record) in block.records.iter().enumerate() {
        let value = |lane: &usize| {
            let value = lanes.get(lane).and_then(|values| values.get(index));
            value.copied().ok_or_else(|| block.gap(record.place, *lane))
        };
        let row: Vec<f64> = columns.iter().map(value).collect::<Result<_, _>>()?;
        rows.push(list(row));
    }
    Ok(Value::List(rows))
}

fn shaped(heading: &Heading, values: Vec<f64>, block: &Block) -> Result<Value, String> {
    let name = heading.cell.quoted();
    let Some(&first) = values.first() else {
        return Err(heading.cell.fault(format!("{name} has no values.")));
    };
    if heading.is_table() {
        return pivoted(heading, &values, block);
    }
    if !heading.is_one_number() {
        return Ok(list(values));
    }
    if values.iter().any(|&value| value != first) {
        return Err(heading.cell.fault(format!(
            "{name} is one number in the game, but has {} values here. Rename it here, or make it a list in the game.",
            values.len()
        )));
    }
    Ok(Value::Number(first))
}

/// The table whose `values` have their two subscripts beside them, as in `i,j,w`.
fn pivoted(heading: &Heading, values: &[f64], block: &Block) -> Result<Value, String> {
    let mut axes = [IndexSet::new(), IndexSet::new()];
    let mut cells = HashMap::new();
    for (record, &value) in block.records.iter().zip(values) {
        let [row, column] = record.labels[..] else {
            return Err(not_a_table(heading));
        };
        let key = [row.text.as_str(), column.text.as_str()];
        if cells.insert(key, value).is_some() {
            let twice = format!("{}, {} comes twice.", row.quoted(), column.quoted());
            return Err(row.fault(twice));
        }
        axes[0].insert(key[0]);
        axes[1].insert(key[1]);
    }
    for axis in &mut axes {
        // Numbers go by their size, and words as they first come.
        if axis.iter().all(|label| label.parse::<usize>().is_ok()) {
            axis.sort_by_key(|label| label.parse::<usize>().ok());
        }
    }
    let row = |row: &&str| {
        let value = |column: &&str| {
            let lacking = || {
                format!(
                    "`{}` has no value for {row:.40}, {column:.40}.",
                    heading.name
                )
            };
            let value = cells.get(&[*row, *column]).copied();
            value.ok_or_else(|| heading.cell.fault(lacking()))
        };
        axes[1]
            .iter()
            .map(value)
            .collect::<Result<Vec<_>, _>>()
            .map(list)
    };
    axes[0]
        .iter()
        .map(row)
        .collect::<Result<_, _>>()
        .map(Value::List)
}

fn not_a_table(heading: &Heading) -> String {
    heading.cell.fault(format!(
        "`{}` is a table. Put its name in the corner of its rows and columns, or its two subscripts in the columns before it.",
        heading.name
    ))
}

/// The rows and columns of a table.
pub(super) fn size(value: &Value) -> Option<[usize; 2]> {
    match value {
        Value::List(rows) if value.depth() == 2 => Some([rows.len(), rows[0].count()]),
        _ => None,
    }
}

/// Each constant that `entries` set, with its members put together.
pub(super) fn gathered(
    entries: Vec<Entry>,
    spec: &GameSpec,
    account: &mut Account,
) -> Result<Vec<(String, Value)>, String> {
    let mut by_name = IndexMap::<String, BTreeMap<Vec<usize>, Entry>>::new();
    for (heading, value) in entries {
        let parts = by_name.entry(heading.name.clone()).or_default();
        let whole = parts.get(&[][..]);
        let any = parts
            .values()
            .next()
            .filter(|_| heading.subscripts.is_empty());
        if let Some((earlier, _)) = parts.get(&heading.subscripts).or(whole).or(any) {
            let Cell { row, column, .. } = earlier.cell;
            return Err(heading.cell.fault(format!(
                "{} is named twice, first in row {row}, column {column}. Remove one.",
                heading.cell.quoted()
            )));
        }
        if heading.is_guess() {
            let taken = format!("{} is taken for `{}`.", heading.cell.quoted(), heading.name);
            account.doubt(heading.cell.fault(taken));
        }
        parts.insert(heading.subscripts.clone(), (heading, value));
    }
    let constant = |(name, mut parts): (String, BTreeMap<Vec<usize>, Entry>)| {
        let old = spec.constants.get(&name);
        let value = match parts.remove(&[][..]) {
            Some((heading, value)) => checked(&heading, value, old, account)?,
            None => with_members(&name, old, parts, account)?,
        };
        Ok((name, value))
    };
    by_name.into_iter().map(constant).collect()
}

/// Compares a table's size with the game's, since its rows and columns may have changed places.
fn checked(
    heading: &Heading,
    value: Value,
    old: Option<&Value>,
    account: &mut Account,
) -> Result<Value, String> {
    let old_size = old.and_then(size);
    let new_size = size(&value);
    let is_flat = new_size.is_none_or(|it| it.contains(&1) || it.contains(&0));
    if heading.is_table()
        && (heading.depth > Some(2) || is_flat && new_size != old_size || value.count() == 0)
    {
        return Err(not_a_table(heading));
    }
    if let Some(([rows, columns], old)) = new_size.zip(old_size).filter(|(new, old)| new != old) {
        account.doubt(format!(
            "`{}` now has {rows} rows of {columns}, and had {} of {}.",
            heading.name, old[0], old[1]
        ));
    }
    Ok(value)
}

/// `old` with `members` changed or added at its end.
fn with_members(
    name: &str,
    old: Option<&Value>,
    members: BTreeMap<Vec<usize>, Entry>,
    account: &mut Account,
) -> Result<Value, String> {
    let mut whole = old.cloned().unwrap_or(list([]));
    let mut set = IndexSet::new();
    for (subscripts, (heading, value)) in members {
        let mut member = &mut whole;
        let mut spelled = name.to_owned();
        for place in subscripts {
            let Value::List(items) = member else {
                return Err(heading.cell.fault(format!("`{spelled}` is no list.")));
            };
            let next = items.len() + 1;
            if place == 0 || place > next {
                let cause = match place {
                    0 => "Subscripts count from 1.".to_owned(),
                    _ => format!(
                        "`{spelled}_{next}` is missing before {}.",
                        heading.cell.quoted()
                    ),
                };
                return Err(heading.cell.fault(cause));
            }
            items.extend((place == next).then(|| list([])));
            member = &mut items[place - 1];
            spelled += &format!("_{place}");
        }
        *member = value;
        set.insert(spelled);
    }
    let members = whole.members(name).into_iter().map(|(name, _)| name);
    let kept: Vec<String> = members.filter(|it| !set.contains(it)).collect();
    if !kept.is_empty() {
        let kept = listed(kept.iter().map(|name| format!("`{name}`")));
        account.doubt(format!("Not in the file, and so as in the game: {kept}."));
    }
    Ok(whole)
}

/// A note if a list changes its length, and the constant that ends a range at the old length does not.
pub(super) fn stale_count(spec: &GameSpec, lists: &[(String, Value)]) -> Option<String> {
    let ends_range = |name: &str| {
        let ends = [format!("..{name}"), format!("^{{{name}}}")];
        spec.texts()
            .any(|text| ends.iter().any(|end| text.replace(' ', "").contains(end)))
    };
    lists.iter().filter(|(_, list)| list.depth() == 1).find_map(|(name, list)| {
        let old = spec.constants.get(name).map(Value::count).filter(|&old| old != list.count())?;
        let is_stale = |(count, value): &&(String, Value)| {
            value.as_number() == Some(old as f64) && lists.iter().all(|(set, _)| set != count) && ends_range(count)
        };
        let (count, _) = spec.constants.written().iter().find(is_stale)?;
        let new = list.count();
        Some(format!("`{name}` now has {new} values, but `{count}` is still {old}. Set {count} to {new} to use just those."))
    })
}
