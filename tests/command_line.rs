//! The `ipso` command, as scripts use it.

use serde_json::Value;
use std::path::Path;
use std::process::Command;

/// The exit code, standard output and standard error of `ipso` in `folder`, with no display.
fn ipso(folder: &Path, arguments: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ipso"));
    command
        .current_dir(folder)
        .args(arguments.split_whitespace())
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY");
    let output = command.output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn tests() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests"))
}

fn json(arguments: &str) -> Value {
    let mut json: Value =
        serde_json::from_str(&ipso(tests(), &format!("solve --json {arguments}")).1).unwrap();
    assert!(json["seconds"].take().is_f64());
    json
}

#[test]
fn the_json_has_its_released_fields() {
    let json = json("market --seed 4 --set a=25 --set w_max=0.4");
    assert_eq!(
        [&json["game"], &json["method"], &json["verdict"]],
        ["Market", "refined", "equilibrium"]
    );
    assert!(json["seed"] == 4 && json["settings"]["w_max"] == 0.4 && json["iterations"].is_u64());
    assert!(json["evaluations"]["followers"].as_u64() > json["evaluations"]["leader"].as_u64());
    let solution = &json["solutions"][0];
    assert_eq!(
        solution["variables"].to_string(),
        r#"{"Q":12.0,"q1":4.0,"q2":4.0}"#
    );
    assert!(
        solution["leader_value"] == 48.0
            && solution["follower_values"][1] == 16.0
            && solution["regrets"][0] == 0.0
            && solution["violation"] == 0.0
    );
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    for game in [
        "example3",
        "games/cases/shared-capacity.ron",
        "games/hard/ridge.ron",
        "example2 --method genetic --set T2=10",
        "example2 --method differential --set T2=10",
        "example2 --method paper --set leader_iterations=3",
    ] {
        let one = json(&format!("{game} --threads 1"));
        assert!(
            [2, 5]
                .iter()
                .all(|threads| json(&format!("{game} --threads {threads}")) == one),
            "{game}"
        );
    }
}

#[test]
fn the_exit_code_tells_an_equilibrium_from_another_verdict() {
    let (code, table, _) = ipso(tests(), "solve example2");
    assert!(
        code == 0
            && table.contains("x1 = 7, x2 = 3, x3 = 12, x4 = 18")
            && table.contains("set aside"),
        "{table}"
    );
    assert!(
        table
            .lines()
            .any(|line| line.starts_with("Swarm 6") && line.ends_with(" → polished 6600")),
        "{table}"
    );
    assert_eq!(ipso(tests(), "solve games/cases/none-chase.ron").0, 1);
}

