mod random;

use super::*;
use crate::game::Game;

const OPEN: Decimal = Decimal::Open("Say which.");

fn spec() -> GameSpec {
    let text = r#"(format: 2, name: "", constants: {"n": 2, "a": 9, "T": 2, "cost": [1, 2], "w": [[1, 1], [2, 2]]},
        leader: (variables: {"x_i for i in 1..n": (0, 1)},
            objective: Minimize("sum(i in 1..n, cost_i*x_i + d_i) + sum(t in 1..T, v_{t,1})")))"#;
    Game::parse_draft(text).unwrap().0
}

fn lists(data: &Data) -> String {
    let lists = data.lists.iter().map(|(name, it)| format!("{name} = {it}"));
    lists.collect::<Vec<_>>().join("; ")
}

/// The constants and then the doubts, or the fault.
fn told(reading: Result<Data, String>) -> String {
    match reading {
        Ok(data) => [vec![lists(&data)], data.doubts].concat().join(" ! "),
        Err(message) => message,
    }
}

fn shown(bytes: &[u8], which: Columns) -> String {
    told(read(bytes, &spec(), which, OPEN))
}

fn values(text: &str) -> String {
    let reading = read(text.as_bytes(), &spec(), Columns::Named, OPEN);
    reading.map_or_else(|message| message, |data| lists(&data))
}

#[test]
fn a_file_is_read_however_it_was_saved() {
    const PLAIN: &str = "firm,cost,d\nA,1200.5,3\nB,-2,4\n";
    let utf16: Vec<u8> = "\u{feff}firm\tcost\td\r\nA\t1200.5\t3\r\nB\t-2\t4\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for bytes in [
        PLAIN.as_bytes(),
        &utf16,
        b"firm;cost;d\r\nM\xfcller;1.200,5;3\r\nB;-2;4",
        "\u{feff}cost;d\n1 200,5;3\n−2;4\n".as_bytes(),
        b"sep=;\ncost;d;;\n1200,5;3;;\n;;;\n-2;4;;\n",
        b"Costs, by firm\n\n# in 2024\nfirm, Cost (EUR), d\n\n\"A, Inc.\",\"1,200.50\", 3\n,,\nB,(2),4\n\n",
        b",cost,d\n0,$1200.5,300%\n1,-2e0,=\"4\"\n",
        b"cost,1200.5,-2\nd,3,4\n",
    ] {
        let shown = shown(bytes, Columns::Named);
        assert_eq!(shown, "cost = [1200.5, -2]; d = [3, 4]", "{}", String::from_utf8_lossy(bytes));
    }
}

#[test]
fn a_separator_is_read_as_the_rest_of_the_file_has_it() {
    for (text, expected) in [
        ("cost,d\n\"1,200\",3\n7,4", "cost = [1200, 7]; d = [3, 4]"),
        ("cost\n\"1,200\"\n7", "cost = [1200, 7]"),
        ("cost\n1,200\n0,5", "cost = [1.2, 0.5]"),
        ("cost\n1.200\n7", "cost = [1.2, 7]"),
        ("cost;d\n1.200;3,5\n7;4", "cost = [1200, 7]; d = [3.5, 4]"),
        ("cost\tshare\n2.500\t0,1\n700\t0,9", "cost = [2500, 700]"),
        ("cost,share\n\"2,500\",\"0,1\"", "cost = [2.5]"),
        ("cost;share\n2.500;0.1", "cost = [2.5]"),
    ] {
        assert_eq!(values(text), expected);
    }
}

