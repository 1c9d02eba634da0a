use super::*;
use crate::figure::Palette;
use crate::game::{Game, PRESETS, Settings};
use crate::run::{Batch, Label, Recipe, SharedGame, Study, Table, Wake};
use crate::solver::Executor;
use crate::testing::{recipe, wait_until};

const HOSTILE: &str = "=1+1 <b>&'";

fn run() -> Run {
    let text = PRESETS[1]
        .text
        .replace("Example 2", HOSTILE)
        .replace("variables: {\"y11", "name: \"@SUM(A1)\", variables: {\"y11");
    let settings = Settings {
        leader_iterations: 3,
        ..Settings::default()
    };
    Run::record(
        Recipe::new(SharedGame::new(Game::parse(&text).unwrap()), settings, 1),
        &Executor::new(true),
    )
    .unwrap()
}

fn exported(run: &Run, subject: Subject, ending: &str) -> Result<Vec<u8>, ExportError> {
    exported_on(
        run,
        subject,
        ending,
        Page::slide(Palette { is_dark: false }),
    )
}

fn exported_on(
    run: &Run,
    subject: Subject,
    ending: &str,
    page: Page,
) -> Result<Vec<u8>, ExportError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("out.{ending}"));
    export(
        run,
        subject,
        &path,
        Format::of(&path)?,
        page,
        &mut |_, _| {},
    )
    .map(|()| std::fs::read(path).unwrap())
}

fn rows(run: &Run, subject: Subject) -> Vec<csv::StringRecord> {
    let bytes = exported(run, subject, "CSV").unwrap();
    csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(&bytes[..])
        .records()
        .map(Result::unwrap)
        .collect()
}

#[test]
fn tables_hold_exact_numbers_and_never_a_formula() {
    let run = run();
    let curves = rows(&run, Subject::CURVES);
    let particles = rows(&run, Subject::Particles);
    let solutions = rows(&run, Subject::Solutions);
    assert_eq!((curves.len(), particles.len()), (1 + 3, 1 + 3 * 40));
    assert_eq!(curves[3][1].parse().ok(), run.curve[2].best);
    assert_eq!(
        (&solutions[1][0], &solutions[1][4]),
        (&*format!("'{HOSTILE}"), "-54")
    );
    assert!(
        solutions[0]
            .iter()
            .any(|column| column == "'@SUM(A1) regret")
    );
}

#[test]
fn every_plot_is_a_well_formed_svg_in_which_names_stay_text() {
    let run = run();
    for &subject in Subject::value_variants()
        .iter()
        .filter(|subject| **subject != Subject::Solutions)
    {
        let svg = match exported(&run, subject, "svg") {
            // This game has one leader, no family of variables and no constant.
            Err(ExportError::NothingToPlot("bars" | "turns" | "statics")) => continue,
            svg => svg.unwrap(),
        };
        let text = String::from_utf8(svg).unwrap();
        let document = resvg::usvg::roxmltree::Document::parse(&text).unwrap();
        let words: Vec<&str> = document
            .descendants()
            .filter(|node| node.has_tag_name("text"))
            .filter_map(|node| node.text())
            .collect();
        // A picture's data can spell anything.
        let mut values = document
            .descendants()
            .flat_map(|node| node.attributes())
            .filter(|it| it.name() != "href");
        assert!(
            values.all(|it| !it.value().contains("NaN")) && !words.concat().contains("NaN"),
            "{subject:?}"
        );
        assert!(words.len() > 6 && !text.contains("<b>"), "{subject:?}");
        if subject == Subject::CURVES {
            assert!(
                words[0].starts_with(HOSTILE)
                    && ["iteration (√ scale)", "payoff", "off-line"]
                        .iter()
                        .all(|word| words.contains(word))
            );
        }
    }
}

#[test]
fn a_png_has_its_title_drawn_and_a_gif_moves() {
    let run = run();
    let png =
        resvg::tiny_skia::Pixmap::decode_png(&exported(&run, Subject::CURVES, "png").unwrap())
            .unwrap();
    assert_eq!((png.width(), png.height()), (1920, 1080));
    assert!(
        png.pixels()[..1920 * 90]
            .iter()
            .filter(|pixel| pixel.red() < 100)
            .count()
            > 1000
    );
    let bytes = exported(&run, Subject::SWARM, "gif").unwrap();
    let frames: Vec<_> = gif::Decoder::new(&bytes[..])
        .unwrap()
        .into_iter()
        .map(Result::unwrap)
        .collect();
    assert!(frames.len() == 13 && frames[4].buffer != frames[5].buffer);
}

