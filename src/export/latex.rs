//! Tables for pdfLaTeX, with no package needed.

use super::wording::Wording;
use crate::files::{FileError, write_bytes};
use indexmap::IndexSet;
use std::path::Path;

/// A float cannot break, so a longer table is split between games.
const MOST_LINES: usize = 42;
/// The letters of small type that an article's line holds, with a little of its margins.
const WIDEST_LINE: usize = 100;
/// Longer names wrap, to leave the figures room on the line.
const LONGEST_NAME: usize = 16;

/// `\@nodocument` is `\relax` only inside a document, so the file can be compiled alone or be input.
const OPENING: &str = r"% Compile this file alone, or \input it into a paper.
\expandafter\ifx\csname @nodocument\endcsname\relax \def\ipsoend{}\else
  \documentclass{article}\def\ipsoend{\end{document}}\begin{document}\fi
";

/// From α to ω.
#[rustfmt::skip]
const GREEK: [&str; 25] = [
    r"\alpha", r"\beta", r"\gamma", r"\delta", r"\varepsilon", r"\zeta", r"\eta", r"\theta", r"\iota", r"\kappa",
    r"\lambda", r"\mu", r"\nu", r"\xi", "o", r"\pi", r"\rho", r"\varsigma", r"\sigma", r"\tau", r"\upsilon",
    r"\varphi", r"\chi", r"\psi", r"\omega",
];
/// From Α to Ω, with the gap that Unicode leaves.
#[rustfmt::skip]
const CAPITAL_GREEK: [&str; 25] = [
    "A", "B", r"\Gamma", r"\Delta", "E", "Z", "H", r"\Theta", "I", "K", r"\Lambda", "M", "N", r"\Xi", "O", r"\Pi", "P",
    "", r"\Sigma", "T", r"\Upsilon", r"\Phi", "X", r"\Psi", r"\Omega",
];
/// The Latin letters that LaTeX's default fonts cannot build.
const MISSING_LETTERS: &str = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų";

/// How a sign that they lack begins.
const CODE_POINT: &str = "{[}U+";

/// The accent's command and the plain letter, for modern Greek.
fn accented_greek(sign: char) -> Option<(&'static str, char)> {
    let kinds = [
        (r"\acute", "άέήίόύώΆΈΉΊΌΎΏ", "αεηιουωΑΕΗΙΟΥΩ"),
        (r"\ddot", "ϊϋΪΫ", "ιυΙΥ"),
    ];
    kinds.into_iter().find_map(|(accent, accented, plain)| {
        let (_, letter) = accented
            .chars()
            .zip(plain.chars())
            .find(|it| it.0 == sign)?;
        Some((accent, letter))
    })
}

/// Writes `document`, and gives a warning if it has signs that are given by their code points.
pub(super) fn write(path: &Path, document: &str) -> Result<Option<String>, FileError> {
    write_bytes(path, document.as_bytes())?;
    let sign = |rest: &str| char::from_u32(u32::from_str_radix(rest.split_once('{')?.0, 16).ok()?);
    let signs: IndexSet<char> = document
        .split(CODE_POINT)
        .skip(1)
        .filter_map(sign)
        .collect();
    Ok(signs.first().map(|&first| {
        format!(
            "LaTeX's default fonts lack {}, so {} has codes such as [U+{:04X}] instead. Rename them, or write .md or .csv.",
            String::from_iter(&signs),
            path.display(),
            u32::from(first)
        )
    }))
}

