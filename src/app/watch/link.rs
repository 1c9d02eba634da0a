//! What joins the two levels: x goes from the ringed particle to the followers, and their y comes back.

use crate::app::model::picks::replay::Leg;
use crate::app::stage::Stage;
use crate::app::widgets::{explained, theme};
use crate::figure::Role;
use eframe::egui::{
    Align2, LayerId, Order, Painter, Pos2, Rect, Sense, Shape, Ui, WidgetInfo, pos2, vec2,
};

const HELP: &str = "The ringed particle's move, x, goes to the followers. Their replies, y, come back, and only then is its payoff known.";
/// A longer move travels by name.
const MOST_CARRIED: usize = 6;
/// The two arrows' heights, as shares of the gutter's.
const HEIGHTS: [f32; 2] = [0.42, 0.6];

/// Where the two ends are on screen.
pub(super) struct Link {
    pub gutter: Rect,
    pub followers: Rect,
    /// `None` if no particle is ringed, or it is out of view.
    pub ring: Option<Pos2>,
}

impl Link {
    pub fn ui(&self, ui: &Ui, stage: &Stage) {
        let response = ui.interact(self.gutter, ui.scope_id().with("link"), Sense::hover());
        response.widget_info(|| {
            WidgetInfo::labeled(eframe::egui::Role::Image, true, "x goes out, y comes back")
        });
        explained(response, HELP);
        let leg = stage.picks.followers.leg();
        let palette = stage.canvas.palette();
        let painter = ui
            .ctx()
            .layer_painter(LayerId::new(Order::Middle, ui.scope_id().with("link")));
        let is_lit = [matches!(leg, Leg::Out(_)), matches!(leg, Leg::Back(_))];
        for (index, (name, way)) in [("x", 1.0), ("y", -1.0)].into_iter().enumerate() {
            let colour = theme::colour(
                palette,
                if is_lit[index] {
                    Role::Accent
                } else {
                    Role::Faint
                },
            );
            let at = self.gate(index);
            let tip = at + vec2(11.0 * way, 0.0);
            let back = tip - vec2(9.0 * way, 0.0);
            ui.painter()
                .line_segment([at - vec2(11.0 * way, 0.0), back], (2.5, colour));
            let head = vec![tip, back + vec2(0.0, 6.0), back - vec2(0.0, 6.0)];
            ui.painter()
                .add(Shape::convex_polygon(head, colour, (0.0, colour)));
            ui.painter().text(
                at - vec2(0.0, 7.0),
                Align2::CENTER_BOTTOM,
                name,
                theme::heavy(16.0),
                colour,
            );
        }
        self.carry(&painter, stage, leg);
    }

    /// Where x crosses the gutter, or with 1 where y does.
    fn gate(&self, index: usize) -> Pos2 {
        pos2(
            self.gutter.center().x,
            self.gutter.top() + HEIGHTS[index] * self.gutter.height(),
        )
    }

    /// The thread from the ring, and the move that travels along it.
    fn carry(&self, painter: &Painter, stage: &Stage, leg: Leg) -> Option<()> {
        let snapshot = stage.session.snapshot()?;
        let ring = self.ring?;
        let (point, _) = stage.picks.question(&snapshot)?;
        let game = &snapshot.seated().game;
        let palette = stage.canvas.palette();
        let accent = theme::colour(palette, Role::Accent);
        let (gate, variables, along) = match leg {
            Leg::Out(share) => (0, game.movers_variables(), share),
            Leg::Searching => (0, 0..0, 1.0),
            Leg::Back(share) => (1, game.leader().variables.end..point.len(), 1.0 - share),
            Leg::Home => return None,
        };
        let gate = self.gate(gate);
        let from = ring + 11.0 * (gate - ring).normalized();
        painter.extend(Shape::dashed_line(
            &[from, gate - vec2(12.0, 0.0)],
            (1.5, accent),
            5.0,
            4.0,
        ));
        if variables.is_empty() {
            return None;
        }
        let name = if matches!(leg, Leg::Out(_)) { "x" } else { "y" };
        let words = match variables.len() {
            ..=MOST_CARRIED => format!(
                "{name} = {}",
                game.move_in_brief(variables.start, &point[variables])
            ),
            count => format!("{name}, of {count} numbers"),
        };
        let eased = (along * along * (3.0 - 2.0 * along)) as f32;
        let far = pos2(self.followers.center().x, gate.y);
        let at = if eased < 0.5 {
            ring.lerp(gate, 2.0 * eased)
        } else {
            gate.lerp(far, 2.0 * eased - 1.0)
        };
        let galley = painter.layout_no_wrap(
            words,
            theme::heavy(13.0),
            theme::colour(palette, Role::Paper),
        );
        let plate = Rect::from_center_size(at, galley.size() + vec2(16.0, 8.0));
        painter.rect_filled(plate, 10.0, accent);
        painter.galley(plate.min + vec2(8.0, 4.0), galley, accent);
        Some(())
    }
}
