//! Lists and tables of constants from a spreadsheet: a CSV file, or cells that are pasted.
//!
//! Text → `sheet` → `layout` finds blocks → `mark` → `totals` → `constants`. Whatever a step leaves out or has to
//! guess goes into the `account`, which the user is shown.

mod account;
mod block;
mod constants;
mod delimiter;
mod layout;
mod mark;
mod names;
mod numbers;
mod sheet;
#[cfg(test)]
mod tests;
mod totals;

pub(crate) use numbers::Mark;

use super::file::decode;
use super::spec::{GameSpec, Value};
use account::Account;
use block::Block;
use layout::Layout;
use mark::{Evidence, Habit};
use names::Names;
use sheet::Row;

/// In bytes.
pub(crate) const LARGEST_FILE: usize = 4_000_000;
/// A summary shows so many values from each end of a list.
const ENDS_SHOWN: usize = 3;

/// Which columns of a file are taken.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Columns {
    /// Those that name a constant of the game, or a list that its formulas lack.
    Named,
    /// Those, and any other column of numbers under a name that is free.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    All,
}

/// What the user has said of the decimal mark.
#[derive(Clone, Copy)]
pub(crate) enum Decimal {
    Given(Mark),
    /// With a sentence that tells how to give it.
    Open(&'static str),
}

#[derive(Debug, PartialEq)]
pub(crate) struct Data {
    /// Each constant's name and its new value.
    pub lists: Vec<(String, Value)>,
    pub mark: Mark,
    /// What is plainly no value, a sentence each.
    pub left_out: Vec<String>,
    /// What the user should check, a sentence each.
    pub doubts: Vec<String>,
}

/// What the CSV file `bytes` holds for the game `spec`, or why it cannot be used.
pub(crate) fn read(
    bytes: &[u8],
    spec: &GameSpec,
    columns: Columns,
    decimal: Decimal,
) -> Result<Data, String> {
    let text = text_of(bytes)?;
    let names = Names::of(spec);
    let delimiter = delimiter::of(&text, &names);
    let parts = layout::side_by_side(sheet::rows(&text, delimiter, usize::MAX), &names);
    let mut account = Account::default();
    let mut layout = Layout {
        names: &names,
        columns,
        delimiter,
        decimal,
        account: &mut account,
    };
    let mut blocks = Vec::new();
    for rows in &parts {
        blocks.extend(layout.blocks(rows)?);
    }
    if blocks.is_empty() && columns == Columns::All {
        *layout.account = Account::default();
        blocks = layout.fresh_block(&parts[0])?;
    }
    if blocks.is_empty() {
        return Err(account.no_constant(&names));
    }
    let rows = parts.iter().flatten().collect();
    let habit = Habit::of(&text, delimiter);
    let mark = settle(&mut blocks, rows, habit, decimal, &mut account)?;
    let mut entries = Vec::new();
    for block in &blocks {
        entries.extend(constants::entries(block, mark)?);
    }
    let lists = constants::gathered(entries, spec, &mut account)?;
    let set = lists.iter().map(|(name, _)| name.as_str()).collect();
    let (left_out, mut doubts) = account.close(&names, &set);
    doubts.extend(constants::stale_count(spec, &lists));
    Ok(Data {
        lists,
        mark,
        left_out,
        doubts,
    })
}

/// Finds the decimal mark, and with it the totals, which it takes out.
fn settle(
    blocks: &mut [Block],
    rows: Vec<&Row>,
    habit: Habit,
    decimal: Decimal,
    account: &mut Account,
) -> Result<Mark, String> {
    let evidence = Evidence {
        values: blocks.iter().flat_map(Block::cells).collect(),
        rows,
        habit,
    };
    let mark = match decimal {
        Decimal::Given(mark) => mark,
        Decimal::Open(advice) => evidence.mark(advice, account)?,
    };
    for block in blocks {
        totals::remove(block, mark, account);
    }
    Ok(mark)
}

fn text_of(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() > LARGEST_FILE {
        return Err(format!(
            "A data file may take up to {} MB.",
            LARGEST_FILE / 1_000_000
        ));
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err("This is a workbook or an archive. Save the sheet as CSV.".into());
    }
    let text = decode(bytes).map_err(|error| error.to_string())?;
    if text.trim().is_empty() {
        return Err("The file is empty.".into());
    }
    Ok(text)
}

/// Whether `text` is several cells of a spreadsheet.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub(crate) fn is_cells(text: &str) -> bool {
    text.trim().contains(['\t', '\n', '\r']) && !text.trim_start().starts_with('[')
}

/// The list that a pasted row or column is, or the table that a block is, as the constant `name`.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub(crate) fn pasted(text: &str, name: &str, decimal: Decimal) -> Result<Data, String> {
    if text.len() > LARGEST_FILE {
        let limit = LARGEST_FILE / 1_000_000;
        return Err(format!("Up to {limit} MB can be pasted."));
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let rows = sheet::rows(&text, b'\t', usize::MAX);
    let mut account = Account::default();
    let mut blocks = [layout::table::pasted(&rows, &mut account)];
    let rows = rows.iter().collect();
    let mark = settle(
        &mut blocks,
        rows,
        Habit::LikelyPoints,
        decimal,
        &mut account,
    )?;
    let mut value = constants::table(&blocks[0], mark)?;
    if value.count() == 0 {
        return Err("The pasted cells hold no numbers.".into());
    }
    if constants::size(&value).is_some_and(|size| size.contains(&1)) {
        let members = value.members("").into_iter();
        value = Value::List(members.map(|(_, member)| member.clone()).collect());
    }
    let (left_out, doubts) = account.close(&Names::default(), &Default::default());
    Ok(Data {
        lists: vec![(name.to_owned(), value)],
        mark,
        left_out,
        doubts,
    })
}

/// A constant in one line: its count, and its first and last values.
pub(crate) fn summary(name: &str, value: &Value) -> String {
    let members = value.members("");
    let mut shown: Vec<String> = members.iter().map(|(_, it)| it.to_string()).collect();
    if shown.len() > 2 * ENDS_SHOWN {
        shown.splice(ENDS_SHOWN..shown.len() - ENDS_SHOWN, ["…".to_owned()]);
    }
    let shown = shown.join(", ");
    match (value, constants::size(value)) {
        (Value::Number(_), _) => format!("{name} = {shown}"),
        (_, Some([rows, columns])) => format!("{name} = {shown} ({rows} rows of {columns})"),
        _ if members.len() == 1 => format!("{name} = {shown} (1 value)"),
        _ => format!("{name} = {shown} ({} values)", members.len()),
    }
}
