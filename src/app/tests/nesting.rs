//! Both levels on one stage.

use super::Window;
use crate::app::Source;
use crate::app::action::Action;
use crate::app::model::lesson::{Bookmark, LESSONS, Lesson, Look, Show};
use crate::app::model::picks::Pick;
use crate::app::model::picks::replay::Leg;
use crate::app::model::picks::walk::Level;
use crate::figure::{Figure, Mark, Phase};
use crate::game::Method;
use crate::solver::Certainty;
use eframe::egui::{Key, Vec2, vec2};

fn started(preset: &str) -> Window {
    Window::as_it_starts(None, Some(Source::Preset(preset.into())))
}

impl Window {
    pub(super) fn act(&mut self, action: Action) {
        self.0.state_mut().actions.push_back(action);
        self.0.run_steps(2);
    }

    fn leaders_figure(&mut self) -> Figure {
        let app = self.0.state_mut();
        let snapshot = app.stage.session.snapshot().unwrap();
        let view = app.stage.picks.leader_view(&snapshot);
        let panel = &mut app.watch.leader;
        let (figure, _) = panel.figure(&snapshot, &view, &app.stage.wake, |scenery, highest| {
            view.on(scenery, highest)
        });
        figure
    }

    /// A plot's area without its axes, in pixels.
    fn plot_size(&self, name: &str) -> Vec2 {
        let frame = self.app().stage.canvas.frame(name);
        frame.unwrap_or_else(|| panic!("no {name}")).size() * self.0.ctx.zoom_factor()
    }

    /// Steps on to the end of the errand, and gives each leg that it went through.
    fn legs(&mut self) -> Vec<std::mem::Discriminant<Leg>> {
        let mut legs = Vec::new();
        while legs.last() != Some(&std::mem::discriminant(&Leg::Home)) {
            legs.push(std::mem::discriminant(
                &self.app().stage.picks.followers.leg(),
            ));
            self.0.step();
        }
        legs.dedup();
        legs
    }
}

#[test]
fn the_first_start_shows_swarms_on_a_map_at_both_levels() {
    let mut window = Window::as_it_starts(None, None);
    assert_eq!(window.finish().method, Method::Swarms);
    window.settle();
    for name in ["Leader's landscape", "Landscape of follower 1"] {
        assert!(window.app().stage.canvas.painted(name).is_some(), "{name}");
    }
    for word in ["√ scale", "clone's thread", "SQP"] {
        assert!(!window.has(word), "{word}");
    }
}

#[test]
fn each_follower_and_the_papers_two_plots_are_large_enough_to_read() {
    for preset in ["example1", "example2", "example3"] {
        let mut window = started(preset);
        window.finish();
        for _plain_and_then_presented in 0..2 {
            window.settle();
            let followers = 1..=window.session().run().game().followers().len();
            let followers =
                followers.map(|it| (format!("Landscape of follower {it}"), vec2(180.0, 130.0)));
            let plots =
                ["Selection bars", "Leader's curves"].map(|name| (name.into(), vec2(360.0, 120.0)));
            for (name, least) in followers.chain(plots) {
                let size = window.plot_size(&name);
                assert!(
                    size.x >= least.x && size.y >= least.y,
                    "{preset}, {name}: {size:?}"
                );
            }
            assert!(window.has("Followers' curves"));
            window.press(Key::F);
        }
    }
}

#[test]
fn a_larger_screen_gives_more_room() {
    for is_presenting in [false, true] {
        let points = |size: Vec2| size / crate::app::window::enlargement(size, is_presenting);
        assert!(points(vec2(1920.0, 1080.0)).x > 1.15 * points(vec2(1280.0, 720.0)).x);
    }
}

