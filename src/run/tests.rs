use super::statistics::{signed_rank_test, wilson_interval};
use super::*;
use crate::game::{Method, Setting};
use crate::testing::{recipe, wait_until};

fn silent() -> Wake {
    Arc::new(|| {})
}

fn edited_run() -> Run {
    let settings = Settings { leader_iterations: 9, ..Settings::default() };
    let edits = vec![Edit { after: 3, settings: Settings { newcomers: 2, swarm_size: 12, ..settings } }];
    Run::record(Recipe { edits, ..recipe("example2", settings) }, &Executor::new(true)).unwrap()
}

fn saved(run: &Run) -> Vec<u8> {
    let file = tempfile::NamedTempFile::new().unwrap();
    run.save(file.path()).unwrap();
    std::fs::read(file.path()).unwrap()
}

#[test]
fn a_saved_run_with_edits_reopens_identical() {
    let run = edited_run();
    assert_eq!([3, 4].map(|iteration| run.frame(iteration).unwrap().trace.count()), [40, 14]);
    assert_eq!(Run::parse(&saved(&run)).unwrap(), run);
}

#[test]
fn a_cut_off_newer_or_damaged_run_gets_a_clear_message() {
    let text = String::from_utf8(saved(&edited_run())).unwrap();
    let message = |text: &str| Run::parse(text.as_bytes()).unwrap_err();
    assert!(message(&text[..text.len() / 2]).contains("cut off"));
    assert!(message(&text.replace("\"ipso_run\":1", "\"ipso_run\":2")).contains("newer"));
    assert!(message(&text.replacen("\"slots\":[", "\"slots\":[999,", 1)).contains("damaged"));
    assert!(
        message("{\"game\": \"x\"}").contains("not a saved run") && message("(format: 1)").contains("not a saved run")
    );
}

#[test]
fn a_long_history_is_thinned_and_keeps_its_ends_and_its_whole_curve() {
    let recipe = recipe("example1", Settings { precision: 0.0, ..Settings::default() });
    let mut run = Run::new(recipe.clone());
    recipe.solve(&Executor::new(true), |frame| run.push_within(frame, 150_000)).unwrap();
    assert!(run.bytes < 170_000 && run.frames().len() > 8);
    assert_eq!((run.iterations(), run.frames()[0].iteration, run.frame(200).unwrap().iteration), (200, 1, 200));
}

#[cfg(feature = "gui")]
#[test]
fn a_branch_is_the_run_that_its_edits_describe() {
    let expected = edited_run();
    let mut live = Live::new(Run::new(Recipe { edits: Vec::new(), ..expected.recipe.clone() }), &silent());
    let run_to = |live: &mut Live, iteration: usize| {
        wait_until(|| {
            live.want(iteration);
            live.is_over() || live.run.iterations() >= iteration
        });
    };
    run_to(&mut live, 7);
    assert_eq!(live.run.iterations(), 7);
    live.branch(3, expected.recipe.edits[0].settings);
    run_to(&mut live, usize::MAX);
    assert_eq!((&live.run.recipe, live.run.frames()), (&expected.recipe, expected.frames()));
}

#[test]
fn the_rank_test_gives_scipys_values() {
    let assert_p = |differences: &[f64], expected: f64| {
        let (p, _) = signed_rank_test(differences);
        assert!((p - expected).abs() < 1e-12, "{p} against {expected}");
    };
    // From scipy.stats.wilcoxon with its defaults: exact, by permutation, and twice by the normal approximation.
    assert_p(&[1.5, -0.4, 2.2, 3.1, -0.9, 4.0, 2.8, 0.7, 5.5, -1.1], 0.048828125);
    assert_p(&[1.0, 1.0, -1.0, 0.0, 2.0, 3.0, 3.0, -2.0, 4.0], 0.140625);
    assert_p(&(0..30).map(|k| f64::from(k * 7 % 11 - 4)).collect::<Vec<_>>(), 0.09072862705511989);
    assert_p(&(1..=60).map(|k| f64::from(if k % 3 == 0 { -k } else { k })).collect::<Vec<_>>(), 0.03590012321587811);
    assert_eq!(signed_rank_test(&[0.0; 30]), (1.0, false));
    assert!(signed_rank_test(&[1.0, 2.0, -0.5]).1);
}

#[test]
fn the_interval_for_a_share_gives_scipys_values() {
    let [low, high] = wilson_interval(27, 30);
    assert!((low - 0.7437891742081592).abs() < 1e-12 && (high - 0.9654001112526657).abs() < 1e-12);
}

fn finished(study: Study) -> Batch {
    let batch = Batch::start(study, &silent());
    wait_until(|| !batch.is_running());
    batch
}

#[test]
fn an_unchecked_payoff_never_counts_as_a_success() {
    let base = recipe("example1", Settings { leader_iterations: 20, ..Settings::default() });
    let batch = finished(Study::new(base, vec![(Knob::Method, vec![0.0, 1.0])], 3).unwrap());
    let target = Target::of_cells(&batch)[1];
    assert!(
        batch
            .trials(1)
            .iter()
            .all(|trial| trial.outcome.method == Method::Paper && trial.outcome.swarm_value > Some(150.0))
    );
    let [refined, paper] = [0, 1].map(|cell| Summary::new(&batch.trials(cell), target));
    assert_eq!((target.unwrap().value, refined.polished, paper.polished, paper.by_swarm), (150.0, 3, 0, 0));
}

#[test]
fn the_swarms_own_result_is_kept_apart_from_the_polish() {
    let axis = (Knob::Setting(Setting::LeaderIterations), vec![1.0, 200.0]);
    let batch = finished(Study::new(recipe("example1", Settings::default()), vec![axis], 4).unwrap());
    let summaries = [0, 1].map(|cell| Summary::new(&batch.trials(cell), Target::of_cells(&batch)[cell]));
    assert_eq!(summaries.map(|summary| (summary.polished, summary.by_swarm)), [(4, 0), (4, 4)]);
}

#[test]
fn the_leaders_landscape_is_the_true_payoff_with_its_infeasible_part() {
    let (recipe, mut terrains) = (recipe("example1", Settings::default()), Vec::new());
    let slice = Slice::new(&recipe.game.game, 0, &[1.0], None, 0).unwrap();
    Terrain::of_leader(recipe.game.model(), &slice, &Executor::new(false), &mut |terrain| terrains.push(terrain));
    assert!(terrains[0].curve.len() < terrains[1].curve.len());
    let heights = [5.0, 9.0, 12.0].map(|x| terrains[0].height(x).map(f64::round));
    assert_eq!(heights, [Some(100.0), Some(72.0), None]);
}
