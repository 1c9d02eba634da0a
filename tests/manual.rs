//! The manual: the tutorial's commands run and print what it says, and every link leads somewhere.

use std::path::{Path, PathBuf};
use std::process::Command;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The words of a shell command, in which double quotes hold spaces and a backslash continues the line.
fn words(command: &str) -> Vec<String> {
    let command = command.replace("\\\n", " ");
    let split = |(index, part): (usize, &str)| match index % 2 {
        0 => part.split_whitespace().map(String::from).collect(),
        _ => vec![part.to_owned()],
    };
    command.split('"').enumerate().flat_map(split).collect()
}

#[test]
fn the_tutorials_commands_print_and_write_what_it_says() {
    let tutorial = std::fs::read_to_string(root().join("docs/tutorial.md")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let mut printed = String::new();
    for block in tutorial.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("ron", game) => std::fs::write(folder.path().join("firms.ron"), game).unwrap(),
            ("sh", command) => {
                let mut ipso = Command::new(env!("CARGO_BIN_EXE_ipso"));
                ipso.args(&words(command)[1..]).current_dir(&folder);
                let output = ipso.output().unwrap();
                assert!(output.status.success(), "{command}: {output:?}");
                printed = String::from_utf8(output.stdout).unwrap();
            }
            (_, lines) => assert!(lines.lines().all(|it| printed.contains(it)), "{printed}"),
        }
    }
    let table = std::fs::read_to_string(folder.path().join("cost.tex")).unwrap();
    assert!(table.contains("10 & Leader first & 45 & 22.5 & 1012.5 & 506.25 & 32.5"));
    assert!(table.contains(r"55 & All at once & 0\ensuremath{^\dagger} & 45"));
    let figure = std::fs::read(folder.path().join("cost.pdf")).unwrap();
    assert!(figure.starts_with(b"%PDF"));
}

#[cfg(unix)]
#[test]
fn the_python_script_prints_what_its_comment_says() {
    let page = std::fs::read_to_string(root().join("docs/command-line.md")).unwrap();
    let script = page
        .split("```")
        .find_map(|it| it.strip_prefix("python"))
        .unwrap();
    let (_, promised) = script.rsplit_once("# ").unwrap();
    let folder = Path::new(env!("CARGO_BIN_EXE_ipso")).parent().unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let mut python = Command::new("python3");
    python.args(["-c", script]).env("PATH", path);
    let output = python.current_dir(root().join("presets")).output();
    let output = output.expect("this test needs python3");
    assert_eq!(
        String::from_utf8_lossy(&output.stdout),
        promised,
        "{output:?}"
    );
}

/// A heading as a link names it.
fn anchor(heading: &str) -> String {
    let is_kept = |sign: &char| sign.is_alphanumeric() || " -_".contains(*sign);
    let kept: String = heading.chars().filter(is_kept).collect();
    kept.trim().to_lowercase().replace(' ', "-")
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let docs = std::fs::read_dir(root().join("docs")).unwrap();
    let others = ["README.md", "tools/README.md", "tests/formats/README.md"];
    let mut pages: Vec<PathBuf> = docs.map(|entry| entry.unwrap().path()).collect();
    pages.retain(|page| page.is_file());
    pages.extend(others.map(|page| root().join(page)));
    let mut broken = Vec::new();
    for page in pages {
        let text = std::fs::read_to_string(&page).unwrap();
        // Every other stretch between backticks is code.
        let prose: String = text.split('`').step_by(2).collect();
        let links = prose.split("](").skip(1);
        for link in links.filter_map(|rest| Some(rest.split_once(')')?.0)) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => page.clone(),
                _ => page.with_file_name(file),
            };
            let has_heading = |text: String| {
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                headings.any(|line| anchor(line) == heading)
            };
            let is_there = match heading {
                "" => target.exists() || link.starts_with("http"),
                _ => std::fs::read_to_string(target).is_ok_and(has_heading),
            };
            broken.extend((!is_there).then(|| format!("{}: {link}", page.display())));
        }
    }
    assert_eq!(broken, [""; 0]);
}
