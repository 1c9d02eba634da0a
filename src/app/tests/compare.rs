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
    assert_eq!((own.as_str(), overlay.name.as_str(), overlay.curve), ("c1 = 1", "c1 = 2", &pinned[..]));
}

#[test]
fn many_seeds_fill_in_and_a_slider_restarts_only_its_own_batch() {
    let mut window = Window::new();
    window.click("Compare");
    window.click("Immune against plain PSO");
    let is_done = |app: &App| app.compare.seeds.batches.iter().filter(|batch| !batch.is_running()).count() == 2;
    window.until(is_done);
    assert!(
        window.has("60 of 60 runs done")
            && window.has("30/30 (89–100%)")
            && window.has("Against Q = 0: how near they end is within noise")
    );
    window.click("More settings");
    window.slide("Leader limit, T2", 2.0);
    let limits = window
        .app()
        .compare
        .seeds
        .batches
        .iter()
        .map(|batch| (batch.study().cells[0].settings.leader_iterations, batch.progress().0));
    assert!(matches!(limits.collect::<Vec<_>>()[..], [(200, 30), (2, _)]));
    window.until(is_done);
    assert!(window.has("Q = 0, T2 = 200 ends nearer the best, beyond noise"));
}

#[test]
fn two_methods_play_side_by_side_from_one_seed() {
    let mut window = Window::new();
    window.click("Compare");
    window.click("Side by side");
    window.click("Paper against Refined");
    window.finish();
    assert!(
        window.has("Swarm A: Refined")
            && window.has("Swarm B: Paper")
            && window.has("✓ Equilibrium")
            && window.has("✗ Not an equilibrium")
    );
    let (own, partner) = (window.session().run(), &window.session().partner.as_ref().unwrap().run);
    assert_eq!(own.frames()[0].trace.positions, partner.frames()[0].trace.positions);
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
    window.click_at(crate::app::canvas::rect(window.app().compare.sweep.cells[3 * 9 + 2].1).center());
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
    let figures = crate::figure::sweep(window.app().compare.sweep.batch.as_ref().unwrap(), Default::default());
    let crate::figure::Mark::Line { points, .. } = &figures[1].marks[0] else { panic!() };
    assert!(
        window.has("Sweep plot 2")
            && points.len() == 9
            && points.iter().all(|[c, q]| (q - (13.0 - c) / 2.0).abs() < 1e-6)
    );
}

#[test]
fn a_run_saved_from_the_window_reopens_on_the_timeline_and_a_plot_exports() {
    let folder = tempfile::tempdir().unwrap();
    let (run_path, plot_path) = (folder.path().join("run.ipso"), folder.path().join("plot.svg"));
    let mut window = Window::finished("example1");
    window.slide("Timeline", 4.0);
    window.click("More settings");
    window.slide("Swarm size, M", 12.0);
    window.finish();
    window.click("File");
    window.click("Save run…");
    window.give_path(&run_path);
    window.click("Enlarge Leader's progress");
    window.click("Export Leader's progress");
    window.give_path(&plot_path);
    window.until(|_| run_path.exists() && plot_path.exists());
    assert!(std::fs::read_to_string(plot_path).unwrap().contains(">M = 12<"));

    let reopened = Window::open(None, Some(Source::File(run_path)));
    assert!(reopened.session().run() == window.session().run() && reopened.has("✓ Equilibrium"));
    let sample = Run::open(Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/run-1.ipso"))).unwrap();
    assert_eq!(
        (sample.iterations(), sample.recipe.edits[0].after, sample.outcome.unwrap().checked_value()),
        (4, 2, Some(12.0))
    );
}
