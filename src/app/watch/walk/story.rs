//! A walk's phases in words, and their formulas with real numbers.

use crate::app::watch::fitness::Fitness;
use crate::figure::{Moment, Phase};
use crate::formula::pretty_name;
use crate::game::{Game, Settings};
use crate::number::{self, short};
use crate::optimiser::selection_fitness;
use crate::run::{FollowerView, Inside};
use crate::solver::Frame;
use std::ops::Range;

/// One iteration of one swarm, ready to be told.
pub(crate) struct Story<'a> {
    moment: Moment<'a>,
    settings: Settings,
    fitness: Fitness,
    /// The iteration and its limit T.
    count: (usize, usize),
    is_last: bool,
    /// Whether the swarm is drawn anew after it.
    pub restarts: bool,
    /// The coordinates that are the player's own move, and the name of the first.
    own: Range<usize>,
    name: String,
    /// Whether the weights are the sliders', and not those that the iteration ran with.
    is_preview: bool,
}

pub(crate) fn sentence(phase: Phase, story: &Story) -> &'static str {
    match phase {
        _ if story.is_preview => {
            "Preview: the same random draws, weighed by the sliders. They count from the next iteration."
        }
        Phase::Inertia => {
            "Inertia sets how much of its last step each particle keeps, and it changes steadily over the run."
        }
        Phase::Move => {
            "Each particle adds three pulls: its last step, its own best place, and the swarm's best place."
        }
        Phase::Ask | Phase::Remember => {
            "Each particle remembers its own best place, and the swarm's best goes into the memory library."
        }
        Phase::Newcomers | Phase::Select | Phase::Recall if story.settings.newcomers == 0 => {
            "With no newcomers this is plain PSO, and the phase is skipped."
        }
        Phase::Newcomers if !story.moment.trace.clones.is_empty() => {
            "Newcomers on a thread are mutated clones of good cells; the rest are drawn at random."
        }
        Phase::Stop if story.restarts => {
            "This swarm has collapsed, and the landscape has other basins: it is drawn anew, and its best is kept."
        }
        Phase::Newcomers => {
            "Newcomers are drawn at random, to look where the swarm is not. Like any particle, they are held to what is allowed."
        }
        Phase::Select => {
            "A lottery draws M particles, and the rest are dropped. A rare payoff gives a better chance, but luck decides."
        }
        Phase::Recall => {
            "Past bests from the memory library replace the worst particles, so the lottery loses nothing good."
        }
        Phase::Stop => {
            "The swarm stops at its iteration limit or when it has all but stopped gaining, and else goes round again."
        }
    }
}

impl<'a> Story<'a> {
    pub fn of_leader(game: &Game, frame: &Frame, moment: Moment<'a>, is_last: bool) -> Self {
        let own = game.leader().variables.clone();
        let settings = frame.settings;
        let name = pretty_name(&game.variables()[0].name);
        Self {
            moment,
            settings,
            fitness: Fitness::of_leader(game),
            count: (frame.iteration, settings.leader_limit()),
            is_last,
            restarts: false,
            own,
            name,
            is_preview: false,
        }
    }

    pub fn of_follower(
        game: &Game,
        inside: &Inside,
        view: &FollowerView,
        moment: Moment<'a>,
        iteration: usize,
    ) -> Self {
        let settings = inside.origin.settings;
        let variables = &game.players()[view.terrain.slice.player].variables;
        Self {
            moment,
            settings,
            fitness: Fitness::of_follower(game, inside, view),
            count: (iteration, settings.follower_iterations),
            is_last: iteration == view.replay.bests.len(),
            restarts: false,
            own: view.replay.offset..view.replay.offset + variables.len(),
            name: pretty_name(&game.variables()[variables.start].name),
            is_preview: false,
        }
    }

    pub fn preview_with(&mut self, settings: Settings) {
        self.settings = settings;
        self.is_preview = true;
    }

    fn place(&self, position: &[f64]) -> String {
        number::tuple(&position[self.own.clone()], 3)
    }

