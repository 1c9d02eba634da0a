use super::*;
use crate::game::{Game, PRESETS, Settings};
use crate::run::{Recipe, SharedGame};
use clap::ValueEnum;

const HOSTILE: &str = "=1+1 <b>&'";

fn run() -> Run {
    let text = PRESETS[1]
        .text
        .replace("Example 2", HOSTILE)
        .replace("variables: {\"y11", "name: \"@SUM(A1)\", variables: {\"y11");
    let settings = Settings { leader_iterations: 3, ..Settings::default() };
    Run::record(Recipe::new(SharedGame::new(Game::parse(&text).unwrap()), settings, 1), &Executor::new(true)).unwrap()
}

fn exported(run: &Run, subject: Subject, ending: &str) -> Result<Vec<u8>, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("out.{ending}"));
    export(run, subject, &path, Palette { is_dark: false }).map(|()| std::fs::read(path).unwrap())
}

fn rows(run: &Run, subject: Subject) -> Vec<csv::StringRecord> {
    let bytes = exported(run, subject, "CSV").unwrap();
    csv::ReaderBuilder::new().has_headers(false).from_reader(&bytes[..]).records().map(Result::unwrap).collect()
}

#[test]
fn tables_hold_exact_numbers_and_never_a_formula() {
    let run = run();
    let (curves, particles, solutions) =
        (rows(&run, Subject::Curves), rows(&run, Subject::Particles), rows(&run, Subject::Solutions));
    assert_eq!((curves.len(), particles.len()), (1 + 3, 1 + 3 * 40));
    assert_eq!(curves[3][1].parse().ok(), run.curve[2].best);
    assert_eq!((&solutions[1][0], &solutions[1][4]), (&*format!("'{HOSTILE}"), "-54"));
    assert!(solutions[0].iter().any(|column| column == "'@SUM(A1) regret"));
}

#[test]
fn every_plot_is_a_well_formed_svg_in_which_names_stay_text() {
    let run = run();
    for &subject in Subject::value_variants().iter().filter(|subject| **subject != Subject::Solutions) {
        let text = String::from_utf8(exported(&run, subject, "svg").unwrap()).unwrap();
        let document = resvg::usvg::roxmltree::Document::parse(&text).unwrap();
        let words: Vec<&str> =
            document.descendants().filter(|node| node.has_tag_name("text")).filter_map(|node| node.text()).collect();
        assert!(words.len() > 6 && !text.contains("NaN") && !text.contains("<b>"), "{subject:?}");
        if subject == Subject::Curves {
            assert!(
                words[0].starts_with(HOSTILE)
                    && ["iteration", "payoff", "off-line"].iter().all(|word| words.contains(word))
            );
        }
    }
}

#[test]
fn a_png_has_its_title_drawn_and_a_gif_moves() {
    let run = run();
    let png = resvg::tiny_skia::Pixmap::decode_png(&exported(&run, Subject::Curves, "png").unwrap()).unwrap();
    assert_eq!((png.width(), png.height()), (1920, 1080));
    assert!(png.pixels()[..1920 * 90].iter().filter(|pixel| pixel.red() < 100).count() > 1000);
    let bytes = exported(&run, Subject::Swarm, "gif").unwrap();
    let frames: Vec<_> = gif::Decoder::new(&bytes[..]).unwrap().into_iter().map(Result::unwrap).collect();
    assert!(frames.len() == 13 && frames[4].buffer != frames[5].buffer);
}

#[test]
fn an_unknown_ending_lists_the_known_ones() {
    assert!(exported(&run(), Subject::Curves, "pdf").unwrap_err().contains(".csv, .json, .svg, .png or .gif"));
}
