//! The timeline: the swarm's iterations with its restarts, and then a stretch for each search that followed.

use crate::app::action::Action;
use crate::app::stage::Stage;
use crate::app::widgets::theme;
use crate::app::widgets::{explained, text_width};
use crate::figure::{Role, restarts};
use crate::run::Run;
use crate::solver::PolishStep;
use eframe::egui::accesskit::{self, ActionData};
use eframe::egui::{Align2, FontId, Key, Rect, Response, Sense, Ui, WidgetInfo, pos2, vec2};

/// The width of a search's stretch, however few its steps.
const STRETCH_WIDTH: f32 = 74.0;
/// The searches together take at most the first share of the timeline, or the second if their names need it.
const MOST_FOR_SEARCHES: [f32; 2] = [0.4, 0.7];
const NAME_SIZE: f32 = 11.0;
/// What parts one name from the next.
const NAME_GAP: f32 = 4.0;
const HANDLE_RADIUS: f32 = 6.5;

/// A part of the rail, and the playhead's positions at its ends.
struct Stretch {
    name: &'static str,
    help: &'static str,
    positions: [f64; 2],
    ends: [f32; 2],
    /// The swarm's stretch gives its first iterations more room, as the curves' axis does.
    is_swarm: bool,
}

impl Stretch {
    fn x(&self, position: f64) -> f32 {
        let [first, last] = self.positions;
        let [left, right] = self.ends;
        let share = ((position - first) / (last - first)).clamp(0.0, 1.0) as f32;
        left + (right - left) * if self.is_swarm { share.sqrt() } else { share }
    }

    fn position(&self, x: f32) -> f64 {
        let [first, last] = self.positions;
        let [left, right] = self.ends;
        let share = f64::from(((x - left) / (right - left)).clamp(0.0, 1.0));
        (first + (last - first) * if self.is_swarm { share * share } else { share }).round()
    }
}

fn stretches(ui: &Ui, run: &Run, horizon: usize, [left, right]: [f32; 2]) -> Vec<Stretch> {
    let searches: Vec<_> = run
        .polish
        .chunk_by(|a, b| a.search.name() == b.search.name())
        .collect();
    let [usual, most] = MOST_FOR_SEARCHES.map(|share| share * (right - left));
    let even = STRETCH_WIDTH.min(usual / searches.len() as f32);
    let wanted = |steps: &[PolishStep]| {
        even.max(text_width(ui, steps[0].name(run.game()), NAME_SIZE) + 2.0 * NAME_GAP)
    };
    let all: f32 = searches.iter().map(|steps| wanted(steps)).sum();
    let mut position = horizon as f64;
    let mut x = right - all.min(most);
    let mut stretches = vec![Stretch {
        name: "swarm",
        help: "The swarm's iterations, with more room for the first ones and a mark at each restart.",
        positions: [f64::from(u8::from(horizon > 1)), position],
        ends: [left, x],
        is_swarm: true,
    }];
    for steps in searches {
        let positions = [position, position + steps.len() as f64];
        let ends = [x, x + wanted(steps) * (most / all).min(1.0)];
        stretches.push(Stretch {
            name: steps[0].name(run.game()),
            help: steps[0].search.words(),
            positions,
            ends,
            is_swarm: false,
        });
        position = positions[1];
        x = ends[1];
    }
    stretches
}

pub(crate) fn ui(ui: &mut Ui, stage: &Stage) -> Option<Action> {
    let session = &stage.session;
    let run = stage.session.run();
    let (place, response) = ui.allocate_exact_size(
        vec2(ui.available_width().max(40.0), 26.0),
        Sense::click_and_drag(),
    );
    let stretches = stretches(
        ui,
        run,
        session.horizon,
        [place.left() + 10.0, place.right() - 10.0],
    );
    paint(
        ui,
        stage,
        place,
        &stretches,
        response.hovered() || response.has_focus(),
    );
    let at = ui.input(|input| input.pointer.interact_pos());
    let under = stretches
        .iter()
        .rfind(|it| at.is_some_and(|at| at.x >= it.ends[0]));
    let response = explained(response, under.unwrap_or(&stretches[0]).help);
    let now = session.playback.iteration();
    response.widget_info(|| WidgetInfo::slider(true, now as f64, "Timeline"));
    let pointed = response.interact_pointer_pos().and_then(|pointer| {
        Some(
            stretches
                .iter()
                .find(|stretch| pointer.x <= stretch.ends[1])
                .or(stretches.last())?
                .position(pointer.x),
        )
    });
    let wanted = pointed.or_else(|| without_pointer(ui, &response, now as f64))?;
    Some(Action::Seek(wanted as usize))
}

