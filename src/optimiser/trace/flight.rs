//! What only a swarm's iteration has: the weights, velocities and draws that moved its particles.

use serde::{Deserialize, Serialize};

/// The terms of v ← w v + c1 r1 (pbest − p) + c2 r2 (gbest − p). The lists have a row for each particle that moved.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Flight {
    pub inertia: f64,
    pub c1: f64,
    pub c2: f64,
    pub velocities: Vec<f64>,
    pub own_bests: Vec<f64>,
    pub r1: Vec<f64>,
    pub r2: Vec<f64>,
    /// On a ring, whose own best each particle follows in place of gbest.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub guides: Vec<u32>,
}

impl Flight {
    pub(super) fn has_guides_among(&self, moved: usize) -> bool {
        [0, moved].contains(&self.guides.len())
            && self.guides.iter().all(|&guide| (guide as usize) < moved)
    }

    pub(super) fn has_length(&self, length: usize) -> bool {
        [&self.velocities, &self.own_bests, &self.r1, &self.r2]
            .iter()
            .all(|rows| rows.len() == length)
    }
}

/// A saved run holds a flight's fields among the trace's own, and leaves them empty beside `is_bred` if there is none.
pub(super) mod stored {
    use super::Flight;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    #[derive(Serialize, Deserialize)]
    struct Stored<F> {
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        is_bred: bool,
        #[serde(flatten)]
        flight: F,
    }

    pub fn serialize<S: Serializer>(flight: &Option<Flight>, to: S) -> Result<S::Ok, S::Error> {
        let empty = Flight::default();
        let stored = Stored {
            is_bred: flight.is_none(),
            flight: flight.as_ref().unwrap_or(&empty),
        };
        stored.serialize(to)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Flight>, D::Error> {
        let stored = Stored::deserialize(from)?;
        Ok((!stored.is_bred).then_some(stored.flight))
    }
}
