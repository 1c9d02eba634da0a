//! Which constant of the game a cell names.

use super::sheet::Cell;
use crate::formula::{self, canonical_name, did_you_mean};
use crate::game::spec::GameSpec;
use indexmap::IndexMap;
use std::collections::{HashMap, HashSet};

/// In `d(2024)` the number is a year and no subscript.
const LEAST_YEAR: usize = 1000;

/// The names that a sheet can set.
#[derive(Default)]
pub(super) struct Names {
    /// The game's constants, and the lists that its formulas use and nothing declares, by their canonical spellings.
    wanted: IndexMap<String, Wanted>,
    /// The canonical spelling for each in lower case, unless two share that.
    folded: HashMap<String, Option<String>>,
    /// Those that the game declares, up to their first subscript.
    taken: HashSet<String>,
    /// Such as the t of `sum(t in 1..T, …)`.
    indices: HashSet<String>,
}

struct Wanted {
    name: String,
    depth: usize,
}

/// A cell that names a constant.
#[derive(Clone)]
pub(super) struct Heading<'a> {
    pub cell: &'a Cell,
    pub name: String,
    /// How many subscripts the constant has in the game, if it is there.
    pub depth: Option<usize>,
    /// Those of `d_2` or `w_1_2`. Empty for the whole constant.
    pub subscripts: Vec<usize>,
    /// Whether it is spelled otherwise than in the game, as `D` is for `d`.
    pub is_loose: bool,
}

impl Heading<'_> {
    pub fn is_table(&self) -> bool {
        self.subscripts.is_empty() && self.depth >= Some(2)
    }

    /// Cost is plainly cost, but A may be a firm beside a constant a.
    pub fn is_guess(&self) -> bool {
        self.is_loose && self.name.chars().count() == 1
    }

    pub fn is_one_number(&self) -> bool {
        self.depth == Some(self.subscripts.len())
    }
}

impl Names {
    pub fn of(spec: &GameSpec) -> Self {
        let stem = |word: &str| word.split('_').next().unwrap_or_default().to_owned();
        let declared = spec.declared_words();
        let mut taken: HashSet<String> = declared.iter().map(|word| stem(word)).collect();
        let mut wanted = IndexMap::new();
        let mut want = |name: String, depth| {
            wanted.insert(canonical_name(&name), Wanted { name, depth });
        };
        for (name, value) in spec.constants.written() {
            want(name.clone(), value.depth());
        }
        let mut indices = HashSet::new();
        for text in spec.texts() {
            let words = formula::words(text);
            for word in words.iter().filter(|word| word.contains('_')) {
                let list = stem(word);
                if !list.is_empty() && taken.insert(list.clone()) {
                    let depth = subscripts_in(text, &list);
                    want(list, depth);
                }
            }
            // The first is the text's first name, whatever that is.
            indices.extend(formula::declared_words(&format!("x {text}")).split_off(1));
        }
        let mut folded = HashMap::new();
        for name in wanted.keys() {
            let entry = folded.entry(name.to_ascii_lowercase());
            entry
                .and_modify(|it| *it = None)
                .or_insert(Some(name.clone()));
        }
        Self {
            wanted,
            folded,
            taken,
            indices,
        }
    }

    pub fn wanted(&self) -> impl ExactSizeIterator<Item = &str> {
        self.wanted.values().map(|wanted| wanted.name.as_str())
    }

    pub fn is_index(&self, cell: &Cell) -> bool {
        plain_name(cell).is_some_and(|name| self.indices.contains(&name))
    }