#[test]
fn what_is_doubtful_or_no_number_is_named_with_its_row_and_column() {
    for (text, cause) in [
        (
            "Title\n\ncost;d\n5;3\n\n1.200;4",
            "Row 6, column 1: `1.200` may be 1.2 or 1200.",
        ),
        (
            "cost\n1,200\n7",
            "Row 2, column 1: `1,200` may be 1200 or 1.2.",
        ),
        (
            "cost;d\n1,5;2.5",
            "Row 2, column 2: `2.5` and `1,5` in row 2 use different",
        ),
        (
            "cost,d\n1,3\n2,n/a",
            "Row 3, column 2: `n/a` is not a number.",
        ),
        ("cost,d\n1,inf", "Row 2, column 2: `inf` is not a number."),
        ("cost,d\n1,\n2,4", "Row 2, column 2: The cell is empty."),
        (
            "cost,d\n1,5,3\n2,4",
            "Row 2, column 3: This cell has no heading.",
        ),
        (
            "cost,d,cost\n1,2,3",
            "Row 1, column 3: `cost` is named twice",
        ),
        ("cost,d\n1\n2", "Row 1, column 2: `d` has no values."),
        ("a,d\n1,2\n3,4", "`a` is one number in the game"),
        ("w\n1\n2", "`w` is a table"),
        (
            "costs\n1\n2",
            "No header names a constant of the game. Did you mean `cost`?",
        ),
        ("1,2\n3,4", "No header names"),
        ("d\n2.500\n700", "`2.500` may be 2.5 or 2500. Say which."),
        (
            "at;d\n6.30;2.500\n7.00;3",
            "`2.500` may be 2.5 or 2500. Say",
        ),
        ("d\n1\n2\n\n7", "Row 4, column 1: The cell is empty."),
        ("d\n1\n\"\"\n7", "Row 3, column 1: The cell is empty."),
        ("d,1,,7", "Row 1, column 3: The cell is empty."),
        ("d,,1,7", "Row 1, column 2: The cell is empty."),
        (
            "d\n1\n#####\n7",
            "Row 3, column 1: `#####` is not a number. Widen",
        ),
        ("d\n1\n7\n#N/A", "`#N/A` is not a number."),
        ("d\n1\n-\n7", "If it stands for zero, write 0."),
        ("d\n1\n7 kg", "`7 kg` is not a number."),
        ("a,n/a\nn,3", "`n/a` is not a number."),
        ("name,value\na,1,5", "`a` is one number"),
        (
            "day,d,note\nMon,1,200,\nTue,900,late",
            "Row 2, column 2: This row has more cells",
        ),
        ("d_1,4\nd_3,5", "`d_2` is missing before `d_3`."),
        ("d_0,4\nd_1,5", "Subscripts count from 1."),
        ("d,1,2\nd_1,5", "named twice"),
        ("i,j,w\n1,1,5\n1,2,6\n2,1,7", "`w` has no value for 2, 2."),
        ("i,j,w\n1,1,5\n1,1,6", "`1`, `1` comes twice."),
        ("w,x,y\nN,1,2\nS,3", "Row 3, column 3: The cell is empty."),
        ("d\nmany\nfew", "`d` has no numbers"),
        ("PK\x03\x04", "Save the sheet as CSV."),
        (" \n", "empty"),
    ] {
        let message = shown(text.as_bytes(), Columns::Named);
        assert!(message.contains(cause), "{text}: {message}");
    }
    assert!(shown(&vec![b'1'; LARGEST_FILE + 1], Columns::Named).contains("up to 4 MB"));
}

#[test]
fn values_are_found_wherever_they_stand_and_raise_no_doubt() {
    const D: &str = "d = [4, 9, 7]";
    const W: &str = "w = [[5, 9], [7, 3]]";
    for (text, expected) in [
        ("a,3\n\nd\n4\n9\n7", "a = 3; d = [4, 9, 7]"),
        ("a = 3\nd\n4\n9\n7", "a = 3; d = [4, 9, 7]"),
        ("day,d\nM,4\nT,9\nW,7\n\na,3", "d = [4, 9, 7]; a = 3"),
        (
            "day,d,,a,3\nM,4,,n,5\nW,9\nF,7",
            "d = [4, 9, 7]; a = 3; n = 5",
        ),
        ("d\n4\n9\n7\n\ncost\n1\n5", "d = [4, 9, 7]; cost = [1, 5]"),
        ("name,value\nd_2,9\nd[1],4\nd_{3},7", D),
        ("d_1,d_2,d_3\n4,9,7", D),
        (
            "what,name,unit,value,most\nPrice,a,EUR,3,10\nFirms,n,,5,9",
            "a = 3; n = 5",
        ),
        ("a,3,a price\nn,5,firms", "a = 3; n = 5"),
        ("t,d\n1,4\n2,9\n3,7", D),
        ("T,d\n1,4\n2,9\n3,7", D),
        ("d_i\n4\n9\n7", D),
        ("# by hand\n# d\n4e0\n9.0e+00\n7", D),
        ("# t d\n1 4\n2  9\n3 7", D),
        ("d\r\r\n4\r\r\n9\r\r\n7\r\r\n", D),
        ("| day | d |\n|---|---|\n| M | 4 |\n| W | 9 |\n| F | 7 |", D),
        ("cost\nday,cost (EUR)\nM,4\nW,9", "cost = [4, 9]"),
        ("day,d\n1 May,4\n######,9\n3 May,7", D),
        ("day,d\nTotal,20\nM,4\nW,9\nF,7", D),
        (
            "day,d\nM,4\nW,9\nF,7\nSumme:,20\nMean,6.67\nMax,9\nSource: us",
            D,
        ),
        ("day,d\nM,4\nW,9\nSubtotal,13\nF,7\nGrand total,20", D),
        ("d,day\n4,M\n9,W\n7,F\n20,Total", D),
        (",M,W,F,Total\nd,4,9,7,20", D),
        ("year,2022,2023,2024\nd,4,9,7", D),
        (
            "d\n$(4.50)\n($9)\n€ -\n7-\n3 EUR",
            "d = [-4.5, -9, 0, -7, 3]",
        ),
        ("w,1990,2000\nN,5,9\nS,7,3", W),
        ("w,1,2\n1,5,9\n2,7,3", W),
        ("w,5,9\n,7,3", W),
        ("w\n5,9\n7,3", W),
        ("w\n,x,y,Total\nN,5,9,14\nS,7,3,10\nTotal,12,12,24", W),
        ("i,j,w\n2,1,7\n1,1,5\n1,2,9\n2,2,3", W),
        ("v,x,y\nN,5,9\nS,7,3\na,1", "v = [[5, 9], [7, 3]]; a = 1"),
    ] {
        assert_eq!(shown(text.as_bytes(), Columns::Named), expected, "{text}");
    }
}

