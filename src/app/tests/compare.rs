use super::*;
use crate::export::comparison;
use crate::game::{Game, Order, Settings};
use crate::run::Run;
use crate::run::{Batch, Label, Recipe, SharedGame, Study, Table, Wake};
use std::sync::Arc;

#[test]
fn many_seeds_give_no_verdict_until_whole_and_a_slider_restarts_only_its_own_batch() {
    let mut window = Window::finished("example1");
    window.click("Compare");
    window.until(|app| {
        app.compare
            .seeds
            .batches
            .iter()
            .all(|batch| batch.is_whole())
    });
    assert!(window.has("30/30 (89–100%)"));
    window.scored();
    window.click("More settings");
    window.slide("Leader limit, T2", 2.0);
    let batches = &window.app().compare.seeds.batches;
    let limits = batches.iter().map(|batch| {
        (
            batch.study().cells[0].settings.leader_iterations,
            batch.progress().0,
        )
    });
    let mut limits: Vec<_> = limits.collect();
    limits.sort_unstable();
    assert!(matches!(limits[..], [(2, _), (200, 30)]), "{limits:?}");
    wait_until(|| {
        window.0.step();
        assert_eq!(window.has("noise"), window.has("60 of 60 runs done"));
        window.has("T2 = 200 ends nearer the best, beyond noise")
    });
    window.pick("Baseline", "T2 = 200");
    assert!(window.has("never −") && window.has("Against T2 = 200: + better"));
}

#[test]
fn a_race_is_one_click_from_watch_and_keeps_its_runs_in_step() {
    let mut window = Window::new();
    window.click("Race");
    window.until(|app| app.compare.race.lanes.iter().all(|lane| lane.is_over()));
    window.press(Key::Space);
    window.slide("Timeline", 1.0);
    window.slide("Timeline", 3.0);
    let race = &window.app().compare.race;
    let mut positions: Vec<_> = race
        .ranking()
        .iter()
        .map(|standing| (standing.lane, standing.position))
        .collect();
    positions.sort_by_key(|(lane, _)| *lane);
    // The immune swarm scores 40 points an iteration, and the others 30.
    assert_eq!(
        (race.evaluations(), &positions[..2]),
        (120.0, &[(0, 3.0), (1, 4.0)][..])
    );
    assert!(
        window.has("120 evaluations each")
            && window.has("Race on the landscape")
            && window.has(". Plain PSO")
    );
    window.press(Key::ArrowRight);
    window.until(|app| app.compare.race.evaluations() == 160.0);
    window.pick("Speed", "Flat out");
    window.press(Key::Space);
    window.until(|app| {
        app.compare
            .race
            .ranking()
            .iter()
            .all(|standing| standing.outcome.is_some())
    });
    assert!(
        window.has("polished 150 ✓")
            && window.app().compare.race.ranking()[0].level_since.is_some()
    );
}

#[test]
fn the_table_of_several_games_is_exported_once_it_is_whole() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::new();
    for label in ["Compare", "Plain PSO", "Table", "Market", "Make the table"] {
        window.click(label);
    }
    assert!(window.has("Duopoly") && !window.has("Cournot"));
    window.until(|app| app.compare.table.batch.as_ref().unwrap().is_whole());
    assert!(
        window.has("120 of 120 runs done")
            && window.has("c = 1 (maximise; proved optimum 12)")
            && window.has("4 tests")
    );
    window.click("Export the table");
    window.give_path(&folder.path().join("table"));
    window.until(|_| folder.path().join("table.tex").exists());
    assert_eq!(
        std::fs::read_to_string(folder.path().join("table.tex"))
            .unwrap()
            .matches("\nPlain PSO & ")
            .count(),
        2
    );
}

#[test]
fn a_race_of_two_starts_both_from_one_swarm() {
    let mut window = Window::new();
    for label in ["Race", "Paper"] {
        window.click(label);
    }
    window.until(|app| {
        app.compare
            .race
            .lanes
            .iter()
            .all(|lane| lane.run.iterations() > 0)
    });
    let [own, other] = &window.app().compare.race.lanes[..] else {
        panic!()
    };
    assert_eq!(
        own.run.frames()[0].trace.positions,
        other.run.frames()[0].trace.positions
    );
}

#[test]
fn a_contender_that_cannot_play_is_in_no_test_and_holds_nobody_up() {
    let mut window = Window::finished("smuggler");
    for label in ["Compare", "Paper"] {
        window.click(label);
    }
    wait_until(|| {
        window.0.step();
        window.has("60 of 60 runs done")
    });
    window.0.run_steps(2);
    assert!(window.has("cannot play") && !window.has("No verdict until"));
    assert!(!window.has("≈") && !window.has("Holm"));
}

