//! The members of an evolutionary algorithm, and the part of a generation that all such algorithms share.

use super::{Batch, Extent, Recall, Scored, Settings, Signs, Trace};
use crate::numeric::{Key, Score, Stream};

#[derive(Clone, Debug)]
pub(super) struct Member {
    pub position: Vec<f64>,
    pub score: Score,
}

/// A position that has no score yet.
pub(super) struct Child {
    /// The member that it is drawn as coming from.
    pub parent: usize,
    pub position: Vec<f64>,
}

/// Makes one child for each member.
pub(super) type Breed = fn(&[Member], &[Extent], &Settings, &mut Stream) -> Vec<Child>;

/// Who outlives a generation: as many in all as there were members.
pub(super) struct Survivors {
    pub members: Vec<bool>,
    pub children: Vec<bool>,
}

#[derive(Clone, Debug)]
pub(super) struct Population {
    space: Vec<Extent>,
    members: Vec<Member>,
    stream: Stream,
    best: Member,
    /// The median member's score when it last gained.
    median: Score,
    /// Whether that was in the last generation. The best may stand still for long while the others come up to it.
    is_catching_up: bool,
    brood: Brood,
}

/// The children that are being scored.
#[derive(Clone, Debug, Default)]
struct Brood {
    /// Their parents' positions, by row.
    from: Vec<f64>,
    /// Their own, by column.
    positions: Vec<f64>,
    scores: Vec<Score>,
    keys: Vec<f64>,
}

impl Brood {
    fn children(&self) -> Vec<Member> {
        let count = self.scores.len();
        let child = |index: usize| Member {
            position: (self.positions.iter().copied().skip(index).step_by(count)).collect(),
            score: self.scores[index],
        };
        (0..count).map(child).collect()
    }
}

fn rows<'a>(members: impl IntoIterator<Item = &'a Member>) -> Vec<f64> {
    let coordinates = members.into_iter().flat_map(|member| &member.position);
    coordinates.copied().collect()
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
            stream,
            best,
            median: Score::UNDEFINED,
            is_catching_up: false,
            brood: Brood::default(),
        }
    }

    pub fn restart(&mut self) {
        *self = Self::drawing_on(std::mem::take(&mut self.space), self.stream.clone());
    }

    pub fn best(&self) -> (&[f64], Score) {
        (&self.best.position, self.best.score)
    }

    pub fn signs(&self) -> Signs {
        Signs {
            is_busy: self.is_catching_up,
            ..Signs::default()
        }
    }

    /// A generation of M children. The first is drawn at random, and so is what a larger M adds.
    pub fn brood(&mut self, settings: &Settings, breed: Breed) -> Batch<'_> {
        let size = settings.swarm_size;
        if self.members.len() > size {
            self.members.sort_by(|a, b| a.score.order(b.score));
            self.members.truncate(size);
        }
        let children = breed(&self.members, &self.space, settings, &mut self.stream);
        let from = rows(children.iter().map(|child| &self.members[child.parent]));
        let mut places: Vec<Vec<f64>> = children.into_iter().map(|child| child.position).collect();
        places.resize_with(size, || self.drawn());
        let column = |d: usize| places.iter().map(move |place| place[d]);
        self.brood = Brood {
            from,
            positions: (0..self.space.len()).flat_map(column).collect(),
            scores: vec![Score::UNDEFINED; size],
            keys: vec![0.0; size],
        };
        Batch {
            positions: &mut self.brood.positions,
            scores: &mut self.brood.scores,
            keys: &mut self.brood.keys,
        }
    }

    /// As a swarm draws its first particles: in a vast window, half evenly and half at every scale.
    fn drawn(&mut self) -> Vec<f64> {
        let zoom = (2.0 * self.stream.uniform() - 1.0).max(0.0);
        self.space
            .iter()
            .map(|extent| extent.zoomed(self.stream.uniform(), zoom))
            .collect()
    }

    /// Ends the generation. `survive` chooses among the members and their children, and `chance_to_breed` is that of
    /// a score among the new members' scores, best first.
    pub fn select(
        &mut self,
        scored: Scored,
        survive: impl FnOnce(&[Member], &[Member]) -> Survivors,
        chance_to_breed: impl Fn(Score, &[Score]) -> f64,
    ) -> Trace {
        let children = self.brood.children();
        let mut trace = Trace::of_points(self.space.len(), rows(&children), &self.brood.scores);
        trace.from = std::mem::take(&mut self.brood.from);
        if self.best.score.is_defined() {
            trace.pulled_to.clone_from(&self.best.position);
        }
        if let Some(elected) = scored.elected {
            self.best = children[elected].clone();
        }

        let bred = self.members.len();
        let survivors = survive(&self.members, &children[..bred]);
        trace.kept[..bred].copy_from_slice(&survivors.children);
        trace.recalls = self.hand_over(children, &survivors);

        let mut ranked: Vec<Score> = self.members.iter().map(|member| member.score).collect();
        ranked.sort_by(|a, b| a.order(*b));
        let median = ranked[ranked.len() / 2];
        self.is_catching_up = median.beats_by(self.median, scored.enough);
        if self.is_catching_up {
            self.median = median;
        }
        for (child, chance) in trace.chances.iter_mut().enumerate() {
            *chance = if trace.kept[child] {
                chance_to_breed(trace.scores[child], &ranked)
            } else {
                0.0
            };
        }
        trace.ending_with(&rows(&self.members), &self.space, self.best())
    }

    /// The children become the members, but a member that survives takes the slot of a child that does not.
    fn hand_over(&mut self, children: Vec<Member>, survivors: &Survivors) -> Vec<Recall> {
        let elders = std::mem::replace(&mut self.members, children);
        let staying = (elders.into_iter().zip(&survivors.members))
            .filter_map(|(elder, stays)| stays.then_some(elder));
        let vacant = (0..survivors.children.len()).filter(|&slot| !survivors.children[slot]);
        let mut recalls = Vec::new();
        for (elder, slot) in staying.zip(vacant) {
            recalls.push(Recall {
                replaced: slot,
                position: elder.position.clone(),
                score: elder.score,
            });
            self.members[slot] = elder;
        }
        recalls
    }
}
