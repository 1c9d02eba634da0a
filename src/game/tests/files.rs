use crate::game::*;
use crate::testing::seeded;
use proptest::prelude::*;

const GAME: &str = r#"(
    format: 1,
    name: "Café €",
    constants: {"a": 12},
    leader: (
        variables: {"x": (-1, 12)},
        objective: Maximize("x*(a - x - y)"),
    ),
    followers: [
        (variables: {"y": (0, inf)}, objective: Maximize("y*(a - x - y)"), subject_to: ["y <= 5 + x"]),
    ],
    settings: (w_max: 0.4, newcomers: 5),
)
"#;

fn open(bytes: &[u8]) -> Result<Game, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mon jeu é.RON");
    std::fs::write(&path, bytes).unwrap();
    Game::open(path).map_err(|error| error.to_string())
}

fn error(from: &str, to: &str) -> String {
    assert!(GAME.contains(from));
    open(GAME.replacen(from, to, 1).as_bytes()).unwrap_err()
}

#[test]
fn every_preset_is_valid_and_has_a_story() {
    for preset in PRESETS {
        assert!(
            Game::parse(preset.text)
                .unwrap()
                .spec()
                .about
                .matches(". ")
                .count()
                >= 1,
            "{}",
            preset.key
        );
    }
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{GAME}");
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(GAME, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(GAME).0.into_owned(),
        GAME.replace('\n', "\r\n").into_bytes(),
        GAME.replace("    ", "\u{a0}")
            .replace("-1", "−1")
            .into_bytes(),
        format!("{GAME}// no last newline").into_bytes(),
    ] {
        assert_eq!(
            open(&bytes).unwrap().spec(),
            Game::parse(GAME).unwrap().spec()
        );
    }
}

#[test]
fn an_error_gives_the_file_line_and_column_and_shows_the_line() {
    let message = error("y <= 5 + x", "y <= 5 + X");
    let lines: Vec<&str> = message.lines().collect();
    assert!(
        lines[0].ends_with("mon jeu é.RON:10:99: Unknown name `X`. Did you mean `x`?"),
        "{message}"
    );
    assert_eq!(lines[1].find('X'), lines[2].find('^'));
}

#[test]
fn each_kind_of_mistake_is_located_and_its_fix_suggested() {
    for (from, to, expected) in [
        (
            "objective",
            "objectve",
            ":7:9: Unknown field `objectve`. Did you mean `objective`?",
        ),
        (
            "w_max",
            "wmax",
            ":12:16: Unknown setting `wmax`. Did you mean `w_max`?",
        ),
        ("newcomers", "Q", "Did you mean `newcomers`?"),
        (
            "Maximize",
            "Maximum",
            ":7:20: Unknown choice `Maximum`. Did you mean `Maximize`?",
        ),
        ("\"y\":", "\"x\":", ":10:23: The name `x` is a duplicate."),
        (
            "\"a\": 12",
            "\"a\": 12, \"a\": 3",
            ":4:27: The name `a` is a duplicate.",
        ),
        (
            "(-1, 12)",
            "(12, -1)",
            ":6:22: The bounds of `x` are reversed. Did you mean (-1, 12)?",
        ),
        ("(-1, 12)", "(NaN, 1)", "hold no number"),
        ("(-1, 12)", "(0, 1,5)", "not a comma"),
        (
            "x*(a - x - y)",
            "x*(a - x - y",
            ":7:32: This bracket is never closed.",
        ),
        (
            "12)}",
            "12)",
            ":6:20: This bracket is never closed. Add `}`",
        ),
        (
            "format: 1,",
            "format: 5, novel: 1,",
            ":2:13: This game is in format 5, newer",
        ),
        (
            "newcomers: 5",
            "swarm_size: 0",
            ":12:40: `swarm_size` must be a whole number from 1 to 10000, not 0.",
        ),
        ("newcomers: 5", "newcomers: -5", "not -5"),
        (
            "0.4",
            "NaN",
            ":12:23: `w_max` must be a number from 0 to 100, not NaN.",
        ),
        ("y <= 5 + x", "y + 5", "needs <=, >= or ="),
        ("\"a\": 12", "\"a\": 12, \"pi\": 3", "already has a meaning"),
    ] {
        let message = error(from, to);
        assert!(message.contains(expected), "{to}: {message}");
    }
}

