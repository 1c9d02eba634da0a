//! The rivals in the window, and what their lesson claims.

use super::claims::step;
use super::*;
use crate::app::model::lesson::Step;
use crate::game::{Method, Settings};
use crate::run::{Batch, Finding, Label, Recipe, Run, Standing, Study, Table, Wake};
use crate::solver::Executor;
use std::sync::Arc;

const NAMES: [&str; 4] = ["Refined", "Plain PSO", "Genetic", "Differential"];

fn field(step: &Step) -> [Recipe; 4] {
    let own = step.settings;
    let by = |method| Settings {
        method,
        ..step.settings
    };
    [
        own,
        Settings {
            newcomers: 0,
            ..own
        },
        by(Method::Genetic),
        by(Method::Differential),
    ]
    .map(|settings| Recipe {
        settings,
        ..step.recipe().unwrap()
    })
}

fn raced(step: &Step) -> [Run; 4] {
    field(step).map(|recipe| Run::record(recipe, &Executor::new(true)).unwrap())
}

/// How near each of the other three ends, and how soon, against Refined over 30 seeds.
fn findings(step: &Step) -> [Vec<Finding>; 2] {
    let labels = NAMES.map(|name| Label {
        game: String::new(),
        contender: name.into(),
    });
    let batch = Batch::start(
        Study::of(field(step).into_iter().zip(labels), 30).unwrap(),
        &(Arc::new(|| {}) as Wake),
    );
    wait_until(|| batch.is_whole());
    let table = Table::of(&batch, 0);
    [0, 1].map(|test| {
        let judged = table.entries().filter_map(|entry| entry.judgements);
        judged
            .map(|judgements| judgements[test].finding())
            .collect()
    })
}

#[test]
fn the_race_against_the_rivals() {
    let runs = raced(step("rivals", 1, &["Genetic leads after 300", "ends last"]));
    let order = |evaluations| Standing::ranking(&runs.each_ref(), evaluations);
    assert_eq!(
        [NAMES[order(300.0)[0].lane], NAMES[order(f64::MAX)[3].lane]],
        ["Genetic"; 2]
    );

    let runs = raced(step(
        "rivals",
        2,
        &[
            "6000 evaluations",
            "Refined and Genetic get below 0.2",
            "stay above 1",
        ],
    ));
    let [refined, plain, genetic, differential] = runs
        .each_ref()
        .map(|run| run.curve.last().unwrap().best.unwrap());
    assert!(refined.max(genetic) < 0.2 && plain.min(differential) > 1.0);
    assert_eq!(runs.each_ref().map(Run::spent), [6000; 4]);

    let ahead = step(
        "rivals",
        3,
        &["nearer than all three, beyond noise", "Genetic wins"],
    );
    assert_eq!(findings(ahead)[0], [Finding::Worse; 3]);
    let mut published = ahead.clone();
    published.settings.cloning = 0.0;
    assert_eq!(findings(&published)[0][1], Finding::Better);

    let beaten = step(
        "rivals",
        4,
        &[
            "ends as near as Refined, and gets there sooner",
            "Genetic still trails",
        ],
    );
    let [near, soon] = findings(beaten);
    assert_eq!(
        [near[0], soon[0], near[1]],
        [Finding::NoDifferent, Finding::Better, Finding::Worse]
    );
}

#[test]
fn a_rival_has_its_own_sliders_a_walk_and_a_run_that_reopens() {
    for (method, slider, words) in [
        ("Genetic", "Mutation index, η_m", "η_m = 1,"),
        ("Differential", "Weight, F", "F = 1,"),
    ] {
        let mut window = Window::finished("example1");
        window.pick("Method", method);
        window.finish();
        window.slide(slider, 1.0);
        assert_eq!(window.finish().checked_value(), Some(150.0));

        let file = tempfile::NamedTempFile::new().unwrap();
        window.session().run().save(file.path()).unwrap();
        assert!(Run::open(file.path()).unwrap() == *window.session().run());

        window.click("Walk through");
        assert!(window.has(words) && window.has("The parent at") && !window.has("Remember"));
        window.click("Select");
        assert!(window.has("children survive"));
        window.click("Followers");
        window.settle();
        assert!(window.has("Remember"));
    }
}
