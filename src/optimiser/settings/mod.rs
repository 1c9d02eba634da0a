//! What is done with the settings of `table.rs`: naming them, checking them and comparing them.

mod table;

use super::Method;
use crate::formula::did_you_mean;
use crate::number::short;
use std::ops::RangeInclusive;
pub(crate) use table::Setting;
pub use table::Settings;

pub(crate) struct SettingInfo {
    /// Its name in files and on the command line.
    pub key: &'static str,
    pub words: &'static str,
    /// Its key, if the literature has no symbol for it.
    pub symbol: &'static str,
    pub has_symbol: bool,
    pub help: &'static str,
    pub whole: bool,
    pub legal: RangeInclusive<f64>,
    /// The range that a slider or a sweep covers.
    pub usual: RangeInclusive<f64>,
    scope: Scope,
}

/// Who reads a setting, besides the optimisers whose profiles list it.
enum Scope {
    /// Nobody else.
    Own,
    /// The followers' swarms, which run under every method.
    Followers,
    /// Every search of the leader's.
    Every,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("`{key}` must be {kind} from {} to {}, not {value}.", legal.start(), legal.end())]
pub(crate) struct OutOfRange {
    key: &'static str,
    kind: &'static str,
    legal: RangeInclusive<f64>,
    value: String,
}

impl Setting {
    /// Whether it can change a run of `method`.
    pub fn bears_on(self, method: Method, has_followers: bool) -> bool {
        let is_read_elsewhere = match self.info().scope {
            Scope::Own => false,
            Scope::Followers => has_followers,
            Scope::Every => true,
        };
        is_read_elsewhere || method.profile().settings.contains(&self)
    }

    /// Plain words first, the paper's symbol second.
    pub fn label(self) -> String {
        format!("{}, {}", self.info().words, self.info().symbol)
    }

    /// Its symbol, which says whose it is if a game has taken that name for something of its own.
    pub fn symbol(self, is_taken: impl Fn(&str) -> bool) -> String {
        let symbol = self.info().symbol;
        if is_taken(symbol) {
            format!("swarm's {symbol}")
        } else {
            symbol.into()
        }
    }

    pub fn named(key: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|setting| setting.info().key == key)
    }

    /// " Did you mean …?" among the settings' keys and `others`. A symbol such as Q leads to its key.
    pub fn suggest<'a>(word: &str, others: impl Iterator<Item = &'a str>) -> String {
        let by_symbol = Self::ALL
            .into_iter()
            .find(|setting| setting.info().symbol == word);
        let keys = Self::ALL.into_iter().map(|setting| setting.info().key);
        did_you_mean(
            by_symbol.map_or(word, |setting| setting.info().key),
            keys.chain(["method"]).chain(others),
        )
    }

    fn validate(self, value: f64) -> Result<(), OutOfRange> {
        let SettingInfo {
            key, legal, whole, ..
        } = self.info();
        if legal.contains(&value) && (!whole || value.fract() == 0.0) {
            return Ok(());
        }
        let kind = if whole { "a whole number" } else { "a number" };
        let value = short(value).replace('−', "-");
        Err(OutOfRange {
            key,
            kind,
            legal,
            value,
        })
    }
}

impl Settings {
    /// These settings under another method. Each that stands at the old method's usual value takes the new one's:
    /// for [`Method::Pso`] an inertia of 0.729 and pulls of 1.494.
    #[must_use]
    pub fn with_method(mut self, method: Method) -> Self {
        let old = Self::usual(self.method);
        let new = Self::usual(method);
        for setting in Setting::ALL {
            if self.get(setting) == old.get(setting) {
                self.set_unchecked(setting, new.get(setting));
            }
        }
        Self { method, ..self }
    }

    /// What `method` runs with unless it is told otherwise.
    pub(crate) fn usual(method: Method) -> Self {
        let mut settings = Self {
            method,
            ..Self::default()
        };
        for &(setting, value) in method.profile().usual {
            settings.set_unchecked(setting, value);
        }
        settings
    }

    /// `cloning`, where the method and Q leave anything to clone.
    pub(crate) fn cloned_share(&self) -> f64 {
        if self.method == Method::Refined && self.newcomers > 0 {
            self.cloning
        } else {
            0.0
        }
    }

    /// The leader's evaluations in one iteration.
    pub(crate) fn leader_count(&self) -> usize {
        (self.method.profile().batch_size)(self)
    }

    /// The most iterations of the leader's search: T2, or as many as its budget pays for, and at least one.
    pub(crate) fn leader_limit(&self) -> usize {
        if self.leader_budget == 0 {
            self.leader_iterations
        } else {
            (self.leader_budget / self.leader_count()).max(1)
        }
    }

    pub(crate) fn set(&mut self, setting: Setting, value: f64) -> Result<(), OutOfRange> {
        setting.validate(value)?;
        self.set_unchecked(setting, value);
        Ok(())
    }

    pub(crate) fn validate(&self) -> Result<(), OutOfRange> {
        Setting::ALL
            .into_iter()
            .try_for_each(|setting| setting.validate(self.get(setting)))
    }

    /// Names this one's value of each setting in which it differs from any of `others`.
    pub(crate) fn differences(
        &self,
        others: &[Self],
        is_taken: impl Fn(&str) -> bool,
    ) -> Vec<String> {
        let method = others
            .iter()
            .any(|other| other.method != self.method)
            .then(|| self.method.label().to_owned());
        let differing = Setting::ALL.into_iter().filter(|&s| {
            // What a method brings with it goes without saying.
            let differs = |other: &Self| other.with_method(self.method).get(s) != self.get(s);
            others.iter().any(differs)
        });
        let differing = differing.filter(|s| s.bears_on(self.method, true));
        let numbers =
            differing.map(|s| format!("{} = {}", s.symbol(&is_taken), short(self.get(s))));
        method.into_iter().chain(numbers).collect()
    }
}