#[test]
fn x_goes_out_and_y_comes_back_by_itself_on_a_click_and_in_the_walk() {
    let whole = [Leg::Out(0.0), Leg::Searching, Leg::Back(0.0), Leg::Home]
        .map(|it| std::mem::discriminant(&it));
    let mut window = started("example1");
    window.finish();
    window.press(Key::R);
    assert_eq!(window.legs(), whole);

    window.act(Action::Seek(6));
    window.act(Action::Pick(Pick::Particle(Level::Leader, Some(33))));
    assert_eq!(window.legs(), whole);
    window.settle();
    let answered = window.session().snapshot().unwrap().frame.particle(33);
    assert_eq!(
        window
            .app()
            .stage
            .picks
            .followers
            .inside
            .as_ref()
            .unwrap()
            .variables,
        answered.variables
    );

    window.press(Key::Escape);
    window.click("Walk through");
    window.click("Ask the followers");
    assert_eq!(window.legs(), whole);
    assert!(window.has("they reply y₁ = ") && window.has("→  payoff"));
}

#[test]
fn the_lottery_is_drawn_one_by_one_and_tells_a_dropped_particle_from_its_kept_twin() {
    let mut window = Window::new();
    window.teach("Start here", 4);
    window.until(|app| {
        app.stage
            .picks
            .walk
            .place
            .is_some_and(|walk| walk.glide > 0.3)
    });
    assert!(window.has("of 30") && window.has("in each draw"));
    window.until(|app| {
        app.stage
            .picks
            .walk
            .place
            .is_some_and(|walk| walk.glide >= 1.0)
    });
    assert!(window.has("never drawn: dropped"));
    let snapshot = window.session().snapshot().unwrap();
    let trace = &snapshot.frame.trace;
    let mut drawn: Vec<usize> = trace.draws.iter().map(|&it| it as usize).collect();
    drawn.sort_unstable();
    assert_eq!(drawn, Vec::from_iter((0..40).filter(|&it| trace.kept[it])));
    let figure = crate::figure::selection(
        &window
            .app()
            .stage
            .picks
            .picked(snapshot.moment, Level::Leader),
    );
    let says = |words| {
        figure
            .marks
            .iter()
            .any(|mark| matches!(mark, Mark::Label { text, .. } if text.contains(words)))
    };
    assert!(says("%: never drawn") && says("%: won draw"));
}

#[test]
fn the_landscape_under_three_variables_holds_still() {
    let mut window = started("example3");
    window.finish();
    let mut pictures = Vec::new();
    for iteration in [2, 30] {
        window.act(Action::Seek(iteration));
        window.settle();
        pictures.push(window.0.state_mut().watch.leader.terrain());
    }
    assert!(std::sync::Arc::ptr_eq(&pictures[0], &pictures[1]));
    // With x₃ at its best, the map reaches the optimum and never passes it.
    let best = pictures[0].span[1];
    assert!((9.4..9.565).contains(&best), "{best}");
}

#[test]
fn a_followers_room_shrinks_on_an_axis_that_holds_still() {
    let mut window = Window::new();
    let mut ranges = Vec::new();
    for step in [1, 2] {
        window.teach("must anticipate", step);
        window.settle();
        window.0.run_steps(30);
        ranges.push(window.app().stage.canvas.ranges("Landscape of follower 2"));
    }
    assert!(ranges[0].is_some() && ranges[0] == ranges[1]);
}

#[test]
fn the_arrows_of_a_move_lie_inside_the_plot() {
    let mut window = started("example1");
    window.finish();
    for iteration in 2..6 {
        window.act(Action::Seek(iteration));
        window.act(Action::Pick(Pick::WalkAt(Level::Leader)));
        window.act(Action::Pick(Pick::Phase(Phase::Move)));
        window.settle();
        let figure = window.leaders_figure();
        let tips = figure.marks.iter().filter_map(|mark| match mark {
            Mark::Arrow { to, .. } => Some(to[0]),
            _ => None,
        });
        let [from, to] = figure.x.range;
        assert_eq!(tips.filter(|tip| (from..=to).contains(tip)).count(), 4);
    }
}

