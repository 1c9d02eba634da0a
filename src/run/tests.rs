use super::*;
use crate::game::Settings;
use crate::testing::{recipe, wait_until};

#[cfg(feature = "gui")]
fn silent() -> Wake {
    Arc::new(|| {})
}

fn edited_run() -> Run {
    let settings = Settings {
        leader_iterations: 9,
        ..Settings::default()
    };
    let edits = vec![Edit {
        after: 3,
        settings: Settings {
            newcomers: 2,
            swarm_size: 12,
            ..settings
        },
    }];
    Run::record(
        Recipe {
            edits,
            ..recipe("example2", settings)
        },
        &Executor::new(true),
    )
    .unwrap()
}

fn saved(run: &Run) -> Vec<u8> {
    let file = tempfile::NamedTempFile::new().unwrap();
    run.save(file.path()).unwrap();
    std::fs::read(file.path()).unwrap()
}

#[test]
fn a_saved_run_with_edits_reopens_identical() {
    let run = edited_run();
    assert_eq!(
        [3, 4].map(|iteration| run.frame(iteration).unwrap().trace.count()),
        [40, 14]
    );
    assert_eq!(Run::parse(&saved(&run)).unwrap(), run);
}

#[test]
fn a_long_history_is_thinned_and_keeps_its_ends_and_its_whole_curve() {
    let recipe = recipe(
        "example1",
        Settings {
            precision: 0.0,
            ..Settings::default()
        },
    );
    let mut run = Run::new(recipe.clone());
    recipe
        .solve(&Executor::new(true), |frame| {
            let before = run.frames().len();
            run.push_within(frame, 150_000);
            assert!(run.frames().len() + 2 >= before, "only a few go at a time");
        })
        .unwrap();
    assert!((140_000..170_000).contains(&run.bytes) && run.frames().len() > 8);
    let gap = |pair: &[Arc<Frame>]| pair[1].iteration - pair[0].iteration;
    assert!(run.frames().windows(2).all(|pair| gap(pair) <= run.stride));
    assert_eq!(
        (
            run.iterations(),
            run.frames()[0].iteration,
            run.frame(200).unwrap().iteration
        ),
        (200, 1, 200)
    );
}

#[cfg(feature = "gui")]
#[test]
fn a_branch_is_the_run_that_its_edits_describe() {
    let expected = edited_run();
    let mut live = Live::new(
        Run::new(Recipe {
            edits: Vec::new(),
            ..expected.recipe.clone()
        }),
        &silent(),
    );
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
    assert_eq!(
        (&live.run.recipe, live.run.frames()),
        (&expected.recipe, expected.frames())
    );
}

#[test]
fn the_leaders_landscape_is_the_true_payoff_with_its_infeasible_part() {
    let recipe = recipe("example1", Settings::default());
    let mut terrains = Vec::new();
    let slice = Slice::new(&recipe.game.game, 0, &[1.0], None).unwrap();
    Terrain::of_leader(
        recipe.game.model(),
        &slice,
        &Executor::new(false),
        &mut |terrain| terrains.push(terrain),
    );
    assert!(terrains[0].curve.len() < terrains[1].curve.len());
    let heights = [5.0, 9.0, 12.0].map(|x| terrains[0].height(x).map(f64::round));
    assert_eq!(heights, [Some(100.0), Some(72.0), None]);
}

/// Everything that `job` answers, when it and its answers go by the wire as they do in a browser.
fn by_wire<J: work::Steps>(job: &J) -> Vec<J::Answer> {
    let mut step = (work::wire::Kind::of::<J>().begin)(&work::wire::pack(job).unwrap()).unwrap();
    let mut answers = Vec::new();
    while step(&mut |bytes| answers.push(work::wire::unpack(bytes).unwrap())).unwrap() {}
    answers
}

#[cfg(feature = "gui")]
#[test]
fn a_worker_that_goes_by_its_last_runs_checkpoints_computes_the_same_branch() {
    use computation::{Computation, Computed};
    let expected = edited_run();
    let unedited = Recipe {
        edits: Vec::new(),
        ..expected.recipe.clone()
    };
    for (before, known) in [
        (unedited.clone(), 5),
        (
            Recipe {
                seed: 2,
                ..unedited
            },
            2,
        ),
    ] {
        by_wire(&Computation::new(before, 0, Default::default()));
        let mut answers = by_wire(&Computation::new(
            expected.recipe.clone(),
            known,
            Default::default(),
        ));
        let Some(Computed::Bounded(ending)) = answers.pop() else {
            panic!("the leader was not bounded")
        };
        assert!(matches!(answers.pop(), Some(Computed::Finished(..))));
        assert_eq!(
            ending.outcome.solutions,
            expected.outcome.as_ref().unwrap().solutions
        );
        assert_eq!(answers.len(), expected.iterations() - known);
        let is_same = |(answer, own): (&Computed, &Arc<Frame>)| matches!(answer, Computed::Iteration(sent) if sent.frame == **own);
        assert!(answers.iter().zip(&expected.frames()[known..]).all(is_same));
    }
}

#[test]
fn a_landscape_keeps_its_holes_on_the_wire() {
    let game = recipe("example1", Settings::default()).game;
    let slice = Slice::new(&game.game, 0, &[1.0], None).unwrap();
    let terrain = by_wire(&Survey { game, slice }).pop().unwrap();
    assert_eq!(
        [5.0, 12.0].map(|x| terrain.height(x).map(f64::round)),
        [Some(100.0), None]
    );
}

#[test]
fn a_panic_in_a_job_ends_it_with_a_message() {
    #[derive(Serialize, Deserialize)]
    struct Broken;
    impl work::Job for Broken {
        type Answer = ();
        fn run(&self, _: &Executor, _: &mut dyn FnMut(())) -> Result<(), work::Failure> {
            panic!("a broken job")
        }
    }
    let (sender, news) = std::sync::mpsc::channel();
    let _work = work::Work::start(Broken, move |news| sender.send(news).unwrap());
    assert!(
        matches!(news.recv(), Ok(work::News::Ended(Err(words))) if words.contains("a broken job"))
    );
}
