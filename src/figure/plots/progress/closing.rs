//! The leader's bound on the progress plot: it closes in on the best so far from the other side.

use super::curves::Curves;
use crate::figure::layers::bound::played;
use crate::figure::model::description::{Figure, Mark, Place, Swatch};
use crate::figure::model::palette::Role;
use crate::figure::render::shapes::Align;

/// The room beyond the best in which the bound is seen to come in, and the most that the axis grows to hold where it
/// ends. Both are shares of what the curves span.
const HEADROOM: f64 = 0.35;
const MOST_ROOM: f64 = 1.5;

impl Curves<'_> {
    pub(super) fn has_bound(&self) -> bool {
        self.has_finish && self.run.bound.iter().any(|step| step.bound.is_some())
    }

    /// A payoff that the axis must reach to show the bound, given the `payoffs` that it holds already.
    pub(super) fn room_for_bound(&self, payoffs: impl Iterator<Item = f64>) -> Option<f64> {
        let sign = self.run.game().leader().sign;
        let last = sign * self.run.bound.last()?.bound?;
        let costs: Vec<f64> = payoffs.map(|payoff| sign * payoff).collect();
        let best = costs.iter().copied().reduce(f64::min)?;
        let span = costs.iter().copied().fold(best, f64::max) - best;
        // A flat curve gives no measure.
        let span = span.max(0.01 * best.abs());
        let is_in_reach = last >= best - MOST_ROOM * span;
        Some(sign * (if is_in_reach { last.min(best) } else { best } - HEADROOM * span))
    }

    /// The bound half way through its search. An axis that reaches it shows the closing in, and not the swarm's last gains.
    pub(super) fn halfway_bound(&self) -> Option<f64> {
        self.run.bound.get(self.run.bound.len() / 2)?.bound
    }

    /// The bound's curve on its own stretch, as far as `progress`, once the answer has appeared. The axes must be final.
    pub(super) fn mark_bound(
        &self,
        figure: &mut Figure,
        progress: f64,
        height: &dyn Fn(f64) -> f64,
    ) -> Option<f64> {
        let timeline = self.timeline();
        if !timeline.has_bound || self.until < timeline.iterations + timeline.steps {
            return None;
        }
        let steps = &self.run.bound[..];
        let played = played(steps, progress);
        // Steps are evenly spaced in the logarithm of the boxes spent.
        let x = |step: usize| timeline.bounding(step as f64 / steps.len() as f64);
        let in_reach = |y: f64| y.clamp(figure.y.at(-1.0), figure.y.at(2.0));
        let mut stairs: Vec<Place> = Vec::new();
        for (index, step) in played.iter().enumerate() {
            if let Some(bound) = step.bound {
                stairs.extend([index, index + 1].map(|end| [x(end), in_reach(height(bound))]));
            }
        }
        let now = stairs.last()?[1];
        figure.marks.push(Mark::line(stairs, Role::Bound, 2.2));
        figure.explain(Swatch::Line(Role::Bound), "bound");
        Some(now)
    }

    /// Shades the payoffs beyond the bound at the height `now`, or says where it is if the axis ends before it.
    pub(super) fn mark_ruled_out(&self, figure: &mut Figure, now: f64, progress: f64) {
        let game = self.run.game();
        let is_maximised = game.leader().sign < 0.0;
        let x = figure.x.range;
        if figure.y.pin(now) == now {
            let beyond = figure.y.at(if is_maximised { 10.0 } else { -9.0 });
            let shade = Mark::Patch {
                x,
                y: [now.min(beyond), now.max(beyond)],
                ink: Role::Bound.faded(0.16),
                tag: None,
            };
            figure.marks.insert(0, shade);
        } else if let Some(outcome) = self.run.outcome.as_ref().filter(|_| progress >= 1.0)
            && let Some(bound) = outcome.account(game).bound_in_words()
        {
            figure.marks.push(Mark::Text {
                at: [x[1], figure.y.at(if is_maximised { 0.92 } else { 0.08 })],
                text: format!("bound {bound} {}", if is_maximised { "↑" } else { "↓" }),
                ink: Role::Bound.into(),
                align: Align::End,
            });
        }
    }
}