#[test]
fn bad_input_exits_2_with_its_cause_on_standard_error() {
    for (arguments, cause) in [
        ("solve exampel1", "Did you mean `example1`?"),
        ("solve games", "folder"),
        (
            "solve example1 --set newcomer=3",
            "Did you mean `newcomers`?",
        ),
        ("solve example1 --set swarm_size=0", "from 1 to 10000"),
        ("solve example1 --set c1=1,5", "comma"),
        ("solve example1 --set c1", "NAME=VALUE"),
        (
            "solve example1 --method best",
            "paper, swarms, refined, genetic, differential, pso or cmaes",
        ),
        (
            "solve formats/game-1.ron --save formats/game-1.ron",
            "the file being read",
        ),
        ("study example1 --seeds 0", "from 1 to"),
        (
            "study example1 --seeds 2 --csv nowhere/rows.csv",
            "no folder",
        ),
        (
            "study example1 --seeds 2 --table table.xls",
            ".csv, .md or .tex",
        ),
        (
            "study example1 --seeds 2 --vary Q=0,5 --baseline best",
            "Q = 0; Q = 5",
        ),
        (
            "study example1 market --seeds 2 --vary a=1,2",
            "example1: `a` is not a setting",
        ),
        (
            "study market --seeds 2 --contender a=1",
            "all contenders share",
        ),
        (
            "study market --seeds 2 --contender A:Q=1 --contender A:Q=2",
            "Two contenders",
        ),
        (
            "export formats/run-1.ipso out.pdf --size 8",
            "from 4 to 211 cm",
        ),
        ("export formats/game-1.ron out.csv", "not a saved run"),
        ("export formats/run-1.ipso nowhere/out.csv", "Cannot write"),
    ] {
        let (code, output, error) = ipso(tests(), arguments);
        assert!(
            code == 2 && output.is_empty() && error.contains(cause),
            "{arguments}: {error}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_display_it_points_to_solve() {
    let (code, _, error) = ipso(tests(), "");
    assert!(code == 2 && error.contains("ipso solve"), "{error}");
}

#[test]
fn a_study_writes_one_row_a_run_under_a_header() {
    let (code, text, _) = ipso(
        tests(),
        "study market --seeds 2 --vary a=7,13 --vary newcomers=0,10",
    );
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    let column = |name| {
        rows[1..]
            .iter()
            .map(|row| row[rows[0].iter().position(|known| *known == name).unwrap()])
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(
        (code, column("seed"), column("newcomers")),
        (0, "1 2 1 2 1 2 1 2".into(), "0 0 10 10 0 0 10 10".into())
    );
    assert_eq!(
        (column("a"), column("leader_value")),
        ("7 7 7 7 13 13 13 13".into(), "3 3 3 3 12 12 12 12".into())
    );
}

#[test]
fn a_saved_run_exports_the_json_that_solve_printed() {
    let folder = tempfile::tempdir().unwrap();
    let printed = ipso(folder.path(), "solve toll --json --save run").1;
    assert_eq!(ipso(folder.path(), "export run out.json").0, 0);
    assert_eq!(
        std::fs::read_to_string(folder.path().join("out.json")).unwrap(),
        printed
    );
}

#[test]
fn the_samples_of_each_released_format_still_open() {
    let game = json("formats/game-1.ron");
    assert!(game["solutions"][0]["leader_value"] == 12.0 && game["settings"]["newcomers"] == 5);
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(
        tests().join("formats/run-1.ipso"),
        folder.path().join("run"),
    )
    .unwrap();
    assert_eq!(
        ipso(folder.path(), "export run out.csv --what particles").0,
        0
    );
    assert_eq!(
        std::fs::read_to_string(folder.path().join("out.csv"))
            .unwrap()
            .lines()
            .count(),
        1 + 2 * 6 + 2 * 5
    );
    std::fs::copy(
        tests().join("formats/run-2.ipso"),
        folder.path().join("run"),
    )
    .unwrap();
    assert_eq!(
        ipso(folder.path(), "export run out.csv --what particles").0,
        0
    );
    assert_eq!(
        std::fs::read_to_string(folder.path().join("out.csv"))
            .unwrap()
            .lines()
            .count(),
        1 + 4 * 7
    );
    assert_eq!(ipso(folder.path(), "export run out.json").0, 0);
    let result: Value =
        serde_json::from_slice(&std::fs::read(folder.path().join("out.json")).unwrap()).unwrap();
    assert!(result["solutions"][0]["leader_value"] == 12.0 && result["proof"] == "proved");
}

#[test]
fn a_saved_run_of_several_leaders_keeps_its_turns_and_its_cycle() {
    let export = |arguments: &str| {
        ipso(
            tests(),
            &format!("export formats/run-3.ipso /dev/stdout {arguments}"),
        )
        .1
    };
    let result: Value = serde_json::from_str(&export("--format json")).unwrap();
    assert!(result["verdict"] == "none_found" && result["cycle"][3].is_array());
    assert!(export("--format svg --what turns").contains("local turns"));
    assert!(export("--format svg --what diagram").contains("the cycle"));
}

#[test]
fn a_sweep_has_a_row_for_each_value_and_names_what_it_refuses() {
    let (code, table, _) = ipso(tests(), "sweep cournot n=1:3:5");
    let rows: Vec<&str> = table.lines().collect();
    assert!(code == 0 && rows.len() == 4, "{table}");
    assert!(
        rows[0]
            .starts_with("n,order,verdict,proof,leader_proof,at_bounds,q_1,q_2,q_3,Firm 1 payoff,")
    );
    assert!(
        rows[2].starts_with("2,simultaneous,equilibrium,proved,proved,,30,30,,900,900,,60,40,")
    );
    for (arguments, cause) in [
        ("sweep duopoly c=0:1", "NAME=FROM:TO:COUNT"),
        ("sweep duopoly k=0:1:2", "no constant `k`"),
        ("sweep duopoly c=0:1:0", "from 1 to 1000"),
        ("sweep duopoly a=-5:5:3", "With a = -5"),
        ("sweep makers c=0:1:2 --method paper", "several leaders"),
        ("study makers --seeds 2", "several leaders"),
    ] {
        let (code, _, message) = ipso(tests(), arguments);
        assert!(
            code == 2 && message.contains(cause),
            "{arguments}: {message}"
        );
    }
}

#[test]
fn the_check_refuses_a_fraction_of_a_plant() {
    let (code, report, _) = ipso(
        tests(),
        "check games/integers/plants.ron plants=2.5 Q=60 q=16",
    );
    assert!(
        code == 1 && report.contains("plants takes only whole values, and 2.5 is none"),
        "{report}"
    );
}

#[test]
fn the_released_columns_of_a_study_keep_their_places() {
    let released = "game,seed,method,w_max,w_min,c1,c2,newcomers,swarm_size,follower_iterations,leader_iterations,\
                    precision,verdict,leader_value,swarm_value,success,swarm_success,evaluations_to_best,solutions,\
                    iterations,leader_evaluations,follower_evaluations,seconds,a,c,Q,q1,q2,";
    let text = ipso(tests(), "study market --seeds 1").1;
    assert!(text.starts_with(released), "{text}");
}

#[test]
fn settings_go_by_their_symbols() {
    let settings = json("example1 --set M=7 --set Q=3 --set T1=50 --set T2=4")["settings"].take();
    let names = [
        "swarm_size",
        "newcomers",
        "follower_iterations",
        "leader_iterations",
    ];
    assert_eq!(
        names.map(|name| settings[name].as_u64().unwrap()),
        [7, 3, 50, 4]
    );
}

#[test]
fn a_study_of_several_games_writes_one_table_in_three_notations() {
    let folder = tempfile::tempdir().unwrap();
    let (code, output, _) = ipso(
        folder.path(),
        "study example1 market --seeds 9 --contender Hasty:T2=1,M=2,Q=0 --contender refined --baseline refined \
         --csv rows.csv --table t.csv --table t.md --table t.tex",
    );
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(
        (code, output.len(), read("rows.csv").lines().count()),
        (0, 0, 1 + 2 * 2 * 9)
    );
    let lines: Vec<String> = read("t.csv").lines().map(String::from).collect();
    assert!(
        lines[1].starts_with("Example 1,Hasty,Refined,150,9,")
            && lines[1].contains(",worse,0.00390625,"),
        "{lines:?}"
    );
    assert!(
        lines[4].starts_with("Market,Refined,Refined,12,9,1,")
            && lines[4].contains(",,,,,,,proved optimum,0,sequential,a = 13; "),
        "{lines:?}"
    );
    assert!(
        read("t.md").contains("| Market, a = 13, c = 1 (maximise; proved optimum 12) | Hasty |")
            && read("t.tex").contains("\nHasty & ")
    );
}

#[cfg(unix)]
#[test]
fn standard_output_can_be_named_as_a_file() {
    let (code, rows, _) = ipso(tests(), "study market --seeds 2 --csv /dev/stdout");
    assert_eq!((code, rows.lines().count()), (0, 3));
    assert!(
        ipso(tests(), "export formats/run-1.ipso /dev/fd/1 --format svg")
            .1
            .starts_with("<svg")
    );

    // Where it leads to a file, that file is added to and not replaced; and a run is alone in it.
    let folder = tempfile::tempdir().unwrap();
    let shell = r#""$0" solve market --save /dev/stdout > run && (echo first && "$0" export run /dev/stdout --format csv) > out"#;
    let done = Command::new("sh")
        .current_dir(&folder)
        .args(["-c", shell, env!("CARGO_BIN_EXE_ipso")])
        .output()
        .unwrap();
    assert!(
        done.status.success()
            && String::from_utf8(done.stderr)
                .unwrap()
                .contains("Equilibrium")
    );
    assert!(
        std::fs::read_to_string(folder.path().join("out"))
            .unwrap()
            .starts_with("first\niteration,best")
    );
}

#[test]
fn each_rival_solves_the_papers_examples() {
    for method in ["genetic", "differential"] {
        for (game, best) in [
            ("example1", 150.0),
            ("example2", 6600.0),
            ("example3", 9.564445),
        ] {
            let json = json(&format!("{game} --method {method}"));
            let value = json["solutions"][0]["leader_value"].as_f64().unwrap();
            assert!(
                json["method"] == method && json["verdict"] == "equilibrium",
                "{json}"
            );
            assert!(
                (value / best - 1.0).abs() < 1e-6,
                "{method} on {game}: {value}"
            );
        }
    }
}

#[test]
fn every_method_spends_an_equal_budget_in_full() {
    let folder = tempfile::tempdir().unwrap();
    let methods = "--vary method=refined,paper,genetic,differential";
    ipso(
        folder.path(),
        &format!(
            "study himmelblau --seeds 2 --evaluations 9600 {methods} --vary Q=0,10 --table t.csv"
        ),
    );
    let mut table = csv::Reader::from_path(folder.path().join("t.csv")).unwrap();
    let column = table
        .headers()
        .unwrap()
        .iter()
        .position(|name| name == "evaluations_spent")
        .unwrap();
    assert_eq!(
        table
            .records()
            .map(|row| row.unwrap()[column].to_owned())
            .collect::<Vec<_>>(),
        ["9600"; 8]
    );
}

#[test]
fn a_needle_that_the_swarms_miss_is_found_by_the_proof() {
    let result = json("needle");
    assert_eq!(
        (result["verdict"].as_str(), result["proof"].as_str()),
        (Some("equilibrium"), Some("proved"))
    );
    let site = ["u", "v"].map(|name| result["solutions"][0]["variables"][name].as_f64().unwrap());
    assert!(
        (site[0] - 8.2).abs() < 1e-4 && (site[1] - 7.4).abs() < 1e-4,
        "{site:?}"
    );

    let rows = ipso(tests(), "study example1 --seeds 1").1;
    assert!(
        rows.contains(",contender,proof,leader_bound,") && rows.contains(",Refined,proved,150.")
    );
}

#[test]
fn check_judges_a_point_from_anywhere() {
    let (code, text, _) = ipso(tests(), "check example1 x=7.5, y1=4, y2=5");
    assert!(
        code == 0
            && text.starts_with("Equilibrium: proved.")
            && text.contains("no move gives the leader a value above 150.0")
    );
    let (code, text, _) = ipso(tests(), "check example1 x=5 y1=4 y2=7");
    assert!(
        code == 1 && text.contains("Follower 2 gains 4 by moving to 5."),
        "{text}"
    );
    let (code, text, _) = ipso(
        tests(),
        "check games/cases/market-2.ron a=25 Q=12 q1=4 q2=4 --json",
    );
    assert!(code == 0 && serde_json::from_str::<Value>(&text).unwrap()["proof"] == "proved");
    let (code, text, _) = ipso(tests(), "check games/cases/partly-undefined.ron x=1 y=-1");
    assert!(code == 1 && text.contains("no value"));
    for (arguments, cause) in [
        ("x=1 y1=1", "No value is given for y2."),
        ("x=1 y1=1 y3=1", "no variable or constant `y3`"),
        ("x=1 x=2", "twice"),
        ("x=inf y1=1 y2=1", "finite"),
        ("x", "NAME=VALUE"),
    ] {
        let (code, _, error) = ipso(tests(), &format!("check example1 {arguments}"));
        assert!(code == 2 && error.contains(cause), "{error}");
    }
}

#[test]
fn definitions_are_in_the_result_the_check_the_json_and_the_study() {
    let named = r#"{"price":3.0,"demand":10.0,"consumer_surplus":50.0}"#;
    assert_eq!(
        json("market")["solutions"][0]["definitions"].to_string(),
        named
    );
    for command in ["solve market", "check market Q=6 q1=2 q2=2"] {
        assert!(ipso(tests(), command).1.contains("consumer_surplus = 50"));
    }
    let rows = ipso(tests(), "study market --seeds 1").1;
    assert!(rows.contains(
        ",price,demand,consumer_surplus,neighbours,speed_limit,run.follower_iterations\n"
    ));
    assert!(rows.contains(",3,10,50,0,0,"));
}

#[test]
fn a_data_file_sets_the_lists_that_its_headers_name() {
    let folder = tempfile::tempdir().unwrap();
    let game = r#"(format: 2, name: "", constants: {"n": 3}, leader: (variables: {"x": (0, 9)},
        objective: Minimize("sum(i in 1..n, (x - d_i)^2)")))"#;
    std::fs::write(folder.path().join("mean.ron"), game).unwrap();
    std::fs::write(
        folder.path().join("d.csv"),
        "Sales\nday;d\nMon;1,5\nTue;4,5\n",
    )
    .unwrap();
    let run = |arguments: &str| ipso(folder.path(), arguments);
    assert!(
        run("solve mean.ron --data d.csv --set n=2 --save r.ipso")
            .1
            .contains("4.5")
    );
    let told = "d.csv: d = 1.5, 4.5 (2 values)\nd.csv: Row 1 is left out: `Sales`.\n";
    assert!(
        run("solve mean.ron --data d.csv --set n=2")
            .2
            .starts_with(told)
    );
    std::fs::write(folder.path().join("e.csv"), "d\n1.500\n200\n7\n").unwrap();
    let (code, _, refusal) = run("solve mean.ron --data e.csv");
    assert!(code == 2 && refusal.contains("`1.500`") && refusal.contains("--decimal comma"));
    let (_, _, told) = run("solve mean.ron --data e.csv --decimal comma");
    assert_eq!(told, "e.csv: d = 1500, 200, 7 (3 values)\n");
    assert!(run("check mean.ron x=3 n=2 --data d.csv").1.contains("4.5"));
    assert!(
        run("solve mean.ron --data d.csv")
            .2
            .contains("has only 2 values")
    );
    assert!(
        run("solve mean.ron --data d.csv --set n=2 --save d.csv")
            .2
            .contains("being read")
    );
    std::fs::remove_file(folder.path().join("d.csv")).unwrap();
    assert_eq!(run("export r.ipso r.json").0, 0);
}

#[test]
fn the_report_credits_a_local_search_with_the_leaders_recourse() {
    let folder = tempfile::tempdir().unwrap();
    let game = r#"(format: 1, name: "",
        leader: (variables: {"p": (0, 10), "buy": (0, 10)}, objective: Maximize("p*q - 2*buy"), subject_to: ["buy = q"]),
        followers: [(variables: {"q": (0, 10)}, objective: Maximize("(10 - p)*q - q^2/2"))])"#;
    std::fs::write(folder.path().join("shop.ron"), game).unwrap();
    let credit = "A local search, not the swarm, sets buy once";
    let (_, refined, _) = ipso(folder.path(), "solve shop.ron");
    assert!(
        refined.contains(credit) && refined.contains("p = 6, buy = 4"),
        "{refined}"
    );
    let (_, paper, _) = ipso(folder.path(), "solve shop.ron --method paper --set T2=2");
    assert!(!paper.contains(credit), "{paper}");
}

