//! A game's definitions at one point, sorted into those that are read as numbers and those that need a chart.

use super::indexed::Indexed;
use crate::game::Game;

pub(crate) struct Defined {
    /// In the order of the game's definitions. NaN where one has no value.
    pub values: Vec<f64>,
    /// The long families among them.
    pub families: Vec<Indexed>,
}

impl Defined {
    pub fn at(game: &Game, point: &[f64]) -> Self {
        let values = game.definition_values(point).into_iter();
        let names = game
            .definitions()
            .iter()
            .map(|definition| definition.name.as_str());
        let mut families = Indexed::among(names.enumerate());
        families.retain(Indexed::is_long);
        Self {
            values: values.map(|value| value.unwrap_or(f64::NAN)).collect(),
            families,
        }
    }

    /// The name and value of each that is in no long family.
    #[cfg(feature = "gui")]
    pub fn singles<'a>(&self, game: &'a Game) -> Vec<(&'a str, f64)> {
        let mut is_single = vec![true; self.values.len()];
        for member in self.families.iter().flat_map(|family| &family.members) {
            is_single[member.place] = false;
        }
        let places = (0..self.values.len()).filter(|&place| is_single[place]);
        places
            .map(|place| (game.definitions()[place].name.as_str(), self.values[place]))
            .collect()
    }
}
