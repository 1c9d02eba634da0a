//! Whether an equilibrium is proved, and how that is told.

use crate::game::Game;
use crate::number;
use serde::{Deserialize, Serialize};

/// What stands behind one half of the verdict `Equilibrium`: the followers', or the leader's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Proof {
    /// Rigorous bounds show that at the first solution no follower gains more than its tolerance; or that the leader
    /// cannot gain more than 0.1%.
    Proved,
    /// It rests on a search, since the bounds did not close.
    Searched,
}

impl Proof {
    pub(crate) fn of(is_proved: bool) -> Self {
        if is_proved {
            Self::Proved
        } else {
            Self::Searched
        }
    }

    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Searched => "searched",
        }
    }

    /// What is known of the followers, in a few sentences. A run saved before proofs has no `tolerances` and no `gaps`.
    pub(super) fn explanation(
        self,
        game: &Game,
        tolerances: &[f64],
        gaps: &[Option<f64>],
    ) -> String {
        let largest = tolerances
            .iter()
            .copied()
            .reduce(f64::max)
            .map(|most| number::significant(most, 2));
        let more = largest.map_or(String::new(), |most| match tolerances.len() {
            1 => format!(" more than its tolerance, {most},"),
            _ => format!(" more than its tolerance, at most {most},"),
        });
        let mover = game.shown().mover;
        if self == Self::Proved {
            return format!(
                "Bounds on every possible move show that no {mover} gains{more} by moving."
            );
        }
        let followers = game.followers().iter().zip(tolerances).zip(gaps);
        let mut open =
            followers.filter(|&((_, &tolerance), gap)| gap.is_none_or(|gap| gap > tolerance));
        let left = open.next().map_or(String::new(), |((follower, _), gap)| {
            let gain = gap.map_or("any amount".into(), |gap| {
                format!("up to {}", number::significant(gap, 2))
            });
            let others = Some(open.count())
                .filter(|&count| count > 0)
                .map(|count| format!(", and {count} more are open"));
            format!(
                " For all that the bounds show, {} could gain {gain}{}.",
                follower.name,
                others.unwrap_or_default()
            )
        });
        format!("A global search found no {mover} who gains{more} by moving.{left}")
    }
}