#[test]
fn a_saved_run_of_swarms_keeps_its_followers_swarms() {
    let export = |arguments: &str| {
        ipso(
            tests(),
            &format!("export formats/run-4.ipso /dev/stdout {arguments}"),
        )
        .1
    };
    let result: Value = serde_json::from_str(&export("--format json")).unwrap();
    assert!(result["method"] == "swarms" && result["follower_iterations"].as_f64() > Some(20.0));
    assert!(export("--format svg --what followers").contains("Follower 2 replies 5"));
}

#[test]
fn swarms_is_set_beside_the_exact_answer() {
    let (code, text, _) = ipso(tests(), "solve example2 --method swarms");
    assert!(
        code == 0 && text.contains("the proved best is 6600, by Refined."),
        "{text}"
    );
}

#[test]
fn reproduce_writes_the_papers_tables_beside_fresh_runs() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(ipso(folder.path(), "reproduce out").0, 0);
    let read = |name: &str| std::fs::read(folder.path().join("out").join(name)).unwrap();
    let markdown = String::from_utf8(read("tables.md")).unwrap();
    for part in ["Table 4", "151.022", "Swarms", "Refined"] {
        assert!(markdown.contains(part), "{part}");
    }
    assert!(read("figure3.pdf").starts_with(b"%PDF") && read("tables.tex").starts_with(b"%"));
    assert!(read("tables.csv").split(|&byte| byte == b'\n').count() > 45);
}

#[test]
fn a_sweep_of_two_constants_has_a_row_for_each_pair_and_order() {
    let sweep = |arguments: &str| ipso(tests(), &format!("sweep duopoly c=0:20:2 {arguments}"));
    let (code, table, _) = sweep("d=20:80:3 --order sequential --order simultaneous");
    let rows: Vec<&str> = table.lines().collect();
    assert!(code == 0 && rows.len() == 1 + 2 * 3 * 2, "{table}");
    assert!(rows[0].starts_with("c,d,order,verdict,proof,leader_proof,at_bounds,q1,q2,"));
    assert!(rows[1].starts_with("0,20,sequential,equilibrium,proved,proved,,60,10,"));
    // At a cost of 80 the second firm stays out, and the first is a monopoly.
    assert!(rows[12].starts_with("20,80,simultaneous,equilibrium,proved,proved,q2,40,0,"));
    for (second, cause) in [("c=1:2:2", "twice"), ("d=0:1:101", "1 to 100")] {
        let (code, _, message) = sweep(second);
        assert!(code == 2 && message.contains(cause), "{message}");
    }
}
