//! Sheets that are written with several habits at once, and sheets of rubbish.

use super::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

const SHEETS: u64 = 3_000;

/// One person's habits.
struct Writer {
    random: Xoshiro256PlusPlus,
    mark: Mark,
    groups_thousands: bool,
    decimals: usize,
    is_accountant: bool,
    delimiter: char,
}

/// A file, and what its writer meant.
struct Sheet {
    text: String,
    mark: Mark,
    meant: Vec<(String, Value)>,
    /// Whether a value is missing, so that no reading is right.
    has_gap: bool,
    /// Whether it has a total that nothing tells from a value.
    has_bare_total: bool,
    is_column: bool,
}

impl Writer {
    fn new(seed: u64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self {
            mark: *Mark::BOTH.choose(&mut random).unwrap(),
            groups_thousands: random.random_bool(0.5),
            decimals: random.random_range(0..4),
            is_accountant: random.random_bool(0.2),
            delimiter: *[',', ';', '\t'].choose(&mut random).unwrap(),
            random,
        }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.random).unwrap()
    }

    fn sometimes(&mut self) -> bool {
        self.random.random_bool(0.25)
    }

    /// In units of its last decimal.
    fn draw(&mut self) -> i64 {
        let most = self.pick(&[100, 3_000, 2_000_000]);
        let sign = self.pick(&[1, 1, 1, 1, -1]);
        sign * self.random.random_range(1..most)
    }

    fn value(&self, units: i64) -> Value {
        Value::Number(format!("{units}e-{}", self.decimals).parse().unwrap())
    }

    fn number(&self, units: i64) -> String {
        let (decimal, thousands) = match self.mark {
            Mark::Point => ('.', ','),
            Mark::Comma => (',', '.'),
        };
        let mut text = format!("{:01$}", units.abs(), self.decimals + 1);
        let mut place = text.len() - self.decimals;
        if self.decimals > 0 {
            text.insert(place, decimal);
        }
        while self.groups_thousands && place > 3 {
            place -= 3;
            text.insert(place, thousands);
        }
        match (self.is_accountant, units < 0) {
            (true, true) => format!(" $({text})"),
            (true, false) => format!(" ${text} "),
            (false, true) => format!("-{text}"),
            (false, false) => text,
        }
    }

    fn labels(&mut self, count: usize) -> Option<(&'static str, Vec<String>)> {
        let heading = self.pick(&["", "t", "time", "date", "month", "year"]);
        let hidden = self.random.random_range(0..2 * count);
        let label = |row: usize| match heading {
            "t" => format!("{}", row + 1),
            "time" => format!("{}.00", row + 8),
            "date" if row == hidden => "########".into(),
            "date" => format!("2024-01-{:02}", row + 1),
            "year" => format!("{}", row + 2015),
            _ => ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul"][row].into(),
        };
        (!heading.is_empty()).then(|| (heading, (0..count).map(label).collect()))
    }

    /// The list d under a header, with whatever stands around it.
    fn column(&mut self, list: &[i64], sheet: &mut Sheet) -> Vec<Vec<String>> {
        let mut rows: Vec<Vec<String>> = list.iter().map(|&it| vec![self.number(it)]).collect();
        let mut header = vec![self.pick(&["d", "d_t", "d (MW)", " d "]).to_owned()];
        sheet.is_column = true;
        let labels = self.labels(list.len());
        if self.random.random_bool(0.1) {
            rows[1][0] = self.pick(&["", "", "n/a", "####"]).into();
            sheet.has_gap = true;
        }
        let mut total = vec![self.number(list.iter().sum())];
        if let Some((heading, labels)) = &labels {
            header.insert(0, heading.to_string());
            rows.iter_mut()
                .zip(labels)
                .for_each(|(row, label)| row.insert(0, label.clone()));
            total.insert(0, self.pick(&["Total", "Summe", "Total 2024", ""]).into());
        }
        if self.sometimes() {
            header.push("other".into());
            for row in &mut rows {
                let units = self.draw();
                row.push(self.number(units));
            }
        }
        if self.sometimes() {
            header.push("note".into());
            rows[0].push("estimated, see below".into());
        }
        if self.sometimes() {
            sheet.has_bare_total = labels.is_none();
            rows.insert(self.pick(&[0, list.len(), list.len()]), total);
        }
        rows.insert(0, header);
        rows
    }

    fn members(&mut self, list: &[i64]) -> Vec<Vec<String>> {
        let has_notes = self.sometimes();
        let mut rows = vec![vec!["name".to_owned(), "value".to_owned()]];
        for (place, &units) in (1..).zip(list) {
            let mut row = vec![format!("d_{place}"), self.number(units)];
            row.extend(has_notes.then(|| "a month's demand".into()));
            rows.push(row);
        }
        rows
    }

    fn sheet(mut self) -> Sheet {
        let count = self.random.random_range(3..8);
        let list: Vec<i64> = (0..count).map(|_| self.draw()).collect();
        let values = list.iter().map(|&units| self.value(units)).collect();
        let mut sheet = Sheet {
            text: String::new(),
            mark: self.mark,
            meant: vec![("d".into(), Value::List(values))],
            has_gap: false,
            has_bare_total: false,
            is_column: false,
        };
        let mut rows = match self.random.random_range(0..6) {
            0 => self.members(&list),
            1 => {
                let numbers = list.iter().map(|&units| self.number(units));
                vec![["d".to_owned()].into_iter().chain(numbers).collect()]
            }
            _ => self.column(&list, &mut sheet),
        };
        if self.sometimes() {
            let units = self.draw();
            let scalar = vec!["a".into(), self.number(units)];
            sheet.meant.insert(0, ("a".into(), self.value(units)));
            rows = match self.random.random_range(0..3) {
                0 => [vec![scalar], rows].concat(),
                1 => [vec![scalar, Vec::new()], rows].concat(),
                _ => [rows, vec![Vec::new(), scalar]].concat(),
            };
        }
        if self.sometimes() {
            rows.splice(0..0, [vec!["Demand in 2024".into()], Vec::new()]);
        }
        if self.sometimes() {
            rows.push(vec![
                self.pick(&["Source: own count", "* partly estimated"])
                    .into(),
            ]);
        }
        sheet.text = self.saved(rows);
        sheet
    }

    fn saved(&mut self, rows: Vec<Vec<String>>) -> String {
        let widest = rows.iter().map(Vec::len).max().unwrap();
        let is_padded = self.random.random_bool(0.5);
        let ending = self.pick(&["\n", "\r\n"]);
        let quoted = |cell: String| match cell.contains(self.delimiter) {
            true => format!("\"{cell}\""),
            false => cell,
        };
        let line = |mut row: Vec<String>| {
            row.resize(if is_padded { widest } else { row.len() }, String::new());
            let cells: Vec<String> = row.into_iter().map(quoted).collect();
            cells.join(&self.delimiter.to_string()) + ending
        };
        rows.into_iter().map(line).collect()
    }
}

