use super::plots::particles::views::follower_figure;
use super::*;
use crate::figure::render::ticks::{round_range, ticks};
use crate::game::Settings;
use crate::run::{Recipe, Run, SharedGame, Slice, Terrain};
use crate::solver::Executor;

fn labels(range: [f64; 2], kind: Ticks) -> Vec<String> {
    ticks(&kind, range, 4.0)
        .into_iter()
        .map(|(_, label)| label)
        .collect()
}

#[test]
fn an_axis_has_one_notation() {
    for (range, kind, expected) in [
        ([6e3, 12e3], Ticks::Linear, "6k 8k 10k 12k"),
        ([0.0, 1.6e6], Ticks::Linear, "0 0.5M 1.0M 1.5M"),
        ([-0.5, 1.0], Ticks::Linear, "−0.5 0 0.5 1.0"),
        ([0.0, 1.6e-4], Ticks::Linear, "0 0.5e−4 1.0e−4 1.5e−4"),
        ([-6.0, 0.0], Ticks::Log, "1e−6 1e−4 1e−2 1"),
    ] {
        assert_eq!(labels(range, kind).join(" "), expected);
    }
}

#[test]
fn ticks_are_round_and_can_be_told_apart() {
    assert_eq!(
        labels([0.0, 40.0], Ticks::Linear),
        ["0", "10", "20", "30", "40"]
    );
    assert_eq!(
        labels([6599.98, 6600.02], Ticks::Linear),
        ["6599.98", "6599.99", "6600.00", "6600.01", "6600.02"]
    );
    assert_eq!(
        labels([-4.0, 4.0], Ticks::Log),
        ["0.0001", "0.01", "1", "100", "10000"]
    );
}

#[test]
fn an_axis_has_a_width_whatever_its_values() {
    for values in [
        vec![],
        vec![0.0],
        vec![5.0, 5.0],
        vec![f64::NAN, f64::INFINITY],
        vec![-1e308, 1e308],
        vec![1e-300],
    ] {
        let [low, high] = round_range(values);
        assert!(
            low < high && (high - low).is_finite() && labels([low, high], Ticks::Linear).len() >= 2
        );
    }
}

#[test]
fn a_better_move_that_the_check_found_is_drawn_as_an_arrow() {
    let recipe = crate::testing::recipe("example1", Default::default());
    let origin = crate::solver::Origin::new(crate::numeric::Key::new(0), recipe.settings, false);
    let inside = crate::run::Inside::new(
        recipe.game.model(),
        &[5.0, 4.0, 7.0],
        origin,
        1..2,
        &crate::solver::Executor::new(false),
    );
    let better = crate::solver::Deviation {
        follower: 1,
        variables: [("y2".to_owned(), 5.0)].into(),
        gain: 4.0,
    };
    let figure = follower_figure(
        &recipe.game.game,
        &inside,
        &inside.followers[0],
        None,
        Some(&better),
    );
    let text = "gains 4 at 5".into();
    assert!(figure.marks.contains(&Mark::Callout {
        from: [7.0, 4.0],
        to: [5.0, 0.0],
        text,
        ink: Role::Bad.into()
    }));
}

const STYLE: Style = Style {
    palette: Palette { is_dark: true },
    text_size: 13.0,
    marker_size: 4.0,
    has_title: false,
    density: 1.0,
};

fn run(preset: &str, settings: crate::game::Settings) -> Run {
    Run::record(
        crate::testing::recipe(preset, settings),
        &Executor::new(false),
    )
    .unwrap()
}

fn first_terrain(game: &SharedGame, point: &[f64]) -> Terrain {
    let slice = Slice::new(&game.game, 0, point, None).unwrap();
    let executor = Executor::new(false);
    let mut first = None;
    Terrain::of_leader(game.model(), &slice, &executor, &mut |terrain| {
        first.get_or_insert(terrain);
        executor.cancel();
    });
    first.unwrap()
}

fn game(variables: &str, objective: &str, constraint: &str) -> SharedGame {
    let text = format!(
        r#"(format: 1, name: "Test", leader: (variables: {{{variables}}}, objective: {objective}),
            followers: [(variables: {{"y": (0, 1)}}, objective: Minimize("y"), subject_to: ["{constraint}"])])"#
    );
    SharedGame::new(crate::game::Game::parse(&text).unwrap())
}

#[test]
fn the_first_iterations_have_room_on_their_axis() {
    assert_eq!(labels([0.9, 11.0], Ticks::Root), ["10", "40", "100"]);
    assert_eq!(labels([10.0, 11.0], Ticks::Root), ["100", "110", "120"]);
}

