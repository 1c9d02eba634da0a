//! A game's order of play: who plays as written, and what one of several leaders faces in its turn.

use super::build::{self, Cast, Play, Seat};
use super::error::GameError;
use super::spec::{GameSpec, Order};
use super::validated::Game;
use crate::formula::{Expr, Scratch, Tape};
use std::ops::Range;

impl Game {
    /// The order in which it is played.
    pub fn order(&self) -> Order {
        self.spec().order
    }

    /// The same game, played in another order. Fails if that makes it too large.
    pub fn with_order(&self, order: Order) -> Result<Self, GameError> {
        if order == self.order() {
            return Ok(self.clone());
        }
        let spec = GameSpec {
            order,
            ..self.spec().clone()
        };
        Self::from_spec(spec).map_err(|faults| GameError::new(&faults[0].message))
    }

    /// The players as written. [`Self::players`] are the solver's, and the same only under [`Play::Led`].
    pub(crate) fn cast(&self) -> &Cast {
        &self.parts().cast
    }

    pub(crate) fn play(&self) -> Play {
        self.parts().play
    }

    /// The orders that make different games of it. Where it is written with no leader, the first is left out.
    pub(crate) fn orders(&self) -> &'static [Order] {
        match Order::ALL.map(|order| self.cast().play(order)) {
            [_, Play::Led, _] => &Order::ALL[..1],
            [Play::AtOnce, ..] => &Order::ALL[1..],
            _ => &Order::ALL,
        }
    }

    /// The one of [`Self::orders`] that it is played in.
    pub(crate) fn order_in_effect(&self) -> Order {
        match self.play() {
            Play::Led | Play::InTurns => Order::Sequential,
            Play::AtOnce => Order::Simultaneous,
            Play::Together => Order::Cooperative,
        }
    }

    /// Each written player's payoff at `point`, in its own sense.
    pub(crate) fn payoffs(&self, point: &[f64]) -> Vec<f64> {
        let cast = self.cast();
        let tape = cast.costs.get_or_init(|| {
            let costs: Vec<Expr> = cast.players.iter().map(|player| player.cost).collect();
            Tape::new(self.graph(), &costs, [])
        });
        let mut scratch = Scratch::default();
        tape.evaluate_at(&mut scratch, point);
        let players = cast.players.iter().enumerate();
        players
            .map(|(index, player)| player.payoff(tape.value(&scratch, index)))
            .collect()
    }

    /// The same payoffs with each cost counted as negative, so that they can be added up.
    pub(crate) fn utilities(&self, point: &[f64]) -> Vec<f64> {
        let payoffs = self.payoffs(point).into_iter().zip(&self.cast().players);
        let utilities = payoffs.map(|(payoff, player)| -player.sign * payoff);
        utilities.collect()
    }

    /// Whether `seat` is one of this game's, as one from a damaged file may not be.
    pub(crate) fn has_seat(&self, seat: &Seat) -> bool {
        self.play() == Play::InTurns
            && seat.leader < self.cast().leaders
            && [0, self.leader().variables.len()].contains(&seat.moves.len())
    }

    /// Whether it is one player's alone.
    pub(crate) fn is_plain_function(&self) -> bool {
        self.play() == Play::Led && self.followers().is_empty()
    }

    /// How its way of playing is shown.
    pub(crate) fn shown(&self) -> super::build::Presentation {
        self.play().presentation()
    }

    /// See [`Presentation`](super::build::Presentation).
    pub(crate) fn has_one_goal(&self) -> bool {
        self.shown().has_one_goal
    }

    /// The variables that the solver's leader chooses. In a turn, the other leaders' are left out.
    pub(crate) fn movers_variables(&self) -> Range<usize> {
        let seated = self.seat().map(|seat| &self.cast().players[seat.leader]);
        seated.unwrap_or(self.leader()).variables.clone()
    }

    /// What a class calls one of its orders.
    pub(crate) fn order_name(&self, order: Order) -> &'static str {
        match order {
            Order::Sequential if self.cast().leaders > 1 => "Leaders first",
            Order::Sequential => "Leader first",
            Order::Simultaneous => "All at once",
            Order::Cooperative => "Together",
        }
    }

    /// The game of one leader and the followers, with the other leaders held still.
    pub(crate) fn in_turn(&self, seat: Seat) -> Self {
        Self::from_parts(build::seated(self.parts(), seat))
    }

    /// Of players who cooperate: the game whose cost also counts, with `weight`, how unevenly they are paid.
    pub(crate) fn with_spread(&self, weight: f64) -> Self {
        Self::from_parts(build::with_spread(self.parts(), weight))
    }

    /// Whose turn it is, if it was made by [`Self::in_turn`].
    pub(crate) fn seat(&self) -> Option<&Seat> {
        self.parts().seat.as_ref()
    }
}