#[test]
fn two_orders_of_one_game_are_two_sections_and_an_export_states_the_recipe() {
    let game = Game::preset("duopoly")
        .unwrap()
        .with_constant("c", 17.5)
        .unwrap();
    let settings = Settings {
        leader_budget: 200,
        ..Settings::default()
    };
    let cell = |order| {
        let label = Label {
            game: game.name().into(),
            contender: "Refined".into(),
        };
        (
            Recipe::new(
                SharedGame::new(game.with_order(order).unwrap()),
                settings,
                1,
            ),
            label,
        )
    };
    let study = Study::of([Order::Sequential, Order::Cooperative].map(cell), 2).unwrap();
    let batch = Batch::start(study, &(Arc::new(|| ()) as Wake));
    wait_until(|| batch.is_whole());
    let folder = tempfile::tempdir().unwrap();
    let written = |name: &str| {
        let path = folder.path().join(name);
        comparison::write(&Table::of(&batch, 0), &path).unwrap();
        std::fs::read_to_string(path).unwrap()
    };
    let markdown = written("table.md");
    for part in [
        "Duopoly, Leader first",
        "Duopoly, Together",
        "c = 17.5",
        "Every run has E = 200.",
        "| Contender | Alone |",
    ] {
        assert!(markdown.contains(part), "{part}: {markdown}");
    }
    let csv = written("table.csv");
    assert!(
        csv.contains(",cooperative,")
            && csv.contains("c = 17.5")
            && csv.contains("Refined; E = 200"),
        "{csv}"
    );
}

#[test]
fn a_sweep_can_be_cancelled_and_a_cell_loads_its_settings() {
    let mut window = Window::new();
    window.click("Compare");
    window.click("Sweep");
    window.click("Run sweep");
    window.until(|app| app.compare.sweep.batch.as_ref().unwrap().progress().0 > 2);
    assert!(window.has("s left"));
    window.click("Cancel");
    assert!(window.has("of 630 runs done") && !window.has("630 of 630"));
    window
        .click_at(crate::app::canvas::rect(window.app().compare.sweep.cells[3 * 9 + 2].1).center());
    let settings = window.session().recipe().settings;
    assert_eq!((settings.w_max, settings.c1), (0.6, 1.0));
    assert!(!window.has("Computed with"));

    // What has changed since is marked, and a click leaves it as it is.
    window.slide("Newcomers, Q", 3.0);
    assert!(window.has("Computed with Q = 10."));
    window.click_at(crate::app::canvas::rect(window.app().compare.sweep.cells[0].1).center());
    let settings = window.session().recipe().settings;
    assert_eq!((settings.w_max, settings.newcomers), (0.0, 3));
}

#[test]
fn a_sweep_of_a_constant_is_the_plot_in_watch() {
    let mut window = Window::finished("market");
    for label in ["Compare", "Sweep", "Plot against a constant, in Watch"] {
        window.click(label);
    }
    assert!(
        window
            .app()
            .stage
            .picks
            .panes
            .in_view()
            .contains(&crate::figure::Pane::Statics)
    );
    assert!(window.has("Walk through"));
}

#[test]
fn a_run_saved_from_the_window_reopens_on_the_timeline_and_a_plot_exports() {
    let folder = tempfile::tempdir().unwrap();
    let run_path = folder.path().join("run.ipso");
    let plot_path = folder.path().join("plot.svg");
    let mut window = Window::finished("example1");
    window.slide("Timeline", 4.0);
    window.click("More settings");
    window.slide("Swarm size, M", 12.0);
    window.finish();
    window.click("File");
    window.click("Save run…");
    window.give_path(&run_path);
    window.click("Enlarge Off-line performance");
    window.click("Export Off-line performance");
    window.write("Size", "8");
    assert!(window.has("Each side must be"));
    window.click("One column");
    window.give_path(&plot_path);
    window.until(|_| run_path.exists() && plot_path.exists());
    // The window is dark, and the picture light.
    let picture = std::fs::read_to_string(plot_path).unwrap();
    assert!(
        [">edit: M = 12<", "width=\"80.00mm\"", "fill=\"#ffffff\""]
            .iter()
            .all(|part| picture.contains(part))
    );

    let reopened = Window::open(None, Some(Source::File(run_path)));
    assert!(reopened.session().run() == window.session().run() && reopened.has("✓ Equilibrium"));
    let sample = Run::open(Path::new(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/formats/run-1.ipso"
    )))
    .unwrap();
    assert_eq!(
        (
            sample.iterations(),
            sample.recipe.edits[0].after,
            sample.outcome.unwrap().checked_value()
        ),
        (4, 2, Some(12.0))
    );
}