#[test]
fn the_arrow_to_a_better_move_shows_however_near_that_is() {
    let pen = render::pen::Pen {
        style: STYLE,
        plot: [[0.0; 2], [300.0; 2]],
        pixel: &|place| place.map(|at| at as f32),
    };
    for (from, to) in [
        ([150.0, 150.0], [150.1, 150.0]),
        ([0.0, 0.0], [0.5, 0.0]),
        ([300.0, 9.0], [300.0, 9.0]),
    ] {
        let mut shapes = Vec::new();
        pen.draw(
            &Mark::Callout {
                from,
                to,
                text: "gains 1".into(),
                ink: Role::Bad.into(),
            },
            &mut shapes,
        );
        let Shape::Line { points, .. } = &shapes[0] else {
            panic!("{shapes:?}")
        };
        assert!((points[0][0] - to[0] as f32).hypot(points[0][1] - to[1] as f32) > 40.0);
        assert!(points[0].iter().all(|at| (0.0..=300.0).contains(at)));
        assert!(matches!(shapes.last(), Some(Shape::Text { text, .. }) if text == "gains 1"));
    }
}

#[test]
fn selection_marks_what_was_recalled_apart_from_what_it_replaced() {
    let run = run(
        "example2",
        Settings {
            leader_iterations: 8,
            ..Settings::default()
        },
    );
    let trace = run
        .frames()
        .iter()
        .map(|frame| &frame.trace)
        .find(|trace| !trace.recalls.is_empty())
        .unwrap();
    let recalling = Moment {
        phase: Some(Phase::Recall),
        ..Moment::of(trace)
    };
    let marks = selection(&recalling).marks;
    assert!(
        !marks
            .iter()
            .any(|mark| matches!(mark, Mark::Patch { ink, .. } if ink.role == Role::Recalled))
    );
    let squares = marks
        .iter()
        .filter(|mark| matches!(mark, Mark::Dot { ink, .. } if ink.role == Role::Recalled));
    assert_eq!(squares.count(), trace.recalls.len());
}

#[test]
fn with_no_newcomers_no_lottery_is_shown() {
    let run = run(
        "example1",
        Settings {
            newcomers: 0,
            leader_iterations: 2,
            ..Settings::default()
        },
    );
    let marks = selection(&Moment::of(&run.frames()[1].trace)).marks;
    assert!(matches!(&marks[..], [Mark::Text { text, .. }] if text.contains("no lottery")));
}

#[test]
fn a_study_with_no_run_yet_says_so() {
    let marks = bands(
        &crate::game::Game::preset("toll").unwrap(),
        &[("ours".into(), Vec::new())],
        None,
        true,
    )
    .marks;
    assert!(matches!(&marks[..], [Mark::Text { text, .. }] if text.contains("first run")));
}

#[test]
fn a_feasible_particle_never_stands_on_infeasible_ground() {
    // The follower's constraint is one that the hidden variable cannot give way to.
    let game = game(
        r#""a": (0, 1), "b": (0, 1), "c": (0, 1)"#,
        r#"Maximize("c")"#,
        "y + a + b + c <= 1.5",
    );
    let recipe = Recipe::new(
        game.clone(),
        Settings {
            leader_iterations: 1,
            ..Settings::default()
        },
        1,
    );
    let run = Run::record(recipe, &Executor::new(false)).unwrap();
    let terrain = first_terrain(&game, &[0.0, 0.0, 1.0]);
    let trace = &run.frames()[0].trace;
    let view = LeaderView {
        game: &game.game,
        moment: Moment::of(trace),
        outcome: None,
        row: None,
        hand: None,
    };
    let marks = view.on(&terrain, None).marks;
    let feasible = (0..trace.count()).filter(|&particle| trace.scores[particle].is_feasible());
    let adrift: Vec<_> = feasible
        .map(|particle| trace.position(particle))
        .filter(|at| at[0] + at[1] > 0.6)
        .collect();
    assert!(adrift.len() > 3);
    for position in adrift {
        let is_under = |mark: &Mark| matches!(mark, Mark::Dot { at, marker: Marker::Island, .. } if at == &position[..2]);
        assert!(marks.iter().any(is_under), "{position:?}");
    }
}