#[test]
fn a_guess_is_told() {
    for (text, expected, doubt) in [
        (
            "d\n2.500\n7",
            "d = [2.5, 7]",
            "It is read as 2.5. Say which.",
        ),
        ("d;r\n2.500;0,5", "d = [2500]", "by `0,5` in row 2"),
        ("day,d\nM,4\nW,9\n,13", "d = [4, 9]", "Row 4 is left out"),
        ("d\n4\n9\n\n13", "d = [4, 9]", "Row 5 is left out"),
        ("d\n4\n9\n13", "d = [4, 9, 13]", "Row 4 is read as data"),
        (
            "day,d\nM,4\nW,9\nTotal,15",
            "d = [4, 9]",
            "do not come to it",
        ),
        (
            "firm,d\nBP,4\nTotal,9\nEni,7",
            "d = [4, 9, 7]",
            "Row 3 is read as data",
        ),
        (
            "who,d\nAda,4\nBen,9\nMax,9",
            "d = [4, 9, 9]",
            "Row 4 is read as data",
        ),
        (
            "day,d\nM,4\nW,9\nSource: us, 2024",
            "d = [4, 9]",
            "Row 4 is left out",
        ),
        ("day,d\nM,4\nW,9\nF,", "d = [4, 9]", "Row 4 is left out"),
        (
            "day,d\nM,4\nW,9\na,3",
            "d = [4, 9, 3]",
            "If it is to set `a`",
        ),
        ("day,d\n,MW\nM,4", "d = [4]", "Row 2 is left out"),
        (
            "d,cost\n-,$\n4,1\n9,5",
            "d = [4, 9]; cost = [1, 5]",
            "Row 2 is left out",
        ),
        ("d\n4\n# 9\n7", "d = [4, 7]", "Row 3 is left out"),
        (
            "at,d\nM,4\nW,9\nQ1,13\nM,1\nW,5\nQ2,6",
            "d = [4, 9, 13, 1, 5, 6]",
            "Row 4, Row 7.",
        ),
        ("t,d\n2,9\n1,4\n3,7", "d = [4, 9, 7]", "in the order of `t`"),
        ("t,d\n1,4\n3,7", "d = [4, 7]", "3 does not follow 1"),
        ("cost_2,5", "cost = [1, 5]", "as in the game: `cost_1`"),
        ("a,3\ncosts,1,2", "a = 3", "Did you mean `cost`?"),
        (
            "w,x,y,z\nN,1,5,3\nS,4,5,7",
            "w = [[1, 5, 3], [4, 5, 7]]",
            "2 rows of 3",
        ),
    ] {
        assert_eq!(values(text), expected, "{text}");
        let shown = shown(text.as_bytes(), Columns::Named);
        assert!(shown.contains(doubt), "{text}: {shown}");
    }
}

