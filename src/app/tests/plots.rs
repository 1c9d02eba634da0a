//! Inside a plot: panning, zooming, legends, clicks and the surface.

use super::*;
use crate::app::canvas::{Canvas, rect};
use crate::app::widgets::theme;
use crate::figure::{Curves, Figure};
use crate::run::Run;
use crate::solver::Executor;
use eframe::egui::Key;
use eframe::egui::{MouseWheelSource, MouseWheelUnit, Rect, TouchPhase, Vec2, vec2};
use egui_kittest::kittest::NodeT;

const MAP: &str = "Leader's landscape";

fn button<State>(harness: &Harness<State>, pos: Pos2, button: PointerButton, pressed: bool) {
    harness.event(Event::PointerButton {
        pos,
        button,
        pressed,
        modifiers: Modifiers::NONE,
    });
}

fn drag<State>(harness: &mut Harness<State>, with: PointerButton, from: Pos2, by: Vec2) {
    harness.hover_at(from);
    button(harness, from, with, true);
    // egui takes a drag to start where the pointer has plainly moved.
    for step in [0.1, 0.5, 1.0] {
        harness.hover_at(from + step * by);
    }
    button(harness, from + by, with, false);
    harness.run_steps(3);
}

fn scroll<State>(harness: &mut Harness<State>, at: Pos2, points: f32) {
    harness.hover_at(at);
    let unit = MouseWheelUnit::Point;
    let delta = vec2(0.0, points);
    harness.event(Event::MouseWheel {
        unit,
        delta,
        phase: TouchPhase::Move,
        source: MouseWheelSource::Wheel,
        modifiers: Modifiers::NONE,
    });
    harness.run_steps(12);
}

fn width([from, to]: [f64; 2]) -> f64 {
    to - from
}

impl Window {
    /// Rugged, resting on its first iteration.
    fn scattered() -> Self {
        let mut window = Self::open(None, Some(Source::Preset("rugged".into())));
        window.0.state_mut().stage.session.playback.seek(1);
        window.rest();
        window
    }

    /// Waits for the axes too, which glide.
    fn rest(&mut self) {
        self.settle();
        self.0.run_steps(40);
    }

    fn ranges(&self) -> [[f64; 2]; 2] {
        self.app().stage.canvas.ranges(MAP).unwrap()
    }

    fn places(&self) -> Vec<Pos2> {
        self.app()
            .stage
            .canvas
            .targets(MAP)
            .into_iter()
            .map(|(_, area)| rect(area).center())
            .collect()
    }

    /// Both clicks come in one frame, as the harness's frames are too slow for a double click.
    fn double_click_at(&mut self, pos: Pos2) {
        self.0.hover_at(pos);
        self.0.step();
        for pressed in [true, false, true, false] {
            let event = Event::PointerButton {
                pos,
                button: PointerButton::Primary,
                pressed,
                modifiers: Modifiers::NONE,
            };
            self.0.input_mut().events.push(event);
        }
        self.0.step();
    }
}

#[test]
fn a_drag_pans_a_box_zooms_and_a_double_click_goes_back() {
    let mut window = Window::scattered();
    let home = window.ranges();
    let plot = window.node(MAP).rect();
    assert_eq!(home, [[-8.0, 8.0]; 2]);
    drag(
        &mut window.0,
        PointerButton::Primary,
        plot.center(),
        vec2(-plot.width() / 4.0, 0.0),
    );
    let [across, up] = window.ranges();
    assert!(
        (3.0..5.0).contains(&(across[0] - home[0][0])) && (width(across) - 16.0).abs() < 0.1,
        "{across:?}"
    );
    assert!((up[0] - home[1][0]).abs() < 0.1 && window.app().stage.picks.focus.particle.is_none());
    window.double_click_at(plot.center());
    window.rest();
    assert_eq!(window.ranges(), home);

    drag(
        &mut window.0,
        PointerButton::Secondary,
        plot.center(),
        plot.size() / 4.0,
    );
    let [across, up] = window.ranges();
    assert!(
        across[0] > -0.1 && across[1] < 4.5 && up[0] > -4.5 && up[1] < 0.1,
        "{across:?} {up:?}"
    );
    window.click("Reset view");
    window.rest();
    assert_eq!(window.ranges(), home);
}

#[test]
fn the_wheel_zooms_and_the_landscape_is_sampled_afresh() {
    let mut window = Window::scattered();
    let centre = window.node(MAP).rect().center();
    scroll(&mut window.0, centre, 1200.0);
    window.settle();
    let seen = window.ranges();
    let sampled = window.app().stage.canvas.painted(MAP).unwrap();
    for axis in 0..2 {
        assert!(
            width(seen[axis]) < 0.5 && width(sampled[axis]) < 2.0 * width(seen[axis]),
            "{seen:?} {sampled:?}"
        );
        assert!(sampled[axis][0] <= seen[axis][0] && seen[axis][1] <= sampled[axis][1]);
    }
}