#[test]
fn trails_and_threads_start_at_the_height_that_the_swarm_saw() {
    // Until the proof, the swarm's followers miss the reply that the landscape shows.
    let run = run(
        "needle",
        Settings {
            leader_iterations: 20,
            ..Settings::default()
        },
    );
    let frame = &run.frames()[2];
    let terrain = first_terrain(
        &run.recipe.game,
        &run.outcome.as_ref().unwrap().solutions[0].point(),
    );
    let moment = Moment::in_run(&run, frame, 3.0);
    let best = frame.progress.best.unwrap();
    let view = LeaderView {
        game: run.game(),
        moment,
        outcome: None,
        row: None,
        hand: None,
    };
    let figure = view.on(&terrain, None);
    let starts: Vec<f64> = (figure.marks.iter())
        .filter_map(|mark| match mark {
            Mark::Line { points, ink, .. } if ink.role == Role::Newcomer => Some(points[0][1]),
            _ => None,
        })
        .collect();
    assert!(terrain.height(frame.trace.best[0]).unwrap() > 2.0 * best);
    assert!(
        starts.len() > 3 && starts.iter().all(|start| *start < 1.05 * best),
        "{starts:?}"
    );
    let readings = (0..80).map(|step| {
        figure.reading(
            [0.01 * f64::from(step), best],
            [figure.x.range, figure.y.range],
        )
    });
    assert!(
        readings
            .map(|text| text.lines().count())
            .all(|lines| lines == 2),
        "a thread is no curve to be read"
    );
}

#[test]
fn contour_lines_ring_a_hill() {
    let game = game(
        r#""a": (-1, 1), "b": (-1, 1)"#,
        r#"Maximize("-a^2 - b^2")"#,
        "y <= 1",
    );
    let raster = first_terrain(&game, &[0.0, 0.0]).raster.unwrap();
    let palette = STYLE.palette;
    let ranges = raster.ranges;
    let picture = render::picture::Painting {
        palette,
        ranges,
        size: [400; 2],
        line_width: 1.0,
        is_draped: true,
    }
    .paint(&raster);
    // From the edge to the top the ground only brightens, but for the lines.
    let greens: Vec<u8> = picture.pixels[200 * 400..][..200]
        .iter()
        .map(|pixel| pixel[1])
        .collect();
    let lines = greens
        .windows(3)
        .filter(|three| three[1] > three[0] && three[1] > three[2] + 4)
        .count();
    assert!(
        (6..=12).contains(&lines) && greens[0] < greens[199],
        "{lines}: {greens:?}"
    );
}