    /// The constant, or the member of one, that `cell` stands for.
    pub fn find<'a>(&self, cell: &'a Cell) -> Option<Heading<'a>> {
        let spelled = plain_name(cell)?;
        let heading = |(wanted, is_loose): (&Wanted, bool), subscripts| Heading {
            cell,
            name: wanted.name.clone(),
            depth: Some(wanted.depth),
            subscripts,
            is_loose,
        };
        if let Some(whole) = self.spelled_as(&spelled) {
            return Some(heading(whole, Vec::new()));
        }
        // A list's own name may hold an underscore.
        spelled.rmatch_indices('_').take(2).find_map(|(end, _)| {
            let (wanted, is_loose) = self.spelled_as(&spelled[..end])?;
            let parts: Vec<&str> = spelled[end + 1..].split('_').collect();
            if parts.len() != wanted.depth {
                return None;
            }
            if let Ok(subscripts) = parts.iter().map(|part| part.parse()).collect() {
                return Some(heading((wanted, is_loose), subscripts));
            }
            let are_indices = parts.iter().all(|part| self.indices.contains(*part));
            let are_letters = parts.iter().all(|part| part.chars().count() == 1);
            let found = (wanted, is_loose || !are_indices);
            (are_indices || are_letters).then(|| heading(found, Vec::new()))
        })
    }

    /// As `find`, but only as the game spells it.
    pub fn exact<'a>(&self, cell: &'a Cell) -> Option<Heading<'a>> {
        self.find(cell).filter(|it| !it.is_loose)
    }

    /// With whether the case differs, which counts only where it tells two names apart.
    fn spelled_as(&self, name: &str) -> Option<(&Wanted, bool)> {
        if let Some(exact) = self.wanted.get(name) {
            return Some((exact, false));
        }
        let alike = self.folded.get(&name.to_ascii_lowercase())?.as_ref()?;
        self.is_free(name).then(|| (&self.wanted[alike], true))
    }

    fn is_free(&self, name: &str) -> bool {
        !self.taken.contains(name) && !self.indices.contains(name)
    }

    /// A new constant that `cell` would name, if that name is free.
    pub fn fresh<'a>(&self, cell: &'a Cell) -> Option<Heading<'a>> {
        let name = plain_name(cell)?;
        let is_new = self.is_free(&name) && self.find(cell).is_none();
        (is_new && !formula::is_reserved(&name)).then_some(Heading {
            cell,
            name,
            depth: None,
            subscripts: Vec::new(),
            is_loose: false,
        })
    }

    /// " Did you mean `cost`?" if `cell` is near a wanted name that is not among those `set`.
    pub fn suggestion(&self, cell: &Cell, set: &HashSet<&str>) -> String {
        let unset = self.wanted().filter(|name| !set.contains(name));
        // The t beside a constant T is no slip.
        let slip = Some(cell).filter(|cell| !self.is_index(cell));
        slip.map_or(String::new(), |cell| did_you_mean(&cell.text, unset))
    }
}

/// How many subscripts `list` has in the formula `text`: one, or two as in `w_{i,j}`.
fn subscripts_in(text: &str, list: &str) -> usize {
    let braced = text.split_once(&format!("{list}_{{"));
    let inside = braced.and_then(|(_, rest)| rest.split(['}', '(']).next());
    1 + inside.map_or(0, |inside| inside.matches(',').count())
}

/// "Peak load (MW)" is `Peak_load`, and `w[1,2]` and `w_{1,2}` are `w_1_2`.
fn plain_name(cell: &Cell) -> Option<String> {
    if cell.is_number() {
        return None;
    }
    let text = cell.text.trim_start_matches('#').trim_matches('$');
    let text = text.trim_end_matches([':', '=', '*', ' ']);
    let (head, bracket) = text.split_at(text.find(['(', '[', '{']).unwrap_or(text.len()));
    if !head.starts_with(char::is_alphabetic) && !head.starts_with('_') {
        return None;
    }
    let inside = match bracket {
        "" => "",
        // One that is not closed has been cut by the wrong delimiter.
        _ => &bracket[1..bracket.find([')', ']', '}'])?],
    };
    let after = bracket.get(inside.len() + 2..).unwrap_or_default();
    if after.contains([';', '\t', '|']) {
        return None;
    }
    let parts = inside.split(',').map(str::trim);
    let is_place = |part: &str| part.parse().is_ok_and(|it: usize| it < LEAST_YEAR);
    let are_places = !head.ends_with(' ') && parts.clone().all(is_place);
    let mut words: Vec<&str> = head.split_whitespace().collect();
    if are_places || bracket.starts_with('{') {
        words = vec![head.trim_end_matches('_')];
        words.extend(parts);
    }
    let name = canonical_name(&words.join("_"));
    formula::is_name(&name).then_some(name)
}

/// Whether `cell` could head a column of any game.
pub(super) fn is_name(cell: &Cell) -> bool {
    plain_name(cell).is_some()
}
