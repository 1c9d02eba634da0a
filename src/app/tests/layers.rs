//! The order of `app`'s modules, as `app/mod.rs` lists them.

use std::path::{Path, PathBuf};

fn sources(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries
            .flat_map(|entry| sources(&entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path.with_extension("rs")],
    }
}

#[test]
fn no_module_uses_one_of_a_later_group() {
    let app = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/app");
    let name = |line: &'static str| line.strip_prefix("mod ")?.strip_suffix(';');
    let groups = include_str!("../mod.rs")
        .split("\n\n")
        .filter(|group| group.starts_with("// "));
    let groups: Vec<Vec<&str>> = groups
        .map(|group| group.lines().filter_map(name).collect())
        .collect();
    assert!(groups.len() > 5);
    for (rank, group) in groups.iter().enumerate() {
        for file in group.iter().flat_map(|module| sources(&app.join(module))) {
            let text = std::fs::read_to_string(&file).unwrap();
            let depth = file.strip_prefix(&app).unwrap().iter().count()
                - usize::from(file.ends_with("mod.rs"));
            for later in groups[rank + 1..].concat() {
                for path in [
                    format!("crate::app::{later}"),
                    format!("use {}{later}", "super::".repeat(depth)),
                ] {
                    let is_used = [format!("{path}:"), format!("{path};")]
                        .iter()
                        .any(|it| text.contains(it));
                    assert!(!is_used, "{} uses {later}", file.display());
                }
            }
        }
    }
}
