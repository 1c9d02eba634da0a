use super::families::blank;
use super::*;

impl Window {
    fn paste(&mut self, text: &str) {
        self.0.event(Event::Paste(text.into()));
        self.0.run_steps(3);
    }

    fn drop_file(&mut self, path: &Path, bytes: &[u8]) {
        fs::write(path, bytes).unwrap();
        let dropped = std::sync::Arc::new(Dropped(path.to_owned()));
        self.0.input_mut().dropped_files.push(dropped);
        self.0.run_steps(3);
    }

    fn constants(&self) -> Vec<String> {
        let rows = self.app().document.draft.constants.iter();
        rows.map(|row| row.join(" = ")).collect()
    }
}

#[test]
fn a_pasted_row_column_or_block_is_a_list_or_a_table() {
    let mut window = blank();
    window.click("Add constant");
    for (cells, list) in [
        ("1\t2\t3\r\n", "[1, 2, 3]"),
        ("0,5\n1,25\n", "[0.5, 1.25]"),
        ("1\t2\n3\t4\n", "[[1, 2], [3, 4]]"),
    ] {
        window.paste(cells);
        assert_eq!(window.constants(), [format!("k1 = {list}")]);
    }
    window.paste("1\n2\nmany\n4");
    assert!(window.has("Not pasted.") && window.constants() == ["k1 = [[1, 2], [3, 4]]"]);
    window.write("New constant or definition", "w = ");
    window.paste("1\n2\n3\n4\n5\n6\n7\n8\n9");
    assert!(window.has("Chart of w") && window.has("9 values, 1 to 9"));
    window.paste("cost\tcap\n1\t5\n2\t6\n");
    assert_eq!(window.constants()[2..], ["cost = [1, 2]", "cap = [5, 6]"]);
}

#[test]
fn a_dropped_csv_sets_its_lists_in_the_game_and_a_faulty_one_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("costs.CSV");
    let mut window = blank();
    window.write("Leader objective", "x*(sum(j in 1..2, w_j) - x)");
    window.write("Follower 1 objective", "y1*(x - y1)");
    window.click("Watch");
    window.drop_file(&path, "\u{feff}hour;w\n1;2,5\n2;3,5\n".as_bytes());
    assert!(window.has("w = 2.5, 3.5 (2 values)") && window.constants().is_empty());
    window.click("Use these values");
    assert!(!window.has("Save your changes"));
    assert!((window.finish().checked_value().unwrap() - 9.0).abs() < 1e-9);
    let stored = window.constants();
    window.drop_file(&path, b"w\n1\nlots\n");
    assert!(window.has("ow 3, column 1") && window.constants() == stored);
    window.click("Undo");
    assert!(window.constants().is_empty());
}

#[test]
fn undo_after_a_paste_with_a_header_goes_straight_back() {
    let mut window = Window::new();
    window.click("Edit game");
    window.write("Game name", "Mine");
    window.press(Key::Escape);
    window.0.event(Event::Paste("d\te\n1\t2\n3\t4\n".into()));
    window.0.run_steps(20);
    assert_eq!(window.constants().len(), 2);
    window.click("Undo");
    assert!(window.constants().is_empty() && window.app().document.draft.name == "Mine");
    window.click("Undo");
    assert!(!window.app().document.is_edited());
}

#[test]
fn the_preview_switches_the_decimal_mark_and_cancel_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("load.csv");
    let mut window = blank();
    let sheet = b"month;load\nJan;1.200\nFeb;980\nTotal;2.180\n";
    window.drop_file(&path, sheet);
    assert!(window.has("`1.200` may be 1.2 or 1200"));
    window.click("Cancel");
    assert!(window.constants().is_empty());
    window.drop_file(&path, sheet);
    window.click("Point: 1,234.5");
    assert!(window.has("load = 1.2, 980 (2 values)") && window.has("do not come to it"));
    window.click("Comma: 1.234,5");
    assert!(window.has("Row 4 is left out") && !window.has("do not come to it"));
    window.click("Use these values");
    assert_eq!(window.constants(), ["load = [1200, 980]"]);
}

#[test]
fn a_paste_that_leaves_cells_out_is_shown_first() {
    let mut window = blank();
    window.write("New constant or definition", "w = ");
    window.paste("\t2023\t2024\nNorth\t5\t6\nSouth\t7\t8\n");
    assert!(window.has("Row 1 is left out") && window.constants().is_empty());
    window.click("Use these values");
    assert_eq!(window.constants(), ["w = [[5, 6], [7, 8]]"]);
    assert!(!window.has("Write a name"));
}
