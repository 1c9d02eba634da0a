//! Long work: outputs are checked before it, and Ctrl-C keeps what is done.
#![cfg(target_os = "linux")]

use std::iter::repeat_with;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

/// Its value is the same everywhere, which bounds show only on tiny boxes.
const UNPROVED: &str = r#"(format: 2, name: "Flat", leader: (
    variables: {"x_i for i in 1..6": (-50, 50)},
    objective: Maximize("sum(i in 1..5, sin(x_i*x_{i+1})^2 + cos(x_i*x_{i+1})^2)"),
))"#;
/// In hundredths of a second of computing: enough for many small runs.
const A_WHILE: u64 = 100;

fn start(folder: &Path, arguments: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ipso"));
    command
        .current_dir(folder)
        .args(arguments.split_whitespace());
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

/// Whether `child` has ended, and the hundredths of a second that it has computed, which no other load changes.
fn state(child: &Child) -> (bool, u64) {
    std::thread::sleep(Duration::from_millis(20));
    let stat = std::fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
    let fields: Vec<&str> = stat.split(' ').collect();
    (fields[2] == "Z", fields[13].parse().unwrap())
}

/// How much computing a whole command takes.
fn work_of(folder: &Path, arguments: &str) -> u64 {
    let mut child = start(folder, arguments);
    let (_, work) = repeat_with(|| state(&child))
        .find(|(has_ended, _)| *has_ended)
        .unwrap();
    child.wait().unwrap();
    work
}

/// The standard output and standard error of a command that gets Ctrl-C after so much `work`.
fn interrupted(folder: &Path, arguments: &str, work: u64) -> (String, String) {
    let child = start(folder, arguments);
    repeat_with(|| state(&child)).find(|&(has_ended, done)| has_ended || done >= work);
    let kill = format!("kill -INT {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130), "{output:?}");
    [output.stdout, output.stderr]
        .map(|bytes| String::from_utf8(bytes).unwrap())
        .into()
}

fn runs_done(message: &str) -> usize {
    let (_, rest) = message.split_once("partial: ").unwrap();
    rest.split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn a_sweep_keeps_its_finished_rows() {
    let folder = tempfile::tempdir().unwrap();
    let orders = "--order sequential --order simultaneous --order cooperative";
    let command =
        format!("sweep duopoly c=0:40:1000 {orders} --set precision=0 --table t.csv --table t.md");
    let (_, message) = interrupted(folder.path(), &command, A_WHILE);
    let read = |file| std::fs::read_to_string(folder.path().join(file)).unwrap();
    let table = read("t.csv");
    assert_eq!(table.matches(",equilibrium,").count(), runs_done(&message));
    assert_eq!(table.lines().count(), 1 + runs_done(&message));
    assert!(runs_done(&message) > 0 && read("t.md").contains("partial"));
}

#[test]
fn a_study_keeps_its_finished_rows() {
    let folder = tempfile::tempdir().unwrap();
    let command = "study example1 --seeds 100000 --csv /dev/stdout --table t.tex";
    let (rows, message) = interrupted(folder.path(), command, A_WHILE);
    assert!(runs_done(&message) > 0);
    assert_eq!(rows.lines().count(), 1 + runs_done(&message));
    let table = std::fs::read_to_string(folder.path().join("t.tex")).unwrap();
    assert!(table.contains("Partial"));
}

#[test]
fn a_search_tells_its_best_so_far() {
    let command = "solve duopoly --set precision=0 --set T2=1000000 --json";
    let (json, message) = interrupted(Path::new("."), command, A_WHILE);
    assert!(
        json.is_empty() && message.contains("best so far 1012"),
        "{message}"
    );
}

#[test]
fn a_proof_keeps_the_answer() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("g.ron"), UNPROVED).unwrap();
    let command = "solve g.ron --prove 1000000000 --json --save r.ipso";
    let search = work_of(folder.path(), "solve g.ron --save first.ipso");
    let (json, message) = interrupted(folder.path(), command, 3 * search + A_WHILE);
    let json: serde_json::Value = serde_json::from_str(&json).expect(&message);
    assert!(json["verdict"] == "equilibrium" && json["leader_proof"] == "searched");
    assert!(message.contains("partial") && folder.path().join("r.ipso").exists());
}

#[test]
fn an_output_that_cannot_be_written_is_found_before_the_work() {
    let folder = tempfile::tempdir().unwrap();
    let locked = folder.path().join("locked.csv");
    std::fs::write(&locked, "").unwrap();
    let mut permissions = locked.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&locked, permissions).unwrap();
    for command in [
        "solve none --save",
        "sweep none c=0:1:2 --table",
        "study none --seeds 2 --csv",
    ] {
        for (file, cause) in [("no/a.csv", "no folder"), ("locked.csv", "read-only")] {
            // The game is missing too, which would be found next.
            let output = start(folder.path(), &format!("{command} {file}"))
                .wait_with_output()
                .unwrap();
            let message = String::from_utf8(output.stderr).unwrap();
            assert!(message.contains(cause), "{command}: {message}");
        }
    }
}