#[test]
fn a_surface_has_hills_for_a_payoff_and_valleys_for_a_cost_and_is_exported() {
    for (objective, is_hill) in [
        (r#"Maximize("-a^2 - b^2")"#, true),
        (r#"Minimize("a^2 + b^2")"#, false),
    ] {
        let game = game(r#""a": (-1, 1), "b": (-1, 1)"#, objective, "y <= 1");
        let terrain = first_terrain(&game, &[0.0, 0.0]);
        let scenery = layers::landscape::Scenery {
            camera: Some(Camera::default()),
            ..(&terrain).into()
        };
        let mut figure = Figure {
            scale: None,
            ..layers::landscape::landscape(&game.game, scenery, &[])
        };
        figure
            .marks
            .push(Mark::dot([0.0, 0.0], Marker::Circle, Role::Best));
        let scene = Scene::new(&figure, [[0.0; 2], [400.0; 2]], STYLE);
        let Some(&Shape::Circle { centre, .. }) = scene.marks.last() else {
            panic!()
        };
        // Where the middle would be if it were as bad as the corners.
        let solid = render::solid::Solid::new(
            terrain.raster.clone().unwrap(),
            Camera::default(),
            scene.clip,
            STYLE,
        );
        let rim = solid.project([0.5, 0.5, solid.height_of(1.0)]);
        assert_eq!(centre[1] < rim[1], is_hill, "{centre:?}");
        let picture = scene.marks.iter().find_map(|s| {
            if let Shape::Image { picture, .. } = s {
                Some(picture)
            } else {
                None
            }
        });
        let covered = picture
            .unwrap()
            .pixels
            .iter()
            .filter(|pixel| pixel[3] == 255)
            .count();
        assert!((20_000..120_000).contains(&covered), "{covered}");
    }
}

#[cfg(feature = "gui")]
#[test]
fn the_gap_to_the_best_falls_on_a_log_axis() {
    let run = run("example1", Settings::default());
    let figure = Curves::whole(&run).gap(1.0);
    let first = 150.0 - run.curve[0].best.unwrap();
    let [floor, top] = figure.y.range;
    assert!(figure.y.ticks == Ticks::Gap(floor) && top - floor >= 3.0);
    assert_eq!(figure.y.value(floor), 0.0);
    let reading = figure.reading([1.0, 0.0], figure.ranges());
    assert!(
        reading.starts_with(&format!(
            "iteration: 1\nbest so far: {}",
            crate::number::significant(first, 3)
        )),
        "{reading}"
    );
}

#[test]
fn the_system_is_asked_only_for_signs_that_the_bundled_fonts_lack() {
    assert!(
        ["a", "ψ", "₁", "▶"]
            .iter()
            .flat_map(|text| text.chars())
            .all(|sign| system_font(sign).is_none())
    );
}

fn leader_marks(run: &Run, position: f64) -> Vec<Mark> {
    let frame = run
        .frame((position.ceil() as usize).min(run.iterations()))
        .unwrap();
    let moment = Moment::in_run(run, frame, position);
    let view = LeaderView {
        game: run.game(),
        moment,
        outcome: None,
        row: None,
        hand: None,
    };
    view.on(&first_terrain(&run.recipe.game, &frame.trace.best), None)
        .marks
}

#[test]
fn on_a_curve_no_particle_passes_above_the_best_and_no_arrow_outlasts_the_polish() {
    let run = run("example1", Settings::default());
    let height = |mark: &Mark| match mark {
        Mark::Dot {
            at, tag: Some(_), ..
        } => Some(at[1]),
        _ => None,
    };
    for tenths in 11..60 {
        let marks = leader_marks(&run, f64::from(tenths) / 10.0);
        let highest = marks.iter().filter_map(height).fold(0.0, f64::max);
        // The optimum is 150. The drawn curve is coarse, and cuts the corner there.
        assert!((100.0..151.0).contains(&highest), "{tenths}: {highest}");
    }
    let finished = leader_marks(&run, (run.iterations() + run.polish.len()) as f64);
    assert!(!run.polish.is_empty());
    assert!(
        !finished
            .iter()
            .any(|mark| matches!(mark, Mark::Arrow { .. }))
    );
}

#[test]
fn each_clone_has_a_thread_to_its_parent() {
    let run = run(
        "rugged",
        Settings {
            leader_iterations: 4,
            ..Settings::default()
        },
    );
    let marks = leader_marks(&run, 4.0);
    let trace = &run.frames()[3].trace;
    assert!(!trace.clones.is_empty());
    for clone in &trace.clones {
        let ends = [&clone.parent[..], trace.position(clone.particle)].concat();
        let joins = |points: &[Place]| {
            points
                .as_flattened()
                .iter()
                .zip(&ends)
                .all(|(a, b)| (a - b).abs() < 1e-9)
        };
        assert!(
            marks.iter().any(
                |mark| matches!(mark, Mark::Line { points, dashed: true, .. } if joins(points))
            )
        );
    }
}

#[test]
fn a_restart_is_announced_on_the_landscape_and_marked_on_the_curve() {
    let run = run("rugged", Settings::default());
    let restart = 1 + run
        .curve
        .iter()
        .position(|progress| progress.restarts == 1)
        .unwrap();
    let is_announced = |at: usize| {
        leader_marks(&run, at as f64)
            .iter()
            .any(|mark| matches!(mark, Mark::Banner { .. }))
    };
    assert!(is_announced(restart) && !is_announced(restart - 1));
    let is_there = |mark: &Mark| matches!(mark, Mark::Line { points, .. } if points.iter().all(|at| at[0] == (restart as f64).sqrt()));
    assert!(Curves::whole(&run).leader().marks.iter().any(is_there));
}

#[cfg(feature = "gui")]
#[test]
fn the_polish_has_its_own_stretch_of_the_curve_and_its_path_on_the_landscape() {
    let run = run(
        "rugged",
        Settings {
            leader_iterations: 3,
            ..Settings::default()
        },
    );
    let end = run.iterations();
    let first = &run.polish[0];
    let arrows = |position: f64| {
        let ends = |mark: Mark| {
            if let Mark::Arrow { from, to, .. } = mark {
                Some([from, to])
            } else {
                None
            }
        };
        leader_marks(&run, position)
            .into_iter()
            .filter_map(ends)
            .collect::<Vec<_>>()
    };
    assert!(arrows(end as f64).is_empty());
    let [from, to] = arrows(end as f64 + 1.0)[0];
    assert!(from == first.from[..] && (to[0] - first.to[0]).hypot(to[1] - first.to[1]) < 1e-9);
    let figure = Curves::whole(&run).leader();
    let is_dot = |mark: &&Mark| matches!(mark, Mark::Dot { .. });
    let Some(&Mark::Dot { at, .. }) = figure.marks.iter().rfind(is_dot) else {
        panic!()
    };
    assert_eq!(
        figure.x.value(at[0]).round() as usize,
        end + run.polish.len()
    );
    let marked = ticks(&figure.x.ticks, figure.x.range, 20.0);
    let names: Vec<&str> = marked.iter().map(|(_, name)| name.as_str()).collect();
    assert!(names.ends_with(&["polish", "bound"]), "{names:?}");
}
