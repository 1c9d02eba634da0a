use super::*;
use crate::run::Run;

#[test]
fn a_pinned_run_stays_behind_later_ones_named_by_what_differs() {
    let mut window = Window::finished("example1");
    let pinned = window.session().run().curve.clone();
    window.click("Pin");
    window.slide("Own pull, c1", 1.0);
    window.finish();
    let (own, overlays) = window.app().stage.pins.overlays(window.session());
    let overlay = overlays.last().unwrap();
    assert_eq!(
        (own.as_str(), overlay.name.as_str(), overlay.curve),
        ("c1 = 1", "c1 = 2", &pinned[..])
    );
}

#[test]
fn pins_are_kept_for_each_game_and_a_sixth_is_refused_aloud() {
    let mut window = Window::finished("example1");
    let pinned = |window: &Window| -> Vec<f64> {
        window
            .app()
            .stage
            .pins
            .runs
            .iter()
            .map(|pin| pin.run.recipe.settings.c1)
            .collect()
    };
    for c1 in [0.5, 1.0, 1.5, 2.5, 3.0, 3.5] {
        window.slide("Own pull, c1", c1);
        window.finish();
        window.click("Pin");
    }
    assert!(window.has("Not pinned") && pinned(&window) == [0.5, 1.0, 1.5, 2.5, 3.0]);
    window.click("Race");
    window.click("Watch");
    let open = |window: &mut Window, preset: &str| {
        window
            .0
            .state_mut()
            .load(Source::Preset(preset.into()))
            .unwrap();
        window.0.run_steps(3);
    };
    open(&mut window, "market");
    assert!(window.has("5 pins are kept for “Example 1”") && pinned(&window).is_empty());
    window.click("Pin");
    open(&mut window, "example1");
    assert_eq!(pinned(&window), [0.5, 1.0, 1.5, 2.5, 3.0]);
    open(&mut window, "market");
    assert_eq!(pinned(&window).len(), 1);
}

#[test]
fn many_seeds_give_no_verdict_until_whole_and_a_slider_restarts_only_its_own_batch() {
    let mut window = Window::finished("example1");
    window.click("Compare");
    window.click("Pin these settings");
    window.until(|app| {
        app.compare
            .seeds
            .batches
            .iter()
            .all(|batch| batch.is_whole())
    });
    assert!(
        window.has("60 of 60 runs done")
            && window.has("30/30 (89–100%)")
            && window.has("within noise")
    );
    window.click("More settings");
    window.slide("Leader limit, T2", 2.0);
    let batches = &window.app().compare.seeds.batches;
    let limits = batches.iter().map(|batch| {
        (
            batch.study().cells[0].settings.leader_iterations,
            batch.progress().0,
        )
    });
    assert!(matches!(
        limits.collect::<Vec<_>>()[..],
        [(200, 30), (2, _)]
    ));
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
            && window.has("Market (maximise; proved optimum 12)")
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
fn two_methods_play_side_by_side_from_one_seed() {
    let mut window = Window::new();
    window.click("Compare");
    window.click("Side by side");
    window.click("Paper");
    window.finish();
    assert!(
        window.has("Swarm A: Refined")
            && window.has("Swarm B: Paper")
            && window.has("✓ Equilibrium")
            && window.has("✗ Not an equilibrium")
    );
    let own = window.session().run();
    let partner = &window.session().partner.as_ref().unwrap().run;
    assert_eq!(
        own.frames()[0].trace.positions,
        partner.frames()[0].trace.positions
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
}

#[test]
fn sweeping_a_constant_plots_how_the_equilibrium_moves() {
    let mut window = Window::finished("market");
    window.click("Compare");
    window.click("Sweep");
    window.pick("Sweep across", "Constant c");
    window.pick("Sweep up", "nothing");
    window.click("Run sweep");
    window.until(|app| !app.compare.sweep.batch.as_ref().unwrap().is_running());
    let figures = crate::figure::sweep(
        window.app().compare.sweep.batch.as_ref().unwrap(),
        crate::figure::Measure::SwarmAlone,
    );
    let crate::figure::Mark::Line { points, .. } = &figures[1].marks[0] else {
        panic!()
    };
    assert!(
        window.has("Sweep plot 2")
            && points.len() == 9
            && points
                .iter()
                .all(|[c, q]| (q - (13.0 - c) / 2.0).abs() < 1e-6)
    );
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