impl Sheet {
    fn is_read_as(&self, data: &Data) -> bool {
        // A game that does not know d takes the heading d_t as it stands.
        let has = |(name, value): &(String, Value)| {
            data.lists
                .iter()
                .any(|it| it.0.starts_with(name) && it.1 == *value)
        };
        self.meant.iter().all(has)
    }

    fn check(&self, spec: &GameSpec, columns: Columns) {
        let with = |decimal| read(self.text.as_bytes(), spec, columns, decimal);
        let (given, open) = (with(Decimal::Given(self.mark)), with(OPEN));
        let context = format!("\n{}\n{given:?}\n{open:?}", self.text);
        let has_doubt = |data: &Data, words| data.doubts.iter().any(|it| it.contains(words));
        if self.has_gap {
            let is_refused = |reading: &Result<Data, String>| {
                let is_unused = |data: &Data| {
                    data.lists.iter().all(|it| !it.0.starts_with('d'))
                        && has_doubt(data, "Not used")
                };
                reading.as_ref().map_or(true, is_unused)
            };
            return assert!(is_refused(&given) && is_refused(&open), "{context}");
        }
        let given = given.expect(&context);
        let is_right = |data: &Data| {
            self.is_read_as(data) || (self.has_bare_total && has_doubt(data, "sum of the others"))
        };
        assert!(is_right(&given), "{context}");
        // Left to find the mark, it is right too or asks for the mark.
        match open {
            Ok(open) => assert!(
                is_right(&open) || has_doubt(&open, "Say which."),
                "{context}"
            ),
            Err(message) => assert!(message.ends_with("Say which."), "{context}"),
        }
    }
}

#[test]
fn no_random_sheet_is_misread_in_silence() {
    let spec = spec();
    let bare =
        r#"(format: 1, name: "", leader: (variables: {"x": (0, 1)}, objective: Minimize("x")))"#;
    let bare = Game::parse_draft(bare).unwrap().0;
    for seed in 0..SHEETS {
        let sheet = Writer::new(seed).sheet();
        sheet.check(&spec, Columns::Named);
        // As the window reads it, also for a game that has no constants yet.
        sheet.check(&spec, Columns::All);
        if sheet.is_column && sheet.meant.len() == 1 {
            sheet.check(&bare, Columns::All);
        }
    }
}

#[test]
fn whatever_is_read_from_rubbish_is_finite_numbers() {
    #[rustfmt::skip]
    const CELLS: [&str; 24] = [
        "", "", "", "1", "2", "3", "2023", "2024", "1.200", "0,5", "d", "a", "w", "v", "t", "d_2", "w_1_3", "Total",
        "# d", "n/a", "Source: é", "value", "\"", "free",
    ];
    let spec = spec();
    for seed in 0..SHEETS {
        let mut writer = Writer::new(seed);
        writer.delimiter = '\t';
        let mut rows = vec![Vec::new(); writer.random.random_range(1..6)];
        for row in &mut rows {
            let width = writer.random.random_range(0..5);
            row.extend((0..width).map(|_| writer.pick(&CELLS).to_owned()));
        }
        let text = writer.saved(rows);
        let of_file = read(text.as_bytes(), &spec, Columns::All, OPEN);
        for data in [of_file, pasted(&text, "k", OPEN)].into_iter().flatten() {
            for (name, value) in &data.lists {
                let is_finite =
                    |(_, it): &(String, &Value)| it.as_number().is_some_and(f64::is_finite);
                assert!(
                    value.count() > 0 && value.members(name).iter().all(is_finite),
                    "{text}"
                );
            }
        }
    }
}