    /// The phase's formula, with real numbers in it.
    pub fn formula(&self, phase: Phase) -> String {
        let trace = self.moment.trace;
        let Settings { w_max, w_min, .. } = self.settings;
        let (iteration, limit) = self.count;
        let chosen = self
            .moment
            .chosen
            .filter(|&particle| particle < trace.count());
        let best = trace
            .best_score
            .map_or("nothing yet".into(), |score| self.fitness.words(score));
        match (phase, chosen) {
            (Phase::Inertia, _) => {
                let inertia = trace.flight.as_ref().map_or(0.0, |flight| flight.inertia);
                let [w_max, w_min, w] = [w_max, w_min, inertia].map(short);
                format!(
                    "w = w_max − t·(w_max − w_min)/T = {w_max} − {}·({w_max} − {w_min})/{limit} = {w}",
                    iteration - 1
                )
            }
            (Phase::Move, Some(particle)) if particle < trace.moved() => self.step(particle),
            (Phase::Move, _) => {
                "This particle was drawn at random in this iteration, so it has no step to take apart.".into()
            }
            (Phase::Remember, Some(particle)) => {
let place = self.place(trace.position(particle)); let score = self.fitness.words(trace.scores[particle]);
                format!(
                    "Particle {} is at {place}: {score}.   gbest = {}: {best}.",
                    particle + 1,
                    self.place(&trace.best)
                )
            }
            (Phase::Newcomers, Some(particle)) if trace.count() > trace.size() => {
                let drawn = || format!("drawn at {}", self.place(trace.position(particle)));
                let origin = trace.cloned(particle).map_or_else(drawn, |clone| clone.mutation.words().into());
                let score = self.fitness.words(trace.scores[particle]);
                format!(
                    "M + Q = {} + {} = {}.   Newcomer {} is {origin}: {score}.",
                    trace.size(),
                    trace.count() - trace.size(),
                    trace.count(),
                    particle + 1
                )
            }
            (Phase::Select, Some(particle)) => self.chance(particle),
            (Phase::Recall, _) => trace
                .recalls
                .iter()
                .find(|recall| Some(recall.replaced) == chosen)
                .or(trace.recalls.first())
                .map_or_else(
                    || "Nobody is replaced in this iteration.".into(),
                    |recall| {
let old = self.fitness.words(trace.scores[recall.replaced]); let new = self.fitness.words(recall.score);
                        format!(
                            "Particle {} ({old}) ← the memory at {} ({new}).   {} replaced in all.",
                            recall.replaced + 1,
                            self.place(&recall.position),
                            trace.recalls.len()
                        )
                    },
                ),
            (Phase::Stop, _) => {
                let ending = match (self.is_last, self.restarts) {
                    (true, _) => "The swarm stops here.",
                    (_, true) => "It restarts.",
                    _ => "It goes round again.",
                };
                format!(
                    "Iteration {iteration} of at most T = {limit}, with ε = {}; the best is {best}.   {ending}",
                    short(self.settings.precision)
                )
            }
            (_, _) => format!("M = {}, Q = {}; the best is {best}.", trace.size(), trace.count() - trace.size()),
        }
    }

    fn step(&self, particle: usize) -> String {
        let trace = self.moment.trace;
        let Some(flight) = &trace.flight else {
            return String::new();
        };
        let d = self.own.start;
        let three = |value: f64| number::significant(value, 3);
        let bracketed = |value: f64| {
            if value < 0.0 {
                format!("({})", three(value))
            } else {
                three(value)
            }
        };
        let along = |rows: &[f64]| trace.row(rows, particle)[d];
        let from = along(&trace.from);
        let step = trace.pulls(particle, d).iter().sum::<f64>();
        let pull = |c: f64, r: &[f64], to: f64| {
            format!(
                "{}·{}·({} − {})",
                three(c),
                number::significant(along(r), 2),
                three(to),
                bracketed(from)
            )
        };
        let own = pull(flight.c1, &flight.r1, along(&flight.own_bests));
        let swarm = pull(
            flight.c2,
            &flight.r2,
            trace.followed(particle).get(d).copied().unwrap_or(from),
        );
        let is_stopped =
            (from + step - along(&trace.positions)).abs() > 1e-9 * step.abs().max(from.abs());
        format!(
            "{}: v = w·v + c1·r1·(pbest − p) + c2·r2·(gbest − p) = {}·{} + {own} + {swarm} = {}{}",
            self.name,
            three(flight.inertia),
            bracketed(along(&flight.velocities)),
            three(step),
            if is_stopped && !self.is_preview {
                ", then held inside"
            } else {
                ""
            },
        )
    }

    fn chance(&self, particle: usize) -> String {
        let trace = self.moment.trace;
        let fitness: Vec<f64> = selection_fitness(
            &trace
                .scores
                .iter()
                .map(|score| score.key())
                .collect::<Vec<_>>(),
        )
        .collect();
        let rarity: f64 = fitness
            .iter()
            .map(|other| (fitness[particle] - other).abs())
            .sum();
        let chance = trace.chances[particle];
        let verdict = match trace.draw_of(particle) {
            _ if self.moment.draws_made() < trace.size() => "in each draw".into(),
            Some(draw) => format!("won draw {draw}: kept"),
            None if trace.kept[particle] => "kept".into(),
            None => "never drawn: dropped".to_owned(),
        };
        let ratio = if rarity > 0.0 {
            format!("{}/{} = ", short(rarity), short(rarity / chance))
        } else {
            String::new()
        };
        format!(
            "Particle {}: ρ = 1/concentration = Σ|fit − fitⱼ| = {},   P = ρ/Σρ = {ratio}{}%,   {verdict}.",
            particle + 1,
            short(rarity),
            number::significant(100.0 * chance, 2)
        )
    }
}