#[test]
fn a_gif_tells_its_progress_and_is_not_drawn_for_a_missing_folder() {
    let run = run();
    let folder = tempfile::tempdir().unwrap();
    let page = column(false);
    let reports = |file: &str| {
        let mut reports = Vec::new();
        let path = folder.path().join(file);
        let mut report = |done, all| reports.push((done, all));
        let result = export(&run, Subject::SWARM, &path, Format::Gif, page, &mut report);
        (result.is_ok(), reports)
    };
    assert_eq!(reports("none/a.gif"), (false, Vec::new()));
    let (is_written, told) = reports("a.gif");
    assert!(is_written && told.is_sorted());
    assert_eq!([told[0], told[told.len() - 1]], [(0, 13), (13, 13)]);
}

#[test]
fn an_unknown_ending_lists_the_known_ones() {
    assert!(
        exported(&run(), Subject::CURVES, "eps")
            .unwrap_err()
            .to_string()
            .contains(".csv, .json, .svg, .pdf, .png or .gif")
    );
}

#[test]
fn no_cell_is_a_formula_wherever_a_spreadsheet_splits() {
    for name in [
        "a;=1+1",
        "a; @x;-1",
        "a;\"=1+1\"",
        "a\t+1",
        "a\n=1",
        "\t=1",
        ";;=1",
        "a,;=1",
    ] {
        let mut bytes = Vec::new();
        tables::write_to(&mut bytes, [vec!["first".into(), tables::text(name)]]).unwrap();
        for delimiter in *b",;\t" {
            let mut reader = csv::ReaderBuilder::new()
                .has_headers(false)
                .flexible(true)
                .delimiter(delimiter)
                .from_reader(&bytes[..]);
            for row in reader.records().map(Result::unwrap) {
                assert!(
                    row.iter()
                        .all(|cell| !cell.trim_start().starts_with(['=', '+', '-', '@'])),
                    "{name}: {row:?}"
                );
            }
        }
    }
    assert_eq!(
        ["a;=1+1", "Cost; a-b, c"].map(tables::text),
        ["a;'=1+1", "Cost; a-b, c"]
    );
}

fn column(is_dark: bool) -> Page {
    Page {
        size: "8x6cm".parse().ok(),
        palette: Palette { is_dark },
        has_title: false,
    }
}

#[test]
fn a_figure_8_cm_wide_has_type_of_8_points_and_keeps_its_size_and_theme() {
    let run = run();
    let text = String::from_utf8(exported_on(&run, Subject::CURVES, "svg", column(false)).unwrap())
        .unwrap();
    let document = resvg::usvg::roxmltree::Document::parse(&text).unwrap();
    let root = document.root_element();
    assert_eq!(
        [root.attribute("width"), root.attribute("height")],
        [Some("80.00mm"), Some("60.00mm")]
    );
    let units: f32 = root
        .attribute("viewBox")
        .unwrap()
        .split(' ')
        .nth(2)
        .unwrap()
        .parse()
        .unwrap();
    let sizes = document
        .descendants()
        .filter_map(|node| node.attribute("font-size")?.parse::<f32>().ok());
    let least_points = sizes.reduce(f32::min).unwrap() * 8.0 / 2.54 * 72.0 / units;
    assert!(
        (7.9..8.1).contains(&least_points) && !text.contains("progress"),
        "{least_points}"
    );

    let bytes = exported_on(&run, Subject::CURVES, "png", column(true)).unwrap();
    let png = resvg::tiny_skia::Pixmap::decode_png(&bytes).unwrap();
    assert_eq!(
        (png.width(), png.height(), &bytes[37..45]),
        (945, 709, &b"pHYs\0\0\x2e\x23"[..])
    );
    assert!(png.pixels()[2000].red() < 60);
}

