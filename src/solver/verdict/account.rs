//! A verdict in words, which the terminal and the window share.

use super::outcome::{Solution, Verdict};
use super::proof::Proof;
use crate::game::{Game, Play};
use crate::number;

/// Beside another value, one this many times as large is written as 0.
const ZERO_BESIDE: f64 = 1e-9;
/// A longer move is not spelled out in a sentence.
const MOST_COORDINATES: usize = 12;

/// How much of a verdict has been shown. Only `Proved` earns green and a tick.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Certainty {
    /// Both the followers and the leader are proved.
    Proved,
    /// An equilibrium of the followers, with one half or both left open.
    BestFound,
    /// An equilibrium of the followers, and another that pays the leader more.
    Stuck,
    /// No equilibrium.
    Failed,
}

/// All that is known of one point.
pub(crate) struct Account<'a> {
    pub(super) game: &'a Game,
    pub(super) verdict: Verdict,
    pub(super) proof: Option<Proof>,
    pub(super) tolerances: &'a [f64],
    pub(super) gaps: &'a [Option<f64>],
    pub(super) reason: Option<&'a str>,
    pub(super) solution: Option<&'a Solution>,
    pub(super) leader_bound: Option<f64>,
    pub(super) leader_proof: Option<Proof>,
    pub(super) best_known: Option<&'a Solution>,
    pub(super) is_bound_stalled: bool,
    /// What goes before its value, such as "the swarm found".
    pub(super) source: &'static str,
}

/// The fewest significant digits, from three, that tell two numbers apart.
pub(super) fn telling_digits(a: f64, b: f64) -> usize {
    (3..9)
        .find(|&digits| number::significant(a, digits - 1) != number::significant(b, digits - 1))
        .unwrap_or(9)
}

