//! The leader's and the followers' swarms on their landscapes, with the answers marked.

use crate::figure::layers::landscape::{Ground, Scenery, landscape};
use crate::figure::layers::particles::{Moment, Projection};
use crate::figure::layers::proof::ProofView;
use crate::figure::layers::words::leaders;
use crate::figure::layers::words::measure;
use crate::figure::model::description::{Figure, Mark, Marker, Place, Swatch};
use crate::figure::model::indexed::FEWEST_BARS;
use crate::figure::model::palette::Role;
use crate::figure::{Align, Phase};
use crate::game::Game;
use crate::number;
use crate::run::{FollowerView, Inside};
use crate::solver::{Certainty, Deviation, Reading, Solution, SolverOutcome, Verdict};

/// What the leader's plots show.
#[derive(Clone, Copy)]
pub(crate) struct LeaderView<'a> {
    pub game: &'a Game,
    pub moment: Moment<'a>,
    /// The result, once the playhead has reached it.
    pub outcome: Option<&'a SolverOutcome>,
    /// The row of the result's table that is picked out.
    pub row: Option<&'a Solution>,
    /// The move that the viewer is playing by hand.
    pub hand: Option<&'a Reading>,
}

/// A point of the game that is marked on the leader's plots.
pub(crate) struct Landmark {
    pub variables: Vec<f64>,
    pub payoff: Option<f64>,
    pub marker: Marker,
    pub role: Role,
    pub name: &'static str,
}