#[test]
fn grey_ground_reads_as_infeasible_and_has_no_payoff() {
    let mut window = started("example1");
    window.finish();
    window.settle();
    let figure = window.leaders_figure();
    for x in [10.6, 11.4, 30.0] {
        let reading = figure.reading([x, 124.8], figure.ranges());
        assert!(
            reading.ends_with("infeasible") && !reading.contains("124"),
            "{reading}"
        );
    }
    let is_close_up =
        |mark: &Mark| matches!(mark, Mark::Label { text, .. } if text.starts_with("close-up"));
    assert!(figure.marks.iter().any(is_close_up));
}

#[test]
fn a_swarm_in_the_wrong_dip_gets_no_tick_and_keeps_its_own_value() {
    let mut window = Window::new();
    window.teach("How do we know", 3);
    let outcome = window.finish();
    let own = crate::number::significant(outcome.swarm_value.unwrap(), 5);
    assert_eq!(
        outcome.account(window.session().run().game()).certainty(),
        Certainty::Proved
    );
    assert!(window.has(&format!("It reached {own};")) && !window.has("✓"));
}

#[test]
fn every_captions_verdict_is_its_steps() {
    let mut window = Window::new();
    let mut claims = 0;
    for lesson in LESSONS.iter() {
        for (index, step) in lesson.steps.iter().enumerate() {
            let says = |words: &[&str]| words.iter().any(|it| step.text.written.contains(it));
            let denies = says(&["not proved", "no tick", "is stuck"]);
            if !denies && !says(&["is proved", "the tick is earned"]) {
                continue;
            }
            window.teach(&lesson.title, index + 1);
            window.finish();
            window.settle();
            assert_eq!(
                window.has("✓"),
                !denies,
                "{}, step {}",
                lesson.title,
                index + 1
            );
            claims += 1;
        }
    }
    assert!(claims >= 4);
}

#[test]
fn a_step_that_asks_first_hides_its_result_until_it_is_revealed() {
    let mut window = Window::new();
    window.teach("must anticipate", 3);
    window.press(Key::PageDown);
    window.settle();
    assert!(window.has("Which x should the leader choose?"));
    assert!(!window.has("7.5") && !window.has("150") && !window.has("Timeline"));
    window.click("Reveal");
    window.finish();
    assert!(window.has("The best is x = 7.5") && window.has("Swarms reached 150"));
    // At the end of a run, a step on turns the caption.
    window.press(Key::ArrowRight);
    assert!(!window.has("The best is x = 7.5"));
}

#[test]
fn a_lesson_in_format_1_keeps_the_polish_on_its_curve() {
    let text = r#"(format: 1, title: "Old", steps: [(text: "[See](progress)", game: "rugged", show: End)])"#;
    let lesson = std::sync::Arc::new(Lesson::parse(text).unwrap());
    assert_eq!(
        (&lesson.steps[0].looks[..], &lesson.steps[0].show),
        (&[Look::Finish][..], &Show::End)
    );
    let mut window = Window::new();
    window.act(Action::Teach(Bookmark::start_of(&lesson)));
    window.finish();
    assert!(window.has("polish"));
    let sample = Lesson::parse(include_str!("../../../tests/formats/lesson-2.lesson")).unwrap();
    assert!(
        sample.steps[0].ask.ends_with('?') && sample.steps[1].show == Show::Walk(3, Phase::Ask)
    );
}

#[test]
fn escape_drops_a_typed_value_and_in_a_lesson_leaves_present_and_keeps_the_triangle() {
    let mut window = Window::new();
    window.write("Own pull, c1", "3.5");
    window.press(Key::Escape);
    assert_eq!(window.session().recipe().settings.c1, 2.0);
    window.teach("Start here", 1);
    window.press(Key::F);
    window.press(Key::Escape);
    assert!(!window.app().is_presenting && window.app().stage.picks.hand.is_on());
}
