//! Names that differ only in their subscripts, such as the prices p₁ to p₂₄ of a day's hours.

use crate::formula::pretty_name;
use crate::game::{Game, Player};
use indexmap::{IndexMap, IndexSet};
use std::ops::Range;

/// Fewer values are read more easily as numbers than as bars.
pub(crate) const FEWEST_BARS: usize = 5;

/// One subscript runs along a chart's axis. The members that share the others are a row.
pub(crate) struct Indexed {
    stem: String,
    pub name: String,
    /// Which of the subscripts is the axis.
    axis: usize,
    /// The name of each row: the stem with the other subscripts.
    pub rows: Vec<String>,
    pub members: Vec<Member>,
}

#[derive(Clone, Copy)]
pub(crate) struct Member {
    /// Where its value is: for a variable, in a point of the game.
    pub place: usize,
    pub row: usize,
    /// Its subscript along the axis.
    pub index: u32,
}

/// x_3_14 as x and [3, 14].
fn split(mut name: &str) -> (&str, Vec<u32>) {
    let mut subscripts = Vec::new();
    while let Some((rest, last)) = name.rsplit_once('_')
        && !rest.is_empty()
        && let Ok(subscript) = last.parse()
    {
        subscripts.insert(0, subscript);
        name = rest;
    }
    (name, subscripts)
}

impl Indexed {
    /// The families among `names`, each of which comes with its place.
    pub fn among<'a>(names: impl IntoIterator<Item = (usize, &'a str)>) -> Vec<Self> {
        let mut by_stem: IndexMap<_, Vec<_>> = IndexMap::new();
        for (place, name) in names {
            let (stem, subscripts) = split(name);
            if !subscripts.is_empty() {
                by_stem
                    .entry((stem, subscripts.len()))
                    .or_default()
                    .push((place, subscripts));
            }
        }
        let families = by_stem.into_iter().filter(|(_, members)| members.len() > 1);
        families
            .map(|((stem, _), members)| Self::new(stem, members))
            .collect()
    }

    /// The families among some of a game's variables.
    pub fn of(game: &Game, variables: Range<usize>) -> Vec<Self> {
        Self::among(variables.map(|variable| (variable, game.variables()[variable].name.as_str())))
    }

    /// The families among the followers' variables. Where each follower has one, and they are alike, as the loads
    /// of homes and of offices by hour, those are the rows of one family.
    pub fn of_followers(game: &Game) -> Vec<Self> {
        let families = Self::of(game, game.leader().variables.end..game.variables().len());
        let shape = |family: &Self| -> Vec<(u32, [f64; 2])> {
            let of = |member: &Member| {
                let variable = &game.variables()[member.place];
                (member.index, [variable.low, variable.high])
            };
            family.members.iter().map(of).collect()
        };
        let is_whole_move = |(family, follower): (&Self, &Player)| {
            let places = family.members.iter().map(|member| member.place);
            family.rows.len() == 1 && places.eq(follower.variables.clone())
        };
        let are_alike = families.len() > 1
            && families.len() == game.followers().len()
            && families.iter().zip(game.followers()).all(is_whole_move)
            && families
                .windows(2)
                .all(|pair| shape(&pair[0]) == shape(&pair[1]));
        if !are_alike {
            return families;
        }
        let rows: Vec<String> = families.iter().map(|family| family.name.clone()).collect();
        let members = families.iter().enumerate().flat_map(|(row, family)| {
            family
                .members
                .iter()
                .map(move |&member| Member { row, ..member })
        });
        vec![Self {
            stem: families[0].stem.clone(),
            name: "replies".into(),
            axis: 0,
            members: members.collect(),
            rows,
        }]
    }

    /// Whether one of the families among `variables` is long enough to need a chart.
    pub fn is_called_for(game: &Game, variables: Range<usize>) -> bool {
        variables.len() >= FEWEST_BARS && Self::of(game, variables).iter().any(Self::is_long)
    }

    fn new(stem: &str, members: Vec<(usize, Vec<u32>)>) -> Self {
        // The subscript that runs fastest is the one that varies within a player: the hour, and not the household.
        let mut first_two = members[0].1.iter().zip(&members[1].1);
        let axis = first_two.rposition(|(a, b)| a != b).unwrap_or(0);
        let mut rows = IndexSet::new();
        let member = |(place, mut subscripts): (usize, Vec<u32>)| {
            let index = subscripts.remove(axis);
            let (row, _) = rows.insert_full(subscripts);
            Member { place, row, index }
        };
        let members = members.into_iter().map(member).collect();
        let name = |subscripts: &Vec<u32>| {
            let tail: String = subscripts
                .iter()
                .map(|subscript| format!("_{subscript}"))
                .collect();
            pretty_name(&format!("{stem}{tail}"))
        };
        Self {
            stem: stem.into(),
            name: pretty_name(stem),
            axis,
            rows: rows.iter().map(name).collect(),
            members,
        }
    }

    /// What the heights of its bars are.
    pub fn label(&self) -> String {
        match self.rows.len() {
            1 => self.name.clone(),
            _ => format!("{} in all", self.name),
        }
    }

    pub fn is_long(&self) -> bool {
        self.members.len() >= FEWEST_BARS
    }

    /// What the game's author called the axis: the t of `p_t for t in 1..T`.
    pub fn axis_name(&self, game: &Game) -> String {
        let letter = |declaration: &str| {
            let name = declaration.split(" for ").next()?.trim();
            let subscripts = name.strip_prefix(&self.stem)?.strip_prefix('_')?;
            let subscript = subscripts
                .trim_matches(['{', '}'])
                .split([',', '_'])
                .nth(self.axis)?
                .trim();
            subscript
                .chars()
                .all(char::is_alphabetic)
                .then(|| subscript.to_owned())
        };
        let variables = game
            .spec()
            .players
            .iter()
            .flat_map(|player| &player.variables);
        let definitions = game
            .spec()
            .definitions
            .iter()
            .map(|(declaration, _)| declaration.as_str());
        let mut declarations = variables
            .map(|(declaration, _)| declaration.as_str())
            .chain(definitions);
        declarations
            .find_map(letter)
            .unwrap_or_else(|| "index".into())
    }

    /// The sum of all rows at each index, of the values that `value` gives by place.
    pub fn totals(&self, value: impl Fn(usize) -> f64) -> IndexMap<u32, f64> {
        let mut totals = IndexMap::new();
        for member in &self.members {
            *totals.entry(member.index).or_default() += value(member.place);
        }
        totals
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_subscript_that_runs_fastest_is_the_axis() {
        let names = [
            "fee", "x_1_1", "x_2_1", "x_3_1", "x_1_2", "x_2_2", "x_3_2", "y_7",
        ];
        let [x] = &Indexed::among(names.into_iter().enumerate())[..] else {
            panic!("only x has several members");
        };
        assert_eq!(x.rows, ["x₁", "x₂"]);
        let totals: Vec<_> = x.totals(|place| place as f64).into_iter().collect();
        assert_eq!(totals, [(1, 5.0), (2, 7.0), (3, 9.0)]);
    }
}