#[test]
fn following_closes_in_on_the_swarms_best() {
    let mut window = Window::open(None, Some(Source::Preset("power".into())));
    window.0.state_mut().stage.session.playback.seek(20);
    window.settle();
    window.press(Key::S);
    window.click("Follow the swarm");
    window.rest();
    let ranges = window.ranges();
    let best = window
        .session()
        .snapshot()
        .unwrap()
        .frame
        .trace
        .best
        .clone();
    assert!(
        ranges
            .iter()
            .zip(best)
            .all(|(range, at)| width(*range) < 6.0 && (range[0]..range[1]).contains(&at))
    );
}

#[test]
fn the_surface_turns_zooms_and_carries_the_swarm() {
    let mut window = Window::scattered();
    window.press(Key::S);
    let flat = window.places();
    window.click("3-D");
    window.settle();
    let raised = window.places();
    let plot = window.node(MAP).rect();
    assert!(raised.len() == flat.len() && raised != flat);
    drag(
        &mut window.0,
        PointerButton::Primary,
        plot.center(),
        vec2(120.0, 0.0),
    );
    let turned = window.places();
    assert!(
        turned
            .iter()
            .zip(&raised)
            .filter(|(now, before)| now.distance(**before) > 20.0)
            .count()
            > raised.len() / 2
    );
    scroll(&mut window.0, plot.center(), -100.0);
    let spread = |places: &[Pos2]| Rect::from_points(places).width();
    assert!(spread(&window.places()) < 0.8 * spread(&turned));
    window.double_click_at(plot.left_bottom() + vec2(5.0, -5.0));
    window.rest();
    assert_eq!(window.places(), raised);
    let (particle, area) = window.app().stage.canvas.targets(MAP)[0];
    window.click_at(rect(area).center());
    assert_eq!(window.app().stage.picks.focus.particle, Some((particle, 1)));
}

#[test]
fn a_click_finds_its_particle_though_the_pointer_is_gone_at_once() {
    let mut window = Window::scattered();
    let (particle, area) = window.app().stage.canvas.targets(MAP)[3];
    let pos = rect(area).center();
    let press = |pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    let away = Event::PointerMoved(Pos2::new(2.0, 2.0));
    window
        .0
        .input_mut()
        .events
        .extend([Event::PointerMoved(pos), press(true), press(false), away]);
    window.0.run_steps(3);
    assert_eq!(window.app().stage.picks.focus.particle, Some((particle, 1)));
}

#[test]
fn a_legend_entry_hides_its_markers() {
    let mut window = Window::scattered();
    let all = window.places().len();
    window.0.get_all_by_label("dropped").next().unwrap().click();
    window.0.run_steps(3);
    let trace = &window.session().snapshot().unwrap().frame.trace;
    assert_eq!(
        window.places().len(),
        all - (trace.count() - trace.size()) - trace.recalls.len()
    );
}

/// Example 1's progress above its diversity, on a canvas of their own.
fn curves() -> Harness<'static, Canvas> {
    let run = Run::record(
        crate::testing::recipe("example1", Default::default()),
        &Executor::new(false),
    )
    .unwrap();
    let figures: [Figure; 2] = [
        Curves::whole(&run).leader(),
        Curves::whole(&run).diversity(),
    ];
    let mut is_dressed = false;
    let draw = move |ui: &mut eframe::egui::Ui, canvas: &mut Canvas| {
        // Fonts take effect at the next frame.
        if !std::mem::replace(&mut is_dressed, true) {
            return theme::install(ui.ctx());
        }
        let (top, bottom) = ui.max_rect().split_top_bottom_at_fraction(0.5);
        canvas.show(ui, top, "Progress", &figures[0]);
        canvas.show(ui, bottom, "Diversity", &figures[1]);
    };
    let mut harness = Harness::builder()
        .with_size([700.0, 600.0])
        .with_step_dt(0.05)
        .build_ui_state(draw, Canvas::default());
    harness.run_steps(3);
    harness
}

#[test]
fn the_curves_share_their_iterations_and_keep_their_own_heights() {
    let mut harness = curves();
    let home = harness.state().ranges("Diversity").unwrap();
    let centre = harness.get_by_label("Progress").rect().center();
    scroll(&mut harness, centre, 200.0);
    let [progress, diversity] =
        ["Progress", "Diversity"].map(|name| harness.state().ranges(name).unwrap());
    assert!(width(progress[0]) < 0.6 * width(home[0]) && diversity[1] == home[1]);
    assert!(
        (0..2).all(|end| (progress[0][end] - diversity[0][end]).abs() < 0.01),
        "{progress:?} {diversity:?}"
    );
}

#[test]
fn hovering_reads_the_curves_and_their_legend_switches_them() {
    let mut harness = curves();
    harness.hover_at(harness.get_by_label("Progress").rect().center());
    harness.run_steps(3);
    assert!(harness.query_by_label_contains("best so far: 1").is_some());
    let is_on =
        |harness: &Harness<Canvas>| harness.get_by_label("off-line").accesskit_node().toggled();
    let before = is_on(&harness);
    harness.get_by_label("off-line").click();
    harness.run_steps(3);
    assert_ne!(is_on(&harness), before);
}
