//! What follows a follower's swarm: the descent from its best, and the search that gave the reply.

use super::landscape::Ground;
use super::particles::Projection;
use crate::figure::model::description::{Figure, Mark, Marker, Place, Swatch};
use crate::figure::model::palette::Role;
use crate::solver::{Descent, Finder, LocalMethod};

impl Descent {
    /// Draws `share` of the way from the swarm's best to the descent's end, and then the way on to `reply`.
    pub(crate) fn draw(
        &self,
        figure: &mut Figure,
        ground: &Ground,
        reply: Option<Place>,
        share: f64,
    ) {
        if self.method != LocalMethod::Rounding {
            let name = format!("{} from the swarm's best", self.method.name());
            figure.explain(Swatch::Line(Role::Polish), &name);
        }
        let onward = match self.finder {
            Finder::ActiveSet => Some("active set, along a tie"),
            Finder::Multistart => Some("from another start"),
            Finder::Lattice => Some("enumeration, or branch and bound"),
            Finder::Descent | Finder::Newton | Finder::Joint | Finder::Nothing => None,
        };
        if let Some(name) = onward {
            figure.explain(Swatch::Dashes(Role::Accent), name);
        }
        if share <= 0.0 {
            return;
        }
        let from = figure.pin(ground.place(&self.from, Some(self.from_score)));
        let end = figure.pin(ground.place(&self.to, Some(self.to_score)));
        let to = [0, 1].map(|axis| from[axis] + share * (end[axis] - from[axis]));
        let ink = Role::Polish.into();
        figure.spot(from, Marker::Ring, ink, None);
        figure.marks.push(Mark::Arrow { from, to, ink });
        if let Some(reply) = reply.filter(|_| share >= 1.0 && onward.is_some()) {
            figure.marks.push(Mark::dashes(
                vec![end, figure.pin(reply)],
                Role::Accent,
                2.0,
            ));
        }
    }

    /// What the legend calls the reply.
    pub(crate) fn reply_name(&self) -> &'static str {
        match self.finder {
            Finder::Newton => "reply, by Newton's method",
            Finder::Joint => "reply, by a joint search",
            _ => "reply",
        }
    }

    /// Who does what, in a sentence.
    #[cfg(feature = "gui")]
    pub(crate) fn words(&self) -> String {
        let method = self.method.name();
        match self.finder {
            Finder::Newton => format!(
                "Newton's method finds these replies together. A swarm and {method} then test each one."
            ),
            Finder::Joint => format!("A joint search finds these replies. A swarm and {method} then test each one."),
            Finder::Lattice => "The swarm finds a move to beat. Enumeration, or branch and bound, finds the exact reply.".into(),
            _ => format!("The swarm only finds the basin, and {method} descends from its best."),
        }
    }
}
