use super::*;
use crate::game::Game;

fn spec() -> GameSpec {
    let text = r#"(format: 2, name: "", constants: {"n": 2, "a": 9, "cost": [1, 2], "w": [[1], [2]]},
        leader: (variables: {"x_i for i in 1..n": (0, 1)}, objective: Minimize("sum(i in 1..n, cost_i*x_i + d_i)")))"#;
    Game::parse_draft(text).unwrap().0
}

fn shown(bytes: &[u8], which: Columns) -> String {
    match read(bytes, &spec(), which) {
        Ok(data) => {
            let lists = data
                .lists
                .iter()
                .map(|(name, value)| format!("{name} = {value}"));
            lists.chain(data.notes).collect::<Vec<_>>().join("; ")
        }
        Err(message) => message,
    }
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
    ] {
        assert_eq!(shown(text.as_bytes(), Columns::Named), expected);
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
        ("PK\x03\x04", "Save the sheet as CSV."),
        (" \n", "empty"),
    ] {
        let message = shown(text.as_bytes(), Columns::Named);
        assert!(message.contains(cause), "{text}: {message}");
    }
    assert!(shown(&vec![b'1'; LARGEST_FILE + 1], Columns::Named).contains("up to 4 MB"));
}

#[test]
fn what_is_left_out_or_left_behind_is_noted() {
    let text = b"firm,cost,a,size,x\nA,1,5,7,0\nB,2,,8,0\nC,3,,9,0\nTotal,6,5,24,0";
    assert_eq!(
        shown(text, Columns::Named),
        "cost = [1, 2, 3]; a = 5; Row 5 is a total, and is left out.; \
         `cost` now has 3 values, but `n` is still 2. Set n to 3 to use just those.; Not used: `size`, `x`."
    );
    assert!(
        shown(text, Columns::All).starts_with("cost = [1, 2, 3]; a = 5; size = [7, 8, 9]; Row 5")
    );
}

#[test]
fn pasted_cells_become_a_list_or_a_table() {
    let shown = |text| {
        pasted(text).map(|value| value.map_or_else(|message| message, |value| value.to_string()))
    };
    for (text, expected) in [
        ("1\t2,5\t3\r\n", "[1, 2.5, 3]"),
        ("cost\n1\n\n2\n", "[1, 2]"),
        ("cost\t1\t2", "[1, 2]"),
        ("1\t2\n3\t1,200.5", "[[1, 2], [3, 1200.5]]"),
        ("\tday\tnight\nA\t1\t2\nB\t3\t4", "[[1, 2], [3, 4]]"),
        (
            "1\t2\n3",
            "Row 2, column 2: The cell is empty, and a table needs all of its cells.",
        ),
        ("1\t2\n3\tx", "Row 2, column 2: `x` is not a number."),
    ] {
        assert_eq!(shown(text).as_deref(), Some(expected));
    }
    assert_eq!(
        [shown("2.5\n"), shown("1, 2"), shown("[1,\n2]")],
        [None, None, None]
    );
}
