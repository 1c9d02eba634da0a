//! A first class on swarms: the way in, the words, textbook PSO, and what their lessons claim.

use super::claims::{run, step};
use super::*;
use crate::app::meanings;
use crate::app::model::picks::panes::Pane;
use crate::figure::{Curves, Mark, Moment, selection};
use crate::game::Method;
use crate::run::{Batch, Finding, Label, Recipe, Run, Study, Table, Wake};
use crate::solver::Executor;
use std::sync::Arc;

fn speeds(run: &Run) -> Vec<f64> {
    run.curve
        .iter()
        .filter_map(|progress| progress.speed)
        .collect()
}

#[test]
fn the_first_launch_offers_start_here_and_the_next_does_not() {
    let home = tempfile::tempdir().unwrap();
    let mut window = Window::open(Some(home.path()), None);
    window.click("Start here");
    assert!(window.has("The one who moves first is the leader"));
    drop(window);
    assert!(!Window::open(Some(home.path()), None).has("Start here"));
}

#[test]
fn start_here() {
    step("Start here", 2, &["x = 9", "only 72"]);
    let mut window = Window::new();
    window.teach("Start here", 2);
    window.until(|app| app.stage.picks.hand.reading.is_some());
    let payoff = window
        .app()
        .stage
        .picks
        .hand
        .reading
        .as_ref()
        .unwrap()
        .payoff;
    assert!((payoff.unwrap() - 72.0).abs() < 1e-6);

    let whole = run(step("Start here", 3, &["x = 7.5", "pays 150"]));
    let reached = whole.outcome.as_ref().unwrap().checked_value().unwrap();
    assert_eq!(crate::number::short(reached), "150");
    let lottery = run(step("Start here", 4, &["10 new particles", "draws 30"]));
    let trace = &lottery.frame(5).unwrap().trace;
    assert_eq!([trace.count(), trace.size()], [40, 30]);

    step("Start here", 5, &["the average of that best"]);
    let bests = whole.curve.iter().map(|progress| progress.best.unwrap());
    let mean = bests.sum::<f64>() / whole.curve.len() as f64;
    assert!((whole.curve.last().unwrap().off_line.unwrap() - mean).abs() < 1e-9);
}

#[test]
fn the_first_caption_with_a_term_introduces_it() {
    let captions: Vec<String> = (LESSONS.iter().flat_map(|lesson| &lesson.steps))
        .map(|step| {
            step.text
                .parts
                .iter()
                .map(|(words, _)| words.as_str())
                .collect()
        })
        .collect();
    for (term, introduction) in [
        ("leader", "moves first is the leader"),
        ("payoff", "payoff, which is"),
        ("follower", "A follower moves second"),
        ("particle", "called a particle"),
        ("swarm", "together they are a swarm"),
        ("iteration", "called an iteration"),
        ("newcomer", "new particles, the newcomers"),
        ("concentration", "concentration is how crowded"),
        ("off-line", "off-line performance: the average"),
        ("inertia", "inertia keeps some of its last step"),
        ("polish", "local search, the polish"),
        ("seed", "runs with different luck"),
        ("evaluations", "or points tried"),
        ("noise", "more than luck explains"),
        ("PSO", "particle swarm optimisation, PSO"),
        ("clone", "clones: copies"),
        ("CMA-ES", "CMA-ES, a method that"),
        ("equilibri", "equilibria: no follower gains"),
        ("regret", "regret, which is"),
    ] {
        let first = captions
            .iter()
            .find(|caption| caption.contains(term))
            .unwrap();
        assert!(first.contains(introduction), "{term}: {first}");
    }
}

#[test]
fn titles_give_their_formulas_on_hover_and_legends_explain_themselves() {
    let mut window = Window::finished("example1");
    for (label, words) in [
        ("Concentration probabilities", "concentration D(i) ="),
        ("Off-line performance", "off-line(T) ="),
        ("newcomer", "A new guess"),
        ("Timeline", "The swarm's iterations"),
        ("Method", "Exact: clones"),
    ] {
        assert!(!window.has(words), "{words}");
        window.hover_at(window.node(label).rect().center());
        window.0.run_steps(12);
        assert!(window.has(words), "{words}");
    }
    let run = window.session().run();
    let chances = selection(&Moment {
        phase: Some(crate::figure::Phase::Recall),
        ..Moment::of(&run.frames()[2].trace)
    });
    for (_, entry) in chances
        .legend
        .iter()
        .chain(&Curves::whole(run).leader().legend)
    {
        assert!(
            !meanings::of_legend(entry).contains("belongs to"),
            "{entry}"
        );
    }
    // What is recalled has no chance, and stands on the floor.
    let square = |mark: &Mark| match *mark {
        Mark::Dot {
            at,
            marker: crate::figure::Marker::Square,
            ..
        } => Some(at[1]),
        _ => None,
    };
    let heights: Vec<f64> = chances.marks.iter().filter_map(square).collect();
    assert!(!heights.is_empty() && heights.iter().all(|height| *height == 0.0));
}