impl LeaderView<'_> {
    /// The equilibrium that shows the answer to be stuck, if one does.
    fn better_point(&self) -> Option<&Solution> {
        let outcome = self.outcome?;
        let is_stuck = outcome.account(self.game).certainty() == Certainty::Stuck;
        outcome.best_known.as_ref().filter(|_| is_stuck)
    }

    /// In drawing order.
    pub(crate) fn landmarks(&self) -> Vec<Landmark> {
        let of = |solution: &Solution, marker, role, name| Landmark {
            variables: solution.point(),
            payoff: match self.game.seat() {
                Some(seat) => solution.leader_values.get(seat.leader).copied(),
                None => Some(solution.leader_value),
            },
            marker,
            role,
            name,
        };
        let mut landmarks = Vec::new();
        if let Some(outcome) = self
            .outcome
            .filter(|outcome| outcome.verdict == Verdict::Equilibrium)
        {
            let answer = if self.better_point().is_some() || !outcome.method.is_polished() {
                "found"
            } else if self.game.followers().is_empty() {
                "best"
            } else if self.game.seat().is_some() {
                "equilibrium"
            } else {
                "efficient"
            };
            landmarks.extend(
                outcome
                    .set_aside
                    .iter()
                    .map(|solution| of(solution, Marker::Circle, Role::Best, "set aside")),
            );
            landmarks.extend(
                outcome
                    .solutions
                    .iter()
                    .map(|solution| of(solution, Marker::Star, Role::Best, answer)),
            );
        }
        landmarks.extend(
            self.better_point()
                .map(|better| of(better, Marker::Star, Role::Bound, "better point")),
        );
        landmarks.extend(
            self.row
                .map(|solution| of(solution, Marker::Ring, Role::Text, "")),
        );
        landmarks.extend(self.hand.map(|reading| Landmark {
            variables: reading.variables.clone(),
            payoff: reading.payoff.ok(),
            marker: Marker::Triangle,
            role: Role::Accent,
            name: "you",
        }));
        landmarks
    }

    pub(crate) fn shows_swarm_best(&self) -> bool {
        self.outcome
            .is_none_or(|outcome| outcome.verdict != Verdict::Equilibrium)
    }

    /// Once the swarm has stopped, the best point of all its starts and of the polish so far, and its payoff.
    fn best_after_swarm(&self) -> Option<(&[f64], Option<f64>)> {
        let course = self
            .moment
            .course
            .filter(|course| course.polished() > 0.0)?;
        let polished = course
            .polished_best()
            .map(|step| (&step.to[..], step.value));
        polished.or_else(|| {
            Some((
                &course.frame.best.as_ref()?.variables[..],
                course.frame.progress.best,
            ))
        })
    }

    /// The best move, where that is no longer the swarm's own.
    #[cfg(feature = "gui")]
    pub fn best_move(&self) -> Option<&[f64]> {
        self.best_after_swarm().map(|(point, _)| point)
    }

    /// The point that the plots are about, with the followers' replies: the viewer's own, the result, or the best so far.
    pub fn whole_point(&self) -> Option<Vec<f64>> {
        if let Some(reading) = self.hand {
            return Some(reading.variables.clone());
        }
        let result = self.outcome.and_then(|outcome| outcome.solutions.first());
        if let Some(solution) = self.row.or(result) {
            return Some(solution.point());
        }
        match self.best_after_swarm() {
            Some((point, _)) => Some(point.to_vec()),
            None => Some(self.moment.course?.frame.best.as_ref()?.variables.clone()),
        }
    }

    /// The swarm's best in the whole run so far, wherever the playhead is.
    pub fn latest_point(&self) -> Option<&[f64]> {
        let frame = self.moment.course?.run.frames().last()?;
        Some(&frame.best.as_ref()?.variables)
    }

    fn best(&self, ground: &Ground) -> Option<Place> {
        let after = self
            .best_after_swarm()
            .map(|(point, payoff)| ground.locate(point, payoff));
        after.or_else(|| {
            self.moment
                .best()
                .map(|(best, score)| ground.place(best, score))
        })
    }

    /// The swarm on a terrain. `highest` is a payoff that a curve's axis must also reach.
    pub fn on<'a>(&self, scenery: impl Into<Scenery<'a>>, highest: Option<f64>) -> Figure {
        let scenery = scenery.into();
        let terrain = scenery.terrain;
        let mut figure = landscape(self.game, scenery, highest.as_slice());
        figure.title = format!("{}: {}", self.game.name(), leaders(self.game, "swarm"));
        if !figure.note.is_empty() {
            let through = if self.hand.is_some() {
                "your move"
            } else {
                self.row.map_or("the best point", |_| "the chosen point")
            };
            let allowance = if terrain.is_projected {
                ", or as near as the constraints allow"
            } else {
                ""
            };
            figure.note = match self.game.seat() {
                _ if terrain.slice.is_profile => {
                    format!("Each spot is at its best {}.", figure.note)
                }
                Some(_) if terrain.slice.hidden.is_empty() => format!("With {}.", figure.note),
                _ => format!(
                    "Slice through {through} ({}{allowance}). Fainter dots lie further off.",
                    figure.note
                ),
            };
        }
        let ground = Ground {
            terrain,
            y: figure.y.clone(),
            first: 0,
            sign: Some(self.game.leader().sign),
        };
        let shading = std::mem::take(&mut figure.legend);
        self.moment.draw(&mut figure, &ground);
        if let Some(course) = self.moment.course {
            course.draw_restart(&mut figure, &ground);
            course.draw_polish(&mut figure, &ground);
        }
        if let Some(best) = self.best(&ground).filter(|_| self.shows_swarm_best()) {
            figure.spot(best, Marker::Star, Role::Best.into(), None);
            figure.explain(Swatch::Dot(Marker::Star, Role::Best), "best");
        }
        for Landmark {
            variables,
            payoff,
            marker,
            role,
            name,
        } in self.landmarks()
        {
            let at = ground.locate(&variables, payoff);
            if payoff.is_some() {
                ground.support(&mut figure, at);
            }
            figure.spot(at, marker, role.faded(ground.presence(&variables)), None);
            if !name.is_empty() && figure.legend.iter().all(|(_, known)| known != name) {
                figure.explain(Swatch::Dot(marker, role), name);
            }
        }
        let answer = self.outcome.and_then(|outcome| outcome.solutions.first());
        if let Some((answer, better)) = answer.zip(self.better_point()) {
            let [from, to] = [answer, better]
                .map(|it| figure.pin(ground.locate(&it.point(), Some(it.leader_value))));
            figure.marks.push(Mark::Callout {
                from,
                to,
                text: format!("{} is possible", number::tuple(&[better.leader_value], 4)),
                ink: Role::Bound.into(),
            });
        }
        let is_whole = scenery.ranges == [None; 2] && figure.camera.is_none();
        let swarms_best = self
            .moment
            .best()
            .map(|(best, score)| ground.place(best, score));
        if let Some(centre) = swarms_best.filter(|_| is_whole && self.has_inset()) {
            self.moment.draw_inset(&mut figure, &ground, centre);
        }
        self.mark_asked(&mut figure, &ground);
        figure.legend.extend(shading);
        figure
    }

    /// The landscape and the move by hand, with no swarm.
    #[cfg(feature = "gui")]
    pub fn hand_on(&self, scenery: Scenery, highest: Option<f64>) -> Figure {
        let mut figure = landscape(self.game, scenery, highest.as_slice());
        let ground = Ground {
            terrain: scenery.terrain,
            y: figure.y.clone(),
            first: 0,
            sign: Some(self.game.leader().sign),
        };
        if let Some(reading) = self.hand {
            let at = ground.locate(&reading.variables, reading.payoff.ok());
            figure.spot(at, Marker::Triangle, Role::Accent.into(), None);
            figure.explain(Swatch::Dot(Marker::Triangle, Role::Accent), "you");
        }
        figure
    }

    /// A hand, a walk's arrows and a better point each need the whole landscape.
    fn has_inset(&self) -> bool {
        self.hand.is_none()
            && self.moment.phase != Some(Phase::Move)
            && self.better_point().is_none()
            && self.moment.has_trails
    }

    /// Beside the ringed particle, what it is worth once the followers have said.
    fn mark_asked(&self, figure: &mut Figure, ground: &Ground) {
        let trace = self.moment.trace;
        let Some(particle) = self
            .moment
            .asked
            .filter(|&particle| particle < trace.count())
        else {
            return;
        };
        let leader = self.game.leader();
        let text = match trace.scores[particle].feasible_cost() {
            _ if !self.moment.is_answered => format!("{} ?", measure(self.game, 0)),
            Some(cost) => format!(
                "{} {}",
                measure(self.game, 0),
                number::significant(leader.payoff(cost), 4)
            ),
            None => "infeasible".into(),
        };
        let [x, y] = figure.pin(self.moment.place(ground, particle));
        let lift = figure.y.at(0.09) - figure.y.at(0.0);
        figure.marks.push(Mark::Label {
            at: [
                x,
                if y < figure.y.at(0.85) {
                    y + lift
                } else {
                    y - lift
                },
            ],
            text,
            ink: Role::Text.into(),
            // Near a side it would be cut off.
            align: match x {
                x if x < figure.x.at(0.15) => Align::Start,
                x if x > figure.x.at(0.85) => Align::End,
                _ => Align::Middle,
            },
        });
    }
}