#[test]
fn what_is_past_a_limit_is_refused() {
    let many =
        |count: usize, item: &dyn Fn(usize) -> String| (0..count).map(item).collect::<String>();
    let followers = many(2001, &|k| {
        format!(r#"(variables: {{"v{k}": (0, 1)}}, objective: Minimize("v{k}")),"#)
    });
    assert!(
        error("followers: [", &format!("followers: [{followers}"))
            .contains("2002 followers; the limit is 2000")
    );
    assert!(
        error(
            "{\"x\"",
            &format!("{{{}\"x\"", many(6000, &|k| format!("\"v{k}\": (0, 1),")))
        )
        .contains("the limit is 6000")
    );
    assert!(
        open(&vec![b' '; 4_000_001])
            .unwrap_err()
            .contains("limit of 4 MB")
    );
    assert!(
        open("(".repeat(1_000_000).as_bytes())
            .unwrap_err()
            .contains(":1:2: Expected a field")
    );
    assert!(open(b"").unwrap_err().contains("empty"));
    assert!(
        open(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
            .unwrap_err()
            .contains("not a text file")
    );
}

#[test]
fn an_infinite_bound_is_tightened_by_its_owners_constraints_only() {
    let highs = |game: Game| {
        game.variables()
            .iter()
            .map(|variable| variable.extent.high)
            .collect::<Vec<_>>()
    };
    assert_eq!(highs(Game::preset("example1").unwrap()), [40.0, 15.0, 20.0]);
    assert_eq!(highs(Game::preset("example3").unwrap()), [10.0; 9]);
    let limited_by_leader = GAME
        .replace(", subject_to: [\"y <= 5 + x\"]", "")
        .replace("\"x*(a - x - y)\"),", "\"x\"), subject_to: [\"y <= 1\"],");
    assert!(
        Game::parse(&limited_by_leader).unwrap().variables()[1]
            .extent
            .is_open()
    );
}

#[test]
fn followers_are_grouped_by_whom_they_name() {
    assert_eq!(
        Game::preset("example2").unwrap().groups(),
        [vec![0], vec![1]]
    );
    assert_eq!(Game::preset("market").unwrap().groups(), [vec![0, 1]]);
}

#[test]
fn saving_over_a_file_keeps_its_comments_by_their_fields() {
    let old = format!(
        "// Exercise 4\n{}/* the /* very */ end */",
        GAME.replace("    leader", "    // moves first\n    leader")
            .replace("12},", "12}, // demand")
    );
    let game = Game::parse(&old).unwrap().with_constant("a", 14.0).unwrap();
    let new = game.spec().to_text_over(&old);
    assert!(
        new.starts_with("// Exercise 4\n/* the /* very */ end */\n("),
        "{new}"
    );
    assert!(
        new.contains("    // demand\n    constants: {\"a\": 14},\n    // moves first\n    leader"),
        "{new}"
    );
    assert_eq!(Game::parse(&new).unwrap().spec(), game.spec());
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_saved_game_opens_as_it_was(name in any::<String>(), about in "(?s).{0,30}", value in -1e300..1e300, low in -1e9..0.0, c1 in 0.0..100.0) {
        let mut spec = Game::parse(GAME).unwrap().spec().clone();
        spec.players[1].name = name.clone();
        spec.name = name;
        spec.about = about;
        spec.constants.set("a", value);
        spec.players[0].variables[0].1[0] = Bound::Number(low);
        spec.settings.c1 = c1;
        spec.settings.method = Method::Paper;
        assert_eq!(open(spec.to_text().as_bytes()).unwrap().spec(), &spec);
    }

    #[test]
    fn a_damaged_file_gives_a_game_or_a_message(at in 0..GAME.len(), cut in 0..12usize, junk in "[(){}\\[\\]\",:/*r#\\\\é0-9a ]{0,4}") {
        let text = [&GAME[..GAME.floor_char_boundary(at)], &junk, &GAME[GAME.floor_char_boundary(at + cut)..]].concat();
        match Game::parse(&text) {
            Ok(game) => assert_eq!(Game::parse(&game.spec().to_text_over(&text)).unwrap().spec(), game.spec()),
            Err(error) => assert!(error.to_string().len() > 10),
        }
    }
}