#[test]
fn a_tap_explains_what_a_hover_does_until_the_next_tap() {
    let mut window = Window::finished("example2");
    window.click("Details");
    window.settle();
    let mut last = "";
    for (label, across, words) in [
        ("newcomer", 0.5, "A new guess"),
        ("regret", 0.5, "What it could gain by moving alone"),
        ("Timeline", 0.2, "The swarm's iterations"),
    ] {
        assert!(!window.has(words), "{words}");
        window.tap_at(window.node(label).rect().lerp_inside([across, 0.5]));
        assert!(window.has(words), "{words}");
        assert!(last.is_empty() || !window.has(last), "{last}");
        last = words;
    }
    window.click("Details");
    window.click("Enlarge Off-line performance");
    window.settle();
    window.tap_at(window.node("off-line").rect().center());
    assert!(window.has(&meanings::of_legend("off-line")));

    window.tap_at(window.node("Method").rect().center());
    window.tap_at(window.node("Textbook PSO").rect().center());
    assert!(window.has(Method::Pso.profile().help));
}

#[test]
fn textbook_pso_has_its_weights_and_its_map_and_nothing_to_hide_a_failure() {
    let mut window = Window::finished("rastrigin");
    window.pick("Method", "Textbook PSO");
    let outcome = window.finish();
    let settings = window.session().recipe().settings;
    assert_eq!([settings.w_min, settings.c2], [0.729, 1.494]);
    let run = window.session().run();
    assert!(run.polish.is_empty() && run.frames()[1].trace.count() == 30);
    assert_eq!(outcome.checked_value(), outcome.swarm_value);
    assert!(window.app().stage.picks.panes.shows(Pane::Stability));

    window.click("Enlarge Where a swarm settles");
    window.click_at(
        window
            .node("Where a swarm settles plot")
            .rect()
            .lerp_inside([0.9, 0.2]),
    );
    let dragged = window.session().recipe().settings;
    assert!(dragged.w_max > 1.0 && dragged.w_min == dragged.w_max);
    assert!(dragged.c1 > 2.0 && dragged.c1 == dragged.c2);
}

#[test]
fn explosion_and_ring_against_star() {
    let star = run(step("Explosion", 1, &["ends below 0.01%"]));
    assert!(*speeds(&star).last().unwrap() < 1e-4);
    let exploded = run(step("Explosion", 2, &["never falls below a quarter"]));
    assert!(speeds(&exploded).iter().all(|speed| *speed > 0.25));
    let limited = run(step("Explosion", 3, &["above half of the limit"]));
    assert!(
        speeds(&limited)
            .iter()
            .all(|speed| (0.025..=0.05).contains(speed))
    );
    let ring = run(step("Explosion", 4, &["for most of the run"]));
    let pairs = ring.curve.iter().zip(&star.curve);
    let wider = pairs.filter(|(ring, star)| ring.diversity > star.diversity);
    assert!(wider.count() >= 80 && ring.curve[99].diversity > 3.0 * star.curve[99].diversity);

    let seeds = step(
        "Explosion",
        5,
        &["more often than the star, but later", "Neither"],
    );
    let cell = |(settings, name): (_, &str)| {
        let label = Label {
            game: String::new(),
            contender: name.into(),
        };
        (
            Recipe {
                settings,
                ..seeds.recipe().unwrap()
            },
            label,
        )
    };
    let cells = [(seeds.settings, "ring"), (seeds.against[0], "star")].map(cell);
    let batch = Batch::start(Study::of(cells, 30).unwrap(), &(Arc::new(|| {}) as Wake));
    wait_until(|| batch.is_whole());
    let table = Table::of(&batch, 0);
    let entries: Vec<_> = table.entries().collect();
    let [ring, star] = [0, 1].map(|place| entries[place].summary);
    assert!(ring.by_swarm > star.by_swarm && ring.evaluations > star.evaluations);
    let findings = entries[1]
        .judgements
        .unwrap()
        .map(|judgement| judgement.finding());
    assert_eq!(findings, [Finding::NoDifferent; 2]);
}

#[test]
fn cma_es_has_an_ellipse_a_walk_and_a_run_that_reopens() {
    let valley = run(step(
        "rivals",
        5,
        &["below 0.001", "best clones are CMA-ES steps"],
    ));
    assert!(valley.curve.last().unwrap().best.unwrap() < 0.001);
    let file = tempfile::NamedTempFile::new().unwrap();
    valley.save(file.path()).unwrap();
    assert!(Run::open(file.path()).unwrap() == valley);

    let mut window = Window::open(None, Some(Source::Preset("rosenbrock".into())));
    window.pick("Method", Method::Cmaes.label());
    window.0.state_mut().stage.session.playback.seek(3);
    window.settle();
    assert!(window.has("ellipse") && window.has("Chances to breed"));
    window.click("Walk through");
    assert!(window.has("λ = 6"));
}

#[test]
fn a_swarm_that_loses_its_newcomers_in_mid_run_does_not_restart() {
    let mut recipe = crate::testing::recipe("rastrigin", crate::Settings::default());
    let restarts = |recipe: &Recipe| {
        let run = Run::record(recipe.clone(), &Executor::new(true)).unwrap();
        run.curve.last().unwrap().restarts
    };
    assert!(restarts(&recipe) > 0);
    let mut settings = recipe.settings;
    settings.newcomers = 0;
    recipe.edits.push(crate::run::Edit {
        after: 10,
        settings,
    });
    assert_eq!(restarts(&recipe), 0);
}

#[test]
fn end_skips_to_the_end_of_a_race() {
    let mut window = Window::finished("rastrigin");
    window.click("Race");
    window.press(Key::Space);
    window.press(Key::End);
    window.until(|app| {
        app.compare
            .race
            .ranking()
            .iter()
            .all(|it| it.outcome.is_some())
    });
    assert!(window.has("stopped at"));
}