#[test]
fn a_given_mark_settles_a_doubt_and_is_held_to() {
    let with = |text: &[u8], mark| told(read(text, &spec(), Columns::Named, Decimal::Given(mark)));
    assert_eq!(with(b"d\n2.500\n700", Mark::Comma), "d = [2500, 700]");
    assert_eq!(with(b"d\n2.500\n700", Mark::Point), "d = [2.5, 700]");
    assert!(with(b"d\n2.5", Mark::Comma).ends_with("`2.5` is not a number with a decimal comma."));
}

#[test]
fn what_is_left_out_or_left_behind_is_noted() {
    let text = b"Costs\nfirm,cost,a,size,x\nA,1,5,7,0\nB,2,,8,0\nC,3,,9,0\nTotal,6,5,24,0";
    assert_eq!(
        shown(text, Columns::Named),
        "cost = [1, 2, 3]; a = 5 ! Not used: `firm`, `size`, `x`. ! \
         `cost` now has 3 values, but `n` is still 2. Set n to 3 to use just those."
    );
    let data = read(text, &spec(), Columns::All, OPEN).unwrap();
    assert_eq!(lists(&data), "cost = [1, 2, 3]; a = 5; size = [7, 8, 9]");
    assert_eq!(
        data.left_out,
        [
            "Row 6 is left out: `Total` sums up the others.",
            "Row 1 is left out: `Costs`."
        ]
    );
}

#[test]
fn a_new_column_of_times_labels_the_rows_and_settles_no_mark() {
    let text = b"at;load\n8.00;2.500\n9.00;700\n;3.200";
    assert!(shown(text, Columns::All).contains("`2.500` may be 2.5 or 2500. Say which."));
    let data = read(text, &spec(), Columns::All, Decimal::Given(Mark::Comma));
    assert_eq!(lists(&data.unwrap()), "load = [2500, 700]");
}

#[test]
fn a_summary_has_the_count_and_both_ends() {
    for (value, line) in [
        ("3", "k = 3"),
        (
            "[1, 2, 3, 4, 5, 6, 7]",
            "k = 1, 2, 3, …, 5, 6, 7 (7 values)",
        ),
        (
            "[[1, 2, 3], [4, 5, 6]]",
            "k = 1, 2, 3, 4, 5, 6 (2 rows of 3)",
        ),
    ] {
        assert_eq!(summary("k", &Value::read(value)), line);
    }
}

#[test]
fn pasted_cells_become_a_list_or_a_table() {
    const TABLE: &str = "k = [[1, 2], [3, 4]]";
    for (text, expected) in [
        ("1\t2,5\t3\r\n", "k = [1, 2.5, 3]"),
        ("cost\n1\n2\n", "k = [1, 2]"),
        ("cost\t1\t2", "k = [1, 2]"),
        ("1\t2\n3\t1,200.5", "k = [[1, 2], [3, 1200.5]]"),
        ("\tday\tnight\nA\t1\t2\nB\t3\t4", TABLE),
        ("A\t1\t2\nB\t3\t4", TABLE),
        ("\t2023\t2024\nA\t1\t2\nB\t3\t4", TABLE),
        ("firm\t2023\t2024\nA\t1\t2\nB\t3\t4", TABLE),
        ("2023\t2024\n1\t2\n3\t4", TABLE),
        ("2023\t1\t2\n2024\t3\t4", TABLE),
        ("\t1\t2\n1\t1\t2\n2\t3\t4", TABLE),
        ("A\t1\t2\nB\t3\t4\nTotal\t4\t6", TABLE),
        ("1950\t2000\n1960\t2010", "k = [[1950, 2000], [1960, 2010]]"),
        (
            "cost\n1\n\n2\n",
            "Row 3, column 1: The cell is empty. Fill it in, or remove its row.",
        ),
        (
            "1\t2\n3",
            "Row 2, column 2: The cell is empty. Fill it in, or remove its row.",
        ),
        ("1\t2\n3\tx", "Row 2, column 2: `x` is not a number."),
        ("a\tb\nc\td", "Row 1, column 1: `a` is not a number."),
    ] {
        assert!(is_cells(text));
        assert_eq!(told(pasted(text, "k", OPEN)), expected, "{text}");
    }
    assert!(!["2.5\n", "1, 2", "[1,\n2]"].into_iter().any(is_cells));
}