/// Text that shows as typed. A sign that the default fonts lack is given by its code point.
fn escaped(text: &str) -> String {
    let maths = |symbol: &str| format!(r"\ensuremath{{{symbol}}}");
    let escape = |c: char| match c {
        '&' | '%' | '#' | '_' | '{' | '}' => format!(r"\{c}"),
        // After a row's end these would be read as its options, and pairs of the others make ligatures.
        '[' | ']' | '*' | '`' | '-' => format!("{{{c}}}"),
        '$' => maths(r"\$"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '"' | '”' => "''".into(),
        '<' | '>' | '|' => maths(&c.to_string()),
        '−' => maths("-"),
        '≈' => maths(r"\approx"),
        '†' => maths(r"^\dagger"),
        '×' => maths(r"\times"),
        '÷' => maths(r"\div"),
        '·' => maths(r"\cdot"),
        '≤' => maths(r"\le"),
        '≥' => maths(r"\ge"),
        '∞' => maths(r"\infty"),
        '→' => maths(r"\to"),
        'µ' => maths(r"\mu"),
        '²' => maths("{}^2"),
        '³' => maths("{}^3"),
        '₀'..='₉' => maths(&format!("{{}}_{}", c as u32 - '₀' as u32)),
        'α'..='ω' => maths(GREEK[c as usize - 'α' as usize]),
        _ if let Some((accent, letter)) = accented_greek(c) => {
            maths(&format!(r"{accent}{{{}}}", escaped(&letter.to_string())))
        }
        'Α'..='Ω' => maths(CAPITAL_GREEK[c as usize - 'Α' as usize]),
        _ if c.is_control() || c.is_whitespace() => " ".into(),
        ' '..='~' | '–' | '—' | '‘' | '’' | '“' | '…' => c.to_string(),
        'À'..='ž' if !MISSING_LETTERS.contains(c) => c.to_string(),
        _ => format!("{CODE_POINT}{:04X}{{]}}", u32::from(c)),
    };
    text.chars().map(escape).collect()
}

pub(super) fn latex(wording: &Wording) -> String {
    let line = |cells: [&str; 7]| cells.map(escaped).join(" & ") + " \\\\\n";
    let mut bodies = vec![String::new()];
    for (heading, rows) in &wording.sections {
        for rows in rows.chunks(MOST_LINES - 1) {
            let mut part = format!(
                "\\hline\\multicolumn{{7}}{{@{{}}l}}{{\\textbf{{{}}}}} \\\\\n",
                escaped(heading)
            );
            part.extend(
                rows.iter()
                    .map(|row| line(row.each_ref().map(String::as_str))),
            );
            match bodies
                .last_mut()
                .filter(|body| body.lines().count() + part.lines().count() <= MOST_LINES)
            {
                Some(body) => *body += &part,
                None => bodies.push(part),
            }
        }
    }
    let names = wording
        .sections
        .iter()
        .flat_map(|(_, rows)| rows)
        .map(|row| row[0].chars().count());
    let first = if names.max() > Some(LONGEST_NAME) {
        "p{9em}"
    } else {
        "l"
    };
    let head = line(Wording::COLUMNS.map(|(name, _)| name));
    let tabular = |body: &String| (format!("{first}rrrrrr"), format!("{head}{body}"));
    let tabulars: Vec<_> = bodies.iter().map(tabular).collect();
    document(&floats("Contenders by games", &tabulars, &wording.notes))
}

/// A table whose first row is its heading. A wide one is split, and each part repeats the first `keys` columns, the
/// last of which holds words.
pub(super) fn grid_floats(
    caption: &str,
    table: &[Vec<String>],
    keys: usize,
    notes: &[String],
) -> String {
    let width = |column: &usize| {
        table
            .iter()
            .map(|row| row[*column].chars().count() + 2)
            .max()
    };
    let mut parts = vec![Vec::from_iter(0..keys)];
    for column in keys..table[0].len() {
        let fits = |part: &&mut Vec<usize>| {
            part.len() == keys
                || part
                    .iter()
                    .chain([&column])
                    .filter_map(width)
                    .sum::<usize>()
                    <= WIDEST_LINE
        };
        match parts.last_mut().filter(fits) {
            Some(part) => part.push(column),
            None => parts.push((0..keys).chain([column]).collect()),
        }
    }
    let mut tabulars = Vec::new();
    for part in &parts {
        let line = |row: &Vec<String>| {
            let cells: Vec<String> = part.iter().map(|&column| escaped(&row[column])).collect();
            cells.join(" & ") + " \\\\\n"
        };
        for rows in table[1..].chunks(MOST_LINES) {
            let body: String = rows.iter().map(line).collect();
            let alignment = format!("{}l{}", "r".repeat(keys - 1), "r".repeat(part.len() - keys));
            tabulars.push((alignment, format!("{}\\hline\n{body}", line(&table[0]))));
        }
    }
    floats(&escaped(caption), &tabulars, notes)
}

/// A float for each of `tabulars`, which are its columns' alignment and its rows. The `notes` follow the last.
fn floats(caption: &str, tabulars: &[(String, String)], notes: &[String]) -> String {
    let notes: Vec<String> = notes.iter().map(|note| escaped(note)).collect();
    let float = |(index, (alignment, rows)): (usize, &(String, String))| {
        let continued = if index == 0 { "" } else { ", continued" };
        let notes = if index + 1 == tabulars.len() {
            format!("\\par\\medskip\n{}\n", notes.join("\n"))
        } else {
            String::new()
        };
        format!(
            "\\begin{{table}}[htbp]\n\\caption{{{caption}{continued}}}\\smallskip\n\\footnotesize\\setlength{{\\tabcolsep}}{{4pt}}\\renewcommand{{\\arraystretch}}{{1.15}}\n\
             \\centerline{{\\begin{{tabular}}{{@{{}}{alignment}@{{}}}}\n\\hline\n{rows}\\hline\n\\end{{tabular}}}}\n\
             {notes}\\end{{table}}\n"
        )
    };
    // LaTeX holds only so many floats back, so a long table lets them out as it goes.
    let floats: Vec<String> = tabulars.iter().enumerate().map(float).collect();
    let floats: Vec<String> = floats.chunks(10).map(<[String]>::concat).collect();
    floats.join("\\clearpage\n")
}

/// A file of `floats` that compiles alone, and can be input by another.
pub(super) fn document(floats: &str) -> String {
    format!("{OPENING}{floats}\\ipsoend\n")
}