/// What one follower's plot shows.
#[derive(Clone, Copy)]
pub(crate) struct FollowerPlot<'a> {
    pub game: &'a Game,
    pub inside: &'a Inside,
    pub view: &'a FollowerView,
    pub moment: Option<Moment<'a>>,
    /// A better move that the check found, for this follower or another.
    pub better: Option<&'a Deviation>,
    pub proof: Option<ProofView<'a>>,
    /// How far the descent from the swarm's best has played, from 0 to 1.
    pub descended: f64,
    /// Whether the reply is found. Until then the star is on the swarm's best.
    pub has_replied: bool,
    /// Whether the swarm and its descent are drawn, or the reply alone.
    pub shows_search: bool,
}

/// One follower's plot on its whole landscape.
pub(crate) fn follower_figure(
    game: &Game,
    inside: &Inside,
    view: &FollowerView,
    moment: Option<Moment>,
    better: Option<&Deviation>,
) -> Figure {
    FollowerPlot {
        game,
        inside,
        view,
        moment,
        better,
        proof: None,
        descended: 1.0,
        has_replied: true,
        shows_search: true,
    }
    .on((&view.terrain).into())
}

impl FollowerPlot<'_> {
    /// The follower's swarm, its reply and any better move, on a terrain.
    pub fn on(&self, scenery: Scenery) -> Figure {
        let Self {
            game,
            inside,
            view,
            moment,
            better,
            proof,
            descended,
            has_replied,
            shows_search,
        } = *self;
        let moment = moment.filter(|_| shows_search);
        let terrain = scenery.terrain;
        let player = &game.players()[terrain.slice.player];
        let mut figure = landscape(game, scenery, &[]);
        let reply = &inside.variables[player.variables.clone()];
        let swarms_best = moment
            .filter(|_| !has_replied)
            .and_then(|moment| moment.best());
        figure.title = match reply.len() {
            ..FEWEST_BARS if let Some((best, _)) = swarms_best => {
                let tried = &best[view.replay.offset..][..reply.len()];
                format!(
                    "{} tries {}",
                    player.name,
                    game.move_in_brief(player.variables.start, tried)
                )
            }
            ..FEWEST_BARS => format!(
                "{} replies {}",
                player.name,
                game.move_in_brief(player.variables.start, reply)
            ),
            count => format!("{}, in 2 of its {count} variables", player.name),
        };
        if view.payoff.is_none() {
            figure.title = format!("{} has no move", player.name);
            figure.note.clone_from(&figure.title);
        } else if figure.note.is_empty() || reply.len() >= FEWEST_BARS {
            figure.note.clone_from(&figure.title);
        } else {
            figure.note = format!("{}, slice at {}", player.name, figure.note);
        }
        let first = player.variables.start as isize - view.replay.offset as isize;
        let sign = (!inside.is_published()).then_some(player.sign);
        let ground = Ground {
            terrain,
            y: figure.y.clone(),
            first,
            sign,
        };
        if let Some(proof) = proof {
            proof.draw(&mut figure, &terrain.slice, player.variables.start);
            figure.note = format!("{} · {}", proof.words(), figure.note);
        }
        let shading = std::mem::take(&mut figure.legend);
        moment
            .iter()
            .for_each(|moment| moment.draw(&mut figure, &ground));
        let descent = view.replay.descent.as_ref().filter(|_| shows_search);
        // A walk is about one iteration of the swarm.
        if let Some(descent) =
            descent.filter(|_| moment.is_none_or(|moment| moment.phase.is_none()))
        {
            let reply = view
                .payoff
                .map(|payoff| ground.locate(&inside.variables, Some(payoff)));
            descent.draw(&mut figure, &ground, reply, descended);
        }
        if let Some(payoff) = view.payoff {
            let at = ground.locate(&inside.variables, Some(payoff));
            // While the swarm searches or a move is taken apart, the star is where it is being pulled.
            let pulled_to = moment
                .filter(|moment| moment.phase.is_some() || !has_replied)
                .and_then(|moment| moment.best());
            let star = pulled_to.map_or(at, |(best, score)| ground.place(best, score));
            figure.spot(star, Marker::Star, Role::Best.into(), None);
            figure.explain(
                Swatch::Dot(Marker::Star, Role::Best),
                if moment.is_some_and(|moment| moment.phase.is_some()) {
                    "best"
                } else {
                    descent.map_or("reply", |descent| descent.reply_name())
                },
            );
            let better = better.filter(|better| better.follower + 1 == terrain.slice.player);
            let better =
                better.map(|better| (better.variables.values().copied().collect(), better.gain));
            if let Some((own, gain)) = better.or_else(|| proof?.refutation()) {
                let mut moved = inside.variables.clone();
                moved[player.variables.clone()]
                    .iter_mut()
                    .zip(&own)
                    .for_each(|(at, value)| *at = *value);
                let to = figure.pin(ground.locate(&moved, Some(payoff - player.sign * gain)));
                let text = format!(
                    "gains {} at {}",
                    number::significant(gain, 3),
                    number::tuple(&own, 4)
                );
                figure.marks.push(Mark::Callout {
                    from: figure.pin(at),
                    to,
                    text,
                    ink: Role::Bad.into(),
                });
                figure.explain(Swatch::Line(Role::Bad), "better move");
            }
        }
        figure.legend.extend(shading);
        figure
    }
}
