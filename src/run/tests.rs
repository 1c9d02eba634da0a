use super::*;
use crate::testing::{recipe, wait_until};

#[cfg(feature = "gui")]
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
fn the_leaders_landscape_is_the_true_payoff_with_its_infeasible_part() {
    let (recipe, mut terrains) = (recipe("example1", Settings::default()), Vec::new());
    let slice = Slice::new(&recipe.game.game, 0, &[1.0], None).unwrap();
    Terrain::of_leader(recipe.game.model(), &slice, &Executor::new(false), &mut |terrain| terrains.push(terrain));
    assert!(terrains[0].curve.len() < terrains[1].curve.len());
    let heights = [5.0, 9.0, 12.0].map(|x| terrains[0].height(x).map(f64::round));
    assert_eq!(heights, [Some(100.0), Some(72.0), None]);
}
