//! A lesson's caption. It names what it speaks of as `[these words](target)`, and only that is put on show.

use crate::app::picks::panes::Pane;
use crate::figure::PlotId;
use crate::game::Setting;
use serde::Deserialize;

/// Something in the window that a caption points at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cue {
    Pane(Pane),
    Board(Board),
    Details,
    Setting(Setting),
    Constants,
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

impl Cue {
    fn named(target: &str) -> Option<Self> {
        Some(match target {
            "swarm" => Self::Pane(Pane::Leader),
            "followers" => Self::Pane(Pane::Followers),
            "replies" => Self::Pane(Pane::Replies),
            "selection" => Self::Pane(Pane::Selection),
            "progress" => Self::Pane(Pane::LeaderCurves),
            "error-and-gain" => Self::Pane(Pane::ErrorAndGain),
            "medians" => Self::Board(Board::Medians),
            "runs" => Self::Board(Board::Runs),
            "evidence" => Self::Board(Board::Evidence),
            "race" => Self::Board(Board::Race),
            "ranking" => Self::Board(Board::Ranking),
            "race_curves" => Self::Board(Board::RaceCurves),
            "details" => Self::Details,
            "constants" => Self::Constants,
            "seed" => Self::Seed,
            key if let Some(id) = PlotId::named(key) => Self::Pane(Pane::Plot(id)),
            key => Self::Setting(Setting::named(key)?),
        })
    }
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum CaptionError {
    #[error("a `[` is not followed by `](target)`")]
    Unclosed,
    #[error("`{0}` is no panel and no setting")]
    UnknownTarget(String),
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Caption {
    /// Its stretches of text, each with what it points at.
    pub parts: Vec<(String, Option<Cue>)>,
    /// In the order in which they are first named.
    pub cues: Vec<Cue>,
}

impl TryFrom<String> for Caption {
    type Error = CaptionError;

    fn try_from(text: String) -> Result<Self, CaptionError> {
        let mut parts = Vec::new();
        let mut cues = Vec::new();
        let mut rest = text.as_str();
        while let Some((before, link)) = rest.split_once('[') {
            let (words, after) = link.split_once("](").ok_or(CaptionError::Unclosed)?;
            let (target, after) = after.split_once(')').ok_or(CaptionError::Unclosed)?;
            let cue =
                Cue::named(target).ok_or_else(|| CaptionError::UnknownTarget(target.into()))?;
            parts.extend([(before.into(), None), (words.into(), Some(cue))]);
            if !cues.contains(&cue) {
                cues.push(cue);
            }
            rest = after;
        }
        parts.push((rest.into(), None));
        Ok(Self { parts, cues })
    }
}

impl Caption {
    /// The numbered sign that stands both in the text and on the thing itself.
    pub fn badge(&self, cue: Cue) -> Option<char> {
        "❶❷❸❹❺❻❼❽❾"
            .chars()
            .nth(self.cues.iter().position(|named| *named == cue)?)
    }

    pub fn panes(&self) -> impl Iterator<Item = Pane> {
        self.cues.iter().filter_map(|cue| {
            if let Cue::Pane(pane) = cue {
                Some(*pane)
            } else {
                None
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_caption_numbers_what_it_names_and_refuses_what_is_not_there() {
        let caption = Caption::try_from(
            "Move [Q](newcomers), see [dots](swarm) and [Q](newcomers).".to_owned(),
        )
        .unwrap();
        assert_eq!(
            caption.cues,
            [Cue::Setting(Setting::Newcomers), Cue::Pane(Pane::Leader)]
        );
        assert_eq!(
            (
                caption.badge(Cue::Pane(Pane::Leader)),
                caption.badge(Cue::Seed)
            ),
            (Some('❷'), None)
        );
        let fault = |text: &str| Caption::try_from(text.to_owned()).unwrap_err();
        assert_eq!(
            fault("[dots](swam)"),
            CaptionError::UnknownTarget("swam".into())
        );
        assert_eq!(fault("[dots"), CaptionError::Unclosed);
    }
}
