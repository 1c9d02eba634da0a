//! Numbers as spreadsheets write them: 1,234.5 or 1.234,5, with a currency or a per cent sign.

use crate::number;

const CURRENCY_SIGNS: [char; 7] = ['$', '€', '£', '¥', '₹', '₩', '₽'];
const CURRENCY_CODES: [&str; 8] = ["US$", "R$", "USD", "EUR", "GBP", "CHF", "JPY", "CNY"];

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum Mark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl Mark {
    pub const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }

    pub(super) fn read(self, cell: &str) -> Option<f64> {
        let bare = without_currency(cell);
        let has_currency = bare.len() < cell.len();
        let bare = bare.replace(['−', '–'], "-");
        let bare = bare.trim();
        // Accountants write a dash for zero.
        if has_currency && bare == "-" {
            return Some(0.0);
        }
        let (sign, unsigned) = split_sign(bare);
        let size = match unsigned.strip_suffix('%') {
            // Dividing by 100 would not give the float nearest to the decimal.
            Some(share) => self.plain(share.trim_end())? + "e-2",
            None => self.plain(unsigned)?,
        };
        let size = number::parse(&size).ok().filter(|size| size.is_finite())?;
        // Adding zero turns −0 into 0.
        Some(sign * size + 0.0)
    }

    /// `unsigned` as a program would write it.
    fn plain(self, unsigned: &str) -> Option<String> {
        let (decimal, thousands) = match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        };
        let end_of_whole = unsigned.find([decimal, 'e', 'E']).unwrap_or(unsigned.len());
        let (whole, rest) = unsigned.split_at(end_of_whole);
        let digits = ungrouped(whole, thousands)?;
        (!rest.contains(thousands)).then(|| digits + &rest.replace(decimal, "."))
    }
}

fn without_currency(cell: &str) -> String {
    let without = |code: &&str| cell.strip_prefix(code).or(cell.strip_suffix(code));
    let cell = CURRENCY_CODES.iter().find_map(without).unwrap_or(cell);
    cell.replace(CURRENCY_SIGNS, "")
}

/// Accountants put a negative number in brackets, or its minus behind it.
fn split_sign(text: &str) -> (f64, &str) {
    let bracketed = text.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
    let inner = bracketed.unwrap_or(text).trim();
    let negated = inner.strip_prefix('-').or(inner.strip_suffix('-'));
    match negated.or(bracketed) {
        Some(size) => (-1.0, size.trim()),
        None => (1.0, inner.strip_prefix('+').unwrap_or(inner).trim()),
    }
}

/// The digits of a whole number, if any separators in it stand where those of thousands do: 12,345,678 or 1,23,45,678.
fn ungrouped(whole: &str, thousands: char) -> Option<String> {
    let is_separator = |c: char| c == thousands || c.is_whitespace() || matches!(c, '\'' | '’');
    let groups: Vec<&str> = whole.split(is_separator).collect();
    let is_grouped = match groups[..] {
        [first, ref middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && middle.iter().all(|group| (2..=3).contains(&group.len()))
                && last.len() == 3
        }
        _ => true,
    };
    let digits = groups.concat();
    (is_grouped && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}
