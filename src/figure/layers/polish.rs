//! What came after the swarm, or before this start of it, on the leader's landscape.

use super::landscape::Ground;
use super::particles::{Course, Projection};
use crate::figure::model::description::{Figure, Mark, Marker, Place, Swatch};
use crate::figure::model::palette::Role;
use crate::solver::{PolishStep, Search};

/// For how many iterations a restart is announced.
const ANNOUNCED: usize = 3;

impl<'a> Course<'a> {
    /// The steps of the polish that have begun, each with how far it has played.
    fn steps(&self) -> impl Iterator<Item = (&'a PolishStep, f64)> {
        let played = self.polished();
        (0..)
            .zip(&self.run.polish)
            .map(move |(order, step)| (step, (played - f64::from(order)).min(1.0)))
            .take_while(|(_, share)| *share > 0.0)
    }

    /// The last finished step that bettered all before it, the swarm included.
    pub(crate) fn polished_best(&self) -> Option<&'a PolishStep> {
        self.gains().last()
    }

    fn gains(&self) -> impl Iterator<Item = &'a PolishStep> {
        let mut best = self.frame.progress.best;
        let finished = self
            .steps()
            .filter(|(_, share)| *share == 1.0)
            .map(|(step, _)| step);
        finished.filter(move |step| std::mem::replace(&mut best, step.best) != step.best)
    }

    /// Each step so far, as an arrow if it is playing or has gained. None is left once the polish is over.
    pub(crate) fn draw_polish(&self, figure: &mut Figure, ground: &Ground) {
        if !self.is_polishing() {
            return;
        }
        let gains: Vec<&PolishStep> = self.gains().collect();
        for (step, share) in self.steps() {
            let is_gain = gains.iter().any(|gain| std::ptr::eq(*gain, step));
            let from = ground.place(&step.from, None);
            let end = if step.value.is_some() {
                ground.locate(&step.to, step.value)
            } else {
                ground.place(&step.to, None)
            };
            // It arrives early, and rests there for the remainder of its time.
            let along = (1.6 * share).min(1.0);
            let to: Place = [0, 1].map(|axis| from[axis] + along * (end[axis] - from[axis]));
            let is_current =
                std::ptr::eq(step, &self.run.polish[self.polished().ceil() as usize - 1]);
            let role = if step.search == Search::Bound {
                Role::Bound
            } else {
                Role::Polish
            };
            let ink = role.faded(if is_gain || is_current { 1.0 } else { 0.45 });
            if step.value.is_some() && along == 1.0 {
                ground.support(figure, to);
            }
            figure.spot(from, Marker::Speck, ink, None);
            figure.marks.push(if is_gain || is_current {
                Mark::Arrow { from, to, ink }
            } else {
                Mark::line(vec![from, to], ink, 1.0)
            });
            if is_current {
                figure.spot(to, Marker::Ring, role.into(), None);
            }
        }
        figure.explain(Swatch::Line(Role::Polish), "polish");
        if self.steps().any(|(step, _)| step.search == Search::Bound) {
            figure.explain(Swatch::Line(Role::Bound), "bound's search");
        }
    }

    /// Says when the swarm has just been drawn anew, and rings what an earlier start found, while that is better.
    pub(crate) fn draw_restart(&self, figure: &mut Figure, ground: &Ground) {
        let frame = self.frame;
        let restarts = self.frame.progress.restarts;
        if restarts == 0 || self.polished() > 0.0 {
            return;
        }
        let earlier = frame.iteration.saturating_sub(ANNOUNCED + 1);
        if self
            .run
            .curve
            .get(earlier)
            .is_some_and(|progress| progress.restarts < restarts)
        {
            let text = format!("Restart {restarts}: the swarm is drawn anew");
            figure.marks.push(Mark::Banner {
                text,
                ink: Role::Newcomer.into(),
            });
        }
        if let Some(best) = frame
            .best
            .as_ref()
            .filter(|best| !best.variables.starts_with(&frame.trace.best))
        {
            let at = ground.locate(&best.variables, frame.progress.best);
            if frame.progress.best.is_some() {
                ground.support(figure, at);
            }
            figure.spot(at, Marker::Ring, Role::Best.into(), None);
        }
        figure.explain(
            Swatch::Dot(Marker::Ring, Role::Best),
            "best of earlier starts",
        );
    }
}