/// The position that the arrow keys or a screen reader ask for.
fn without_pointer(ui: &Ui, response: &Response, now: f64) -> Option<f64> {
    ui.ctx().accesskit_node_builder(response.id, |node| {
        node.add_action(accesskit::Action::SetValue)
    });
    let has_focus = response.has_focus();
    ui.input(|input| {
        let steps =
            input.num_presses(Key::ArrowRight) as f64 - input.num_presses(Key::ArrowLeft) as f64;
        let mut requests =
            input.accesskit_action_requests(response.id, accesskit::Action::SetValue);
        let asked = requests.find_map(|request| match request.data {
            Some(ActionData::NumericValue(value)) => Some(value),
            _ => None,
        });
        asked.or((has_focus && steps != 0.0).then_some(now + steps))
    })
}

fn paint(ui: &Ui, stage: &Stage, place: Rect, stretches: &[Stretch], is_lit: bool) {
    let painter = ui.painter();
    let run = stage.session.run();
    let position = stage.session.playback.position;
    let ink = |role: Role| theme::colour(stage.canvas.palette(), role);
    let y = place.top() + 8.0;
    let mut written_to = f32::MIN;
    let mut write = |text: &str, left: f32, most: f32, role: Role| {
        let galley = painter.layout_no_wrap(
            text.into(),
            FontId::proportional(NAME_SIZE),
            theme::text_colour(stage.canvas.palette(), role),
        );
        let room = Align2::LEFT_TOP.anchor_size(pos2(left, y + 6.0), galley.size());
        if left > written_to && room.right() <= most {
            written_to = room.right() + NAME_GAP;
            painter.galley(room.min, galley, ink(role));
        }
    };
    for stretch in stretches {
        let [left, right] = stretch.ends;
        let role = if stretch.is_swarm {
            Role::Accent
        } else {
            Role::Polish
        };
        let rail = |right: f32| Rect::from_x_y_ranges(left + 1.5..=right - 1.5, y - 2.5..=y + 2.5);
        painter.rect_filled(rail(right), 2.5, ink(Role::Grid));
        if stretch.x(position) > left + 3.0 {
            painter.rect_filled(rail(stretch.x(position)), 2.5, ink(role));
        }
        for (leader, turn) in run.swarms() {
            let x = stretch.x(turn.start as f64);
            let name = &run.game().cast().players[leader].name;
            painter.vline(x, y - 6.0..=y + 6.0, (2.0, ink(Role::Series(leader))));
            write(name, x, stretch.x(turn.end as f64), Role::Series(leader));
        }
        write(stretch.name, left + 1.5, right, Role::Faint);
        for x in restarts(&run.curve)
            .take_while(|_| stretch.is_swarm)
            .map(|done| stretch.x(done as f64))
        {
            painter.vline(x, y - 6.0..=y + 6.0, (2.0, ink(Role::Newcomer)));
            write("restart", x, right - NAME_GAP, Role::Newcomer);
        }
    }
    let under = stretches
        .iter()
        .rfind(|stretch| position > stretch.positions[0])
        .unwrap_or(&stretches[0]);
    let radius = HANDLE_RADIUS + f32::from(u8::from(is_lit));
    painter.circle(
        pos2(under.x(position), y),
        radius,
        ink(Role::Text),
        (2.0, ink(Role::Paper)),
    );
}