#[test]
fn a_pdf_has_the_size_asked_for_and_its_fonts_and_landscape_inside() {
    let bytes = exported_on(&run(), Subject::SWARM, "pdf", column(false)).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    let parts = [
        "%PDF-1.5",
        "/MediaBox [0 0 226.77",
        "+Inter-Regular",
        "/FontFile3",
        "/ToUnicode",
        "/Subtype /Image",
    ];
    assert!(parts.iter().all(|part| text.contains(part)) && text.ends_with("%%EOF"));
    assert_eq!(
        text.matches("/Type /FontDescriptor").count(),
        text.matches("/FontFile").count()
    );
    // A whole font would be larger.
    assert!(bytes.len() < 150_000, "{}", bytes.len());
}

#[test]
fn names_are_escaped_in_each_notation_of_the_table() {
    const NAME: &str = "=a|b_c & 5% <i>\\ [ε]\n中έ";
    let cell = |contender: &str| {
        let recipe = recipe(
            "example1",
            Settings {
                leader_iterations: 2,
                ..Settings::default()
            },
        );
        (
            recipe,
            Label {
                game: NAME.into(),
                contender: contender.into(),
            },
        )
    };
    let batch = Batch::start(
        Study::of([NAME, "other"].map(cell), 2).unwrap(),
        &(std::sync::Arc::new(|| {}) as Wake),
    );
    wait_until(|| batch.is_whole());
    let folder = tempfile::tempdir().unwrap();
    for (file, escaped, times) in [
        ("t.csv", "'=a|b_c & 5% <i>\\ [ε]\n中", 5),
        ("t.md", r"=a\|b_c &amp; 5% &lt;i&gt;\\ \[ε\] 中", 3),
        (
            "t.tex",
            r"=a\ensuremath{|}b\_c \& 5\% \ensuremath{<}i\ensuremath{>}\textbackslash{} {[}\ensuremath{\varepsilon}{]} {[}U+4E2D{]}\ensuremath{\acute{\ensuremath{\varepsilon}}}",
            3,
        ),
    ] {
        let warning = comparison::write(&Table::of(&batch, 0), &folder.path().join(file)).unwrap();
        let is_told = warning.is_some_and(|it| it.contains("lack 中, so"));
        assert_eq!(is_told, file == "t.tex");
        let text = std::fs::read_to_string(folder.path().join(file)).unwrap();
        assert_eq!(
            (text.matches(escaped).count(), text.matches("=a").count()),
            (times, times),
            "{text}"
        );
    }
}

#[test]
fn like_followers_are_stacked_as_bars_and_every_particle_has_its_definitions() {
    let game = Game::parse(r#"(
        format: 3,
        name: "Shifts",
        definitions: {"first": "day_1 + night_1"},
        leader: (variables: {"x": (0, 1)}, objective: Maximize("x*first")),
        followers: [
            (variables: {"day_t for t in 1..5": (0, 9)}, objective: Minimize("sum(t in 1..5, (day_t - t)^2)")),
            (variables: {"night_t for t in 1..5": (0, 9)}, objective: Minimize("sum(t in 1..5, (night_t - 2)^2)")),
        ],
        settings: (swarm_size: 4, newcomers: 1, leader_iterations: 2),
    )"#).unwrap();
    let settings = game.settings();
    let recipe = Recipe::new(SharedGame::new(game), settings, 1);
    let run = Run::record(recipe, &Executor::new(false)).unwrap();
    let bars = Subject::from_str("bars", false).unwrap();
    let svg = String::from_utf8(exported(&run, bars, "svg").unwrap()).unwrap();
    for words in [">replies in all<", ">day<", ">night<", ">t<"] {
        assert!(svg.contains(words), "{words}");
    }
    let particles = rows(&run, Subject::Particles);
    let last = |row: &csv::StringRecord| row[row.len() - 1].to_owned();
    assert_eq!(last(&particles[0]), "first");
    assert!((last(&particles[1]).parse::<f64>().unwrap() - 3.0).abs() < 1e-9);
}

#[test]
fn only_a_csv_named_for_excel_has_a_byte_order_mark() {
    let run = run();
    let plain = exported(&run, Subject::CURVES, "csv").unwrap();
    let marked = exported(&run, Subject::CURVES, "Excel.csv").unwrap();
    assert!(plain.starts_with(b"iteration,"));
    assert_eq!(marked, [b"\xef\xbb\xbf", &plain[..]].concat());
}
