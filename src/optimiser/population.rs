//! One generation of a rival: breed, score, and keep the survivors.

use super::member::{Child, Member};
use super::{differential, genetic};
use crate::game::{Extent, Method, Settings};
use crate::numeric::{Key, Score, Stream};
use crate::optimiser::{Fitness, Recall, Trace, diversity, elect};

#[derive(Clone, Debug)]
pub(crate) struct Population {
    space: Vec<Extent>,
    members: Vec<Member>,
    best: Member,
    /// The median member's score when it last gained.
    median: Score,
    /// Whether that was in the last generation. The best may stand still for long while the others come up to it.
    pub is_catching_up: bool,
    stream: Stream,
}

impl Population {
    /// It has no members until its first generation.
    pub fn new(space: &[Extent], key: Key) -> Self {
        Self::drawing_on(space.to_vec(), key.stream())
    }

    fn drawing_on(space: Vec<Extent>, stream: Stream) -> Self {
        let best = Member {
            position: space.iter().map(|extent| extent.at(0.5)).collect(),
            score: Score::UNDEFINED,
        };
        Self {
            space,
            members: Vec::new(),
            best,
            median: Score::UNDEFINED,
            is_catching_up: false,
            stream,
        }
    }

    /// Forgets its members and its best.
    pub fn restart(&mut self) {
        *self = Self::drawing_on(std::mem::take(&mut self.space), self.stream.clone());
    }

    pub fn best(&self) -> (&[f64], Score) {
        (&self.best.position, self.best.score)
    }

    /// One generation, which scores M positions. In its trace the particles are the children, each moving from its
    /// parent, and a member that outlives them is recalled in place of one that is dropped.
    pub fn iterate(&mut self, settings: &Settings, fitness: &mut impl Fitness) -> Trace {
        if self.members.len() > settings.swarm_size {
            self.members.sort_by(|a, b| a.score.order(b.score));
            self.members.truncate(settings.swarm_size);
        }
        let is_genetic = settings.method == Method::Genetic;
        let breed = if is_genetic {
            genetic::breed
        } else {
            differential::breed
        };
        let children = breed(&self.members, &self.space, settings, &mut self.stream);
        let mut trace = self.trace_of(&children);

        // The first generation is drawn at random, and so is what a larger M adds.
        let mut positions: Vec<Vec<f64>> =
            children.into_iter().map(|child| child.position).collect();
        positions.resize_with(settings.swarm_size, || self.drawn());
        let scored = self.score(positions, fitness);

        let survivors = if is_genetic {
            genetic::survivors
        } else {
            differential::survivors
        };
        let [stays, mut kept] = survivors(&self.members, &scored[..self.members.len()]);
        kept.resize(scored.len(), true);
        trace.positions = scored
            .iter()
            .flat_map(|child| &child.position)
            .copied()
            .collect();
        trace.scores = scored.iter().map(|child| child.score).collect();
        let elders = std::mem::replace(&mut self.members, scored)
            .into_iter()
            .zip(stays)
            .filter(|(_, stays)| *stays);
        for ((elder, _), slot) in elders.zip((0..kept.len()).filter(|&slot| !kept[slot])) {
            trace.recalls.push(Recall {
                replaced: slot,
                position: elder.position.clone(),
                score: elder.score,
            });
            self.members[slot] = elder;
        }
        let mut ranked: Vec<Score> = self.members.iter().map(|member| member.score).collect();
        ranked.sort_by(|a, b| a.order(*b));
        self.is_catching_up = ranked[ranked.len() / 2].beats_by(self.median, fitness.enough());
        if self.is_catching_up {
            self.median = ranked[ranked.len() / 2];
        }
        self.completed(Trace { kept, ..trace }, is_genetic.then_some(&ranked))
    }

    /// As a swarm draws its first particles: in a vast window, half evenly and half at every scale.
    fn drawn(&mut self) -> Vec<f64> {
        let zoom = (2.0 * self.stream.uniform() - 1.0).max(0.0);
        self.space
            .iter()
            .map(|extent| extent.zoomed(self.stream.uniform(), zoom))
            .collect()
    }

    /// Lets `fitness` score and repair `positions`, and takes note of a new best among them.
    fn score(&mut self, positions: Vec<Vec<f64>>, fitness: &mut impl Fitness) -> Vec<Member> {
        let count = positions.len();
        let mut columns: Vec<f64> = (0..self.space.len())
            .flat_map(|d| positions.iter().map(move |at| at[d]))
            .collect();
        let mut scores = vec![Score::UNDEFINED; count];
        fitness.evaluate(&mut columns, &mut scores);
        let mut keys: Vec<f64> = scores.iter().map(|score| score.key()).collect();
        let elected = elect(fitness, &mut scores, &mut keys, self.best.score);
        let member = |index: usize| Member {
            position: columns.iter().skip(index).step_by(count).copied().collect(),
            score: scores[index],
        };
        if let Some(index) = elected {
            self.best = member(index);
        }
        (0..count).map(member).collect()
    }

    fn trace_of(&self, children: &[Child]) -> Trace {
        let from: Vec<f64> = children
            .iter()
            .flat_map(|child| &self.members[child.parent].position)
            .copied()
            .collect();
        let pulled_to = if self.best.score.is_defined() {
            self.best.position.clone()
        } else {
            Vec::new()
        };
        Trace {
            dimensions: self.space.len(),
            is_bred: true,
            from,
            pulled_to,
            ..Trace::default()
        }
    }

    /// `tournament` has the members' scores, best first, if parents are chosen by them and not evenly.
    fn completed(&self, trace: Trace, tournament: Option<&[Score]>) -> Trace {
        let chance = |(member, &is_kept): (&Member, &bool)| match (is_kept, tournament) {
            (false, _) => 0.0,
            (true, Some(ranked)) => genetic::chance_to_breed(member.score, ranked),
            (true, None) => 1.0 / self.members.len() as f64,
        };
        let rows: Vec<f64> = self
            .members
            .iter()
            .flat_map(|member| &member.position)
            .copied()
            .collect();
        Trace {
            chances: self.members.iter().zip(&trace.kept).map(chance).collect(),
            slots: (0..self.members.len() as u32).collect(),
            best: self.best.position.clone(),
            best_score: self.best.score.is_defined().then_some(self.best.score),
            diversity: diversity(&rows, &self.space),
            ..trace
        }
    }
}
