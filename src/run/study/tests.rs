use super::*;
use crate::game::{Game, Method, Setting, Settings};
use crate::run::{Recipe, SharedGame, Wake};
use crate::testing::{recipe, wait_until};
use std::sync::Arc;

fn finished(study: Study) -> Batch {
    let batch = Batch::start(study, &(Arc::new(|| {}) as Wake));
    wait_until(|| !batch.is_running());
    batch
}

#[test]
fn an_unchecked_payoff_never_counts_as_a_success() {
    let base = recipe(
        "example1",
        Settings {
            leader_iterations: 20,
            ..Settings::default()
        },
    );
    let batch = finished(Study::new(base, vec![(Knob::Method, vec![0.0, 1.0])], 3).unwrap());
    let target = Target::of_cells(&batch)[1];
    assert!(
        batch
            .trials(1)
            .iter()
            .all(|trial| trial.outcome.method == Method::Paper
                && trial.outcome.swarm_value > Some(150.0))
    );
    let [refined, paper] = [0, 1].map(|cell| Summary::new(&batch.trials(cell), target));
    assert_eq!(
        (
            target.unwrap().value,
            refined.polished,
            paper.polished,
            paper.by_swarm
        ),
        (150.0, 3, 0, 0)
    );
}

#[test]
fn the_swarms_own_result_is_kept_apart_from_the_polish() {
    let axis = (Knob::Setting(Setting::LeaderIterations), vec![1.0, 200.0]);
    let batch =
        finished(Study::new(recipe("example1", Settings::default()), vec![axis], 4).unwrap());
    let summaries =
        [0, 1].map(|cell| Summary::new(&batch.trials(cell), Target::of_cells(&batch)[cell]));
    assert_eq!(
        summaries.map(|summary| (summary.polished, summary.by_swarm)),
        [(4, 0), (4, 4)]
    );
}

#[test]
fn a_setting_goes_by_its_symbol_unless_a_constant_has_that_name() {
    let text = r#"(format: 1, name: "G", constants: {"M": 2},
        leader: (variables: {"Q": (0, 1)}, objective: Maximize("M*Q")),
        followers: [(variables: {"y": (0, 1)}, objective: Maximize("y"))])"#;
    let game = Game::parse(text).unwrap();
    let settings = [
        Setting::SwarmSize,
        Setting::Newcomers,
        Setting::FollowerIterations,
        Setting::LeaderIterations,
    ];
    assert_eq!(
        ["settings.M", "Q", "T1", "T2"].map(|name| Knob::named(name, &game).unwrap()),
        settings.map(Knob::Setting)
    );
    assert_eq!(Knob::named("M", &game).unwrap(), Knob::Constant("M".into()));
}

fn one_iteration_against_many(seeds: usize) -> Study {
    let axis = (Knob::Setting(Setting::LeaderIterations), vec![1.0, 40.0]);
    Study::new(recipe("example1", Settings::default()), vec![axis], seeds).unwrap()
}

#[test]
fn any_contender_can_be_the_baseline_and_the_marks_are_corrected() {
    let batch = finished(one_iteration_against_many(8));
    assert_eq!(
        batch.study().contender_named("t2=40").ok(),
        batch.study().contender_named("2").ok()
    );
    for (baseline, expected) in [(0, [[1, 0, 0]; 2]), (1, [[0, 1, 0]; 2])] {
        let table = Table::of(&batch, baseline);
        assert_eq!(
            (table.tally(1 - baseline), table.tally(baseline)),
            (expected, [[0; 3]; 2])
        );
        // Eight pairs that all lean one way have p = 2/2⁸, and there are two tests.
        assert_eq!(
            table
                .judgements()
                .next()
                .map(|by_value| (by_value.p, by_value.adjusted)),
            Some((1.0 / 128.0, 1.0 / 64.0))
        );
        let [low, median, high] = table.sections[0].entries[0].quartiles.map(Option::unwrap);
        assert!(low < median && median < high && high < 150.0);
    }
    // Six such pairs pass the bar alone, but not as one of two tests.
    let table = Table::of(&finished(one_iteration_against_many(6)), 0);
    assert!(
        table
            .judgements()
            .all(|judgement| judgement.p < 0.05 && judgement.finding() == Finding::NoDifferent)
    );
}

#[test]
fn an_unfinished_table_has_no_marks() {
    let batch = Batch::start(
        one_iteration_against_many(40_000),
        &(Arc::new(|| {}) as Wake),
    );
    wait_until(|| batch.progress().0 >= 30);
    batch.cancel();
    let table = Table::of(&batch, 0);
    assert!(
        table.entries().all(|entry| entry.summary.runs > 0) && table.judgements().next().is_none()
    );
}

#[test]
fn two_games_of_one_name_have_a_target_each() {
    let cell = |payoff: &str| {
        let text = format!(
            r#"(format: 1, name: "G", leader: (variables: {{"x": (0, 1)}}, objective: Maximize("{payoff}")),
            followers: [(variables: {{"y": (0, 1)}}, objective: Maximize("y"))])"#
        );
        let recipe = Recipe::new(
            SharedGame::new(Game::parse(&text).unwrap()),
            Settings::default(),
            1,
        );
        (
            recipe,
            Label {
                game: payoff.into(),
                contender: "Refined".into(),
            },
        )
    };
    let batch = finished(Study::of(["x", "2*x"].map(cell), 1).unwrap());
    assert_eq!(
        Target::of_cells(&batch)
            .iter()
            .map(|target| target.unwrap().value)
            .collect::<Vec<_>>(),
        [1.0, 2.0]
    );
}