impl Account<'_> {
    fn is_function(&self) -> bool {
        self.game.followers().is_empty()
    }

    fn is_maximised(&self) -> bool {
        self.game.leader().sign < 0.0
    }

    pub fn certainty(&self) -> Certainty {
        match (self.proof, self.leader_proof) {
            _ if self.verdict != Verdict::Equilibrium => Certainty::Failed,
            (Some(Proof::Proved), Some(Proof::Proved)) => Certainty::Proved,
            (_, Some(Proof::Proved)) => Certainty::BestFound,
            _ if self.best_known.is_some() => Certainty::Stuck,
            _ => Certainty::BestFound,
        }
    }

    /// Whether more boxes could change the certainty.
    pub fn is_open(&self) -> bool {
        let may_close = self.proof != Some(Proof::Proved) || !self.is_bound_stalled;
        self.certainty() == Certainty::BestFound && may_close
    }

    /// A few words, such as "Equilibrium: proved" or "Stuck: 0 is possible, the swarm found 2.01".
    pub fn headline(&self) -> String {
        let play = self.game.play();
        let extreme = match play {
            Play::Together => "Best total",
            _ if self.is_maximised() => "Highest",
            _ => "Lowest",
        };
        if let Some((better, own)) = self
            .best_known
            .zip(self.solution)
            .filter(|_| self.certainty() == Certainty::Stuck)
        {
            let digits = telling_digits(better.leader_value, own.leader_value);
            // A polished zero is seldom exact.
            let [better, own] = [(better, own), (own, better)].map(|(it, other)| {
                let is_zero = it.leader_value.abs() < ZERO_BESIDE * other.leader_value.abs();
                number::significant(if is_zero { 0.0 } else { it.leader_value }, digits)
            });
            return format!("Stuck: {better} is possible, {} {own}", self.source);
        }
        match self.certainty() {
            Certainty::Failed if self.is_function() && self.solution.is_some() => {
                "Not feasible".into()
            }
            Certainty::Failed if self.solution.is_none() && !self.game.has_one_goal() => {
                "No equilibrium found".into()
            }
            Certainty::Failed => self.verdict.words().into(),
            Certainty::Proved if play == Play::AtOnce => "Nash equilibrium: proved".into(),
            _ if play == Play::AtOnce => "Nash equilibrium: searched, not proved".into(),
            Certainty::BestFound if play == Play::InTurns && self.proof == Some(Proof::Proved) => {
                "Equilibrium: leaders searched, followers proved".into()
            }
            Certainty::Proved if self.is_function() => format!("{extreme}: proved"),
            Certainty::Proved => "Equilibrium: proved".into(),
            _ if self.is_function() => format!("{extreme} found"),
            _ if self.proof == Some(Proof::Proved) => "Best found; followers proved".into(),
            _ => "Equilibrium: searched, not proved".into(),
        }
    }

    /// What the bound leaves room for, such as "up to 31.2 is not ruled out", unless the leader is proved or stuck.
    pub fn gap(&self) -> Option<String> {
        // A bound that is several times the answer says nothing of it, and is left to the explanation.
        let is_near = |(bound, own): (f64, &Solution)| {
            (bound - own.leader_value).abs() <= own.leader_value.abs()
        };
        let is_open = self.certainty() == Certainty::BestFound
            && self.leader_proof == Some(Proof::Searched)
            && self.leader_bound.zip(self.solution).is_some_and(is_near);
        let bound = self.bound_in_words().filter(|_| is_open)?;
        let way = if self.is_maximised() { "up" } else { "down" };
        Some(format!("{way} to {bound} is not ruled out"))
    }

    /// The bound, rounded outward so that it stays one.
    pub fn bound_in_words(&self) -> Option<String> {
        let bound = self.leader_bound?;
        let digits = self
            .solution
            .map_or(4, |own| telling_digits(bound, own.leader_value).clamp(4, 7));
        let last_place = 10f64.powf(bound.abs().log10().floor() + 1.0 - digits as f64);
        let places = bound / last_place;
        let outward = last_place
            * if self.is_maximised() {
                places.ceil()
            } else {
                places.floor()
            };
        Some(number::significant(
            if outward.is_finite() { outward } else { bound },
            digits,
        ))
    }

    /// Why the verdict is what it is, in a few sentences.
    pub fn explanation(&self) -> String {
        let of_followers = match self.proof {
            Some(_) if self.is_function() => None,
            Some(proof) => Some(proof.explanation(self.game, self.tolerances, self.gaps)),
            None => self.reason.map(String::from),
        };
        let of_leaders = match self.game.play() {
            Play::Led | Play::Together => self.of_the_leader(),
            Play::InTurns => self.of_several_leaders(),
            Play::AtOnce => None,
        };
        let sentences: Vec<String> = of_followers.into_iter().chain(of_leaders).collect();
        sentences.join(" ")
    }

    fn of_several_leaders(&self) -> Option<String> {
        let sentence = match self.leader_proof? {
            Proof::Proved => "Bounds show that no leader gains more than 0.1% by moving alone.",
            Proof::Searched => {
                "Each leader's swarm found nothing to gain by moving alone, but the bounds do not rule it out."
            }
        };
        Some(sentence.into())
    }

    fn of_the_leader(&self) -> Option<String> {
        let limit = self.bound_in_words().map(|bound| {
            let beyond = if self.is_maximised() {
                "above"
            } else {
                "below"
            };
            if self.game.play() == Play::Together {
                format!("no choice brings the players' total {beyond} {bound}")
            } else if self.is_function() {
                format!("no feasible point is {beyond} {bound}")
            } else {
                format!("no move gives the leader a value {beyond} {bound}")
            }
        });
        let better = self
            .best_known
            .filter(|_| self.leader_proof != Some(Proof::Proved))
            .map(|better| {
                let x = &better.point()[self.game.leader().variables.clone()];
                let what = if self.is_function() {
                    "The point"
                } else {
                    "With the followers in equilibrium, the move"
                };
                let shown = if x.len() <= MOST_COORDINATES {
                    number::tuple(x, 5)
                } else {
                    "that is given as `best_known`".into()
                };
                format!(
                    "{what} {shown} gives {}. ",
                    number::significant(better.leader_value, 7)
                )
            });
        Some(match (limit, better) {
            (Some(limit), _) if self.leader_proof == Some(Proof::Proved) => {
                format!("Bounds show that {limit}, so this is the best to within 0.1%.")
            }
            (Some(limit), Some(better)) => format!("{better}Bounds show that {limit}."),
            (None, Some(better)) => better.trim_end().into(),
            (Some(limit), None) if self.is_open() => {
                format!("Bounds show only that {limit}, so a better one may exist.")
            }
            (Some(limit), None) => format!("Bounds show that {limit}."),
            (None, None) if self.is_open() && self.is_function() => {
                "It is feasible, but a better point may exist.".into()
            }
            (None, None) if self.is_open() => {
                "Nothing shows that the leader could do no better.".into()
            }
            (None, None) => return None,
        })
    }
}
