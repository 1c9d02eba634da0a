//! A lesson's caption. It names what it speaks of as `[these words](target)`, and only that is put on show.

use crate::app::model::picks::panes::Pane;
use crate::game::Setting;

/// A message quotes no more of an unknown target.
const LONGEST_TARGET: usize = 40;

/// Something in the window that a caption points at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cue {
    Pane(Pane),
    Board(Board),
    Details,
    Setting(Setting),
    Constants,
    Order,
    Seed,
}

/// A panel of the Compare view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Board {
    Medians,
    Runs,
    Evidence,
    Race,
    Ranking,
    RaceCurves,
}

impl Board {
    pub fn title(self) -> &'static str {
        match self {
            Self::Medians => "Median and quartiles",
            Self::Runs => "Every run",
            Self::Evidence => "The evidence",
            Self::Race => "The race",
            Self::Ranking => "Ranking",
            Self::RaceCurves => "Best so far",
        }
    }
}

/// The targets that are neither a listed plot nor a setting.
const TARGETS: &[(&str, Cue)] = &[
    ("medians", Cue::Board(Board::Medians)),
    ("runs", Cue::Board(Board::Runs)),
    ("evidence", Cue::Board(Board::Evidence)),
    ("race", Cue::Board(Board::Race)),
    ("ranking", Cue::Board(Board::Ranking)),
    ("race_curves", Cue::Board(Board::RaceCurves)),
    ("details", Cue::Details),
    ("constants", Cue::Constants),
    ("order", Cue::Order),
    ("seed", Cue::Seed),
];

impl Cue {
    /// Each with its name in captions.
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        let keyed = |&pane: &Pane| {
            pane.plot()
                .keys
                .iter()
                .map(move |&key| (key, Self::Pane(pane)))
        };
        let plots = Pane::ALL.iter().flat_map(keyed);
        let settings = Setting::ALL.map(|setting| (setting.info().key, Self::Setting(setting)));
        TARGETS.iter().copied().chain(plots).chain(settings)
    }

    /// Its name in captions.
    pub fn key(self) -> &'static str {
        let found = Self::all().find(|(_, cue)| *cue == self);
        found.map_or("", |(key, _)| key)
    }

    pub fn named(target: &str) -> Option<Self> {
        Self::all().find_map(|(key, cue)| (key == target).then_some(cue))
    }
}

/// Whatever is not `[words](target)` with a known target is plain text, such as the interval [0, 1].
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Caption {
    pub written: String,
    /// Its stretches of text, each with what it points at.
    pub parts: Vec<(String, Option<Cue>)>,
    /// In the order in which they are first named.
    pub cues: Vec<Cue>,
    /// The targets that name nothing.
    pub unknown: Vec<String>,
}

impl Caption {
    pub fn new(written: String) -> Self {
        let mut caption = Self::default();
        let mut plain_from = 0;
        for (close, _) in written.match_indices("](") {
            let before = written.get(plain_from..close);
            let Some(((plain, words), (target, _))) = before
                .and_then(|before| before.rsplit_once('['))
                .zip(written[close + 2..].split_once(')'))
            else {
                continue;
            };
            let Some(cue) = Cue::named(target) else {
                caption
                    .unknown
                    .push(target.chars().take(LONGEST_TARGET).collect());
                continue;
            };
            caption.parts.push((plain.into(), None));
            caption.parts.push((words.into(), Some(cue)));
            if !caption.cues.contains(&cue) {
                caption.cues.push(cue);
            }
            plain_from = close + "]()".len() + target.len();
        }
        caption.parts.push((written[plain_from..].into(), None));
        Self { written, ..caption }
    }

    /// The numbered sign that stands both in the text and on the thing itself.
    pub fn badge(&self, cue: Cue) -> Option<char> {
        "❶❷❸❹❺❻❼❽❾"
            .chars()
            .nth(self.cues.iter().position(|named| *named == cue)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_caption_numbers_what_it_names() {
        let text = "Move [Q](newcomers), see [dots](swarm) and [Q](newcomers).";
        let caption = Caption::new(text.into());
        let swarm = Cue::Pane(Pane::Leader);
        assert_eq!(caption.cues, [Cue::Setting(Setting::Newcomers), swarm]);
        assert_eq!(caption.badge(swarm), Some('❷'));
        assert_eq!(caption.badge(Cue::Seed), None);
    }

    #[test]
    fn whatever_names_nothing_stays_text() {
        let text = "On [0, 1], <b>see</b> [this](https://example.org) and [";
        let caption = Caption::new(format!("{text}[dots](swarm)"));
        assert_eq!(caption.parts[0], (text.into(), None));
        assert_eq!(caption.parts[1].0, "dots");
        assert_eq!(caption.unknown, ["https://example.org"]);
    }
}
