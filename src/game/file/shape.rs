//! The shape of a game file, for the RON parser.

use super::escapes::unmasked;
use crate::game::spec::Value;
use crate::game::spec::{Bound, Objective, Order, PlayerSpec};
use crate::optimiser::{Method, Setting, Settings};
use serde::de::{Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde::ser::{SerializeStruct, Serializer};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::marker::PhantomData;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Game")]
pub(super) struct GameFile {
    pub format: u32,
    pub name: String,
    #[serde(default)]
    pub about: String,
    #[serde(default, deserialize_with = "entries")]
    pub constants: Vec<(String, Value)>,
    #[serde(default, deserialize_with = "entries")]
    pub definitions: Vec<(String, String)>,
    pub leader: Option<PlayerFile>,
    pub leaders: Option<Vec<PlayerFile>>,
    #[serde(default)]
    pub followers: Vec<PlayerFile>,
    pub players: Option<Vec<PlayerFile>>,
    #[serde(default)]
    pub subject_to: Vec<String>,
    #[serde(default)]
    pub order: Order,
    #[serde(default)]
    pub settings: SettingsFile,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Player")]
pub(super) struct PlayerFile {
    #[serde(default)]
    name: String,
    #[serde(default, rename = "for")]
    pub family: String,
    #[serde(default, deserialize_with = "entries")]
    variables: Vec<(String, (Bound, Bound))>,
    #[serde(default)]
    integers: Vec<String>,
    objective: Objective,
    #[serde(default)]
    subject_to: Vec<String>,
}

impl From<PlayerFile> for PlayerSpec {
    fn from(
        PlayerFile {
            name,
            family,
            variables,
            integers,
            objective,
            subject_to,
        }: PlayerFile,
    ) -> Self {
        let formula = unmasked(objective.formula());
        Self {
            name: unmasked(&name),
            family: unmasked(&family),
            variables: variables
                .into_iter()
                .map(|(name, bounds)| (unmasked(&name), bounds.into()))
                .collect(),
            integers: integers.iter().map(|text| unmasked(text)).collect(),
            objective: if objective.maximises() {
                Objective::Maximize(formula)
            } else {
                Objective::Minimize(formula)
            },
            subject_to: subject_to.iter().map(|text| unmasked(text)).collect(),
        }
    }
}

/// Every number is read as a float, so that −1 or 2.5 gets a message about its range.
#[derive(Default)]
pub(crate) struct SettingsFile {
    pub method: Option<Method>,
    pub values: Vec<(Setting, f64)>,
}

impl SettingsFile {
    /// Those of `settings` that are not the default.
    pub fn of(settings: &Settings) -> Self {
        let defaults = Settings::usual(settings.method);
        let values = Setting::ALL.map(|setting| (setting, settings.get(setting)));
        Self {
            method: Some(settings.method).filter(|method| *method != Method::default()),
            values: (values.into_iter())
                .filter(|&(setting, value)| value != defaults.get(setting))
                .collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.method.is_none() && self.values.is_empty()
    }

    /// What is not named keeps its default. An error names the setting that is out of range.
    pub fn settings(&self) -> Result<Settings, (Setting, String)> {
        let mut settings = Settings::usual(self.method.unwrap_or_default());
        for &(setting, value) in &self.values {
            let set = settings.set(setting, value);
            set.map_err(|error| (setting, error.to_string()))?;
        }
        Ok(settings)
    }
}

impl Serialize for SettingsFile {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let count = self.values.len() + usize::from(self.method.is_some());
        let mut fields = serializer.serialize_struct("Settings", count)?;
        if let Some(method) = &self.method {
            fields.serialize_field("method", method)?;
        }
        for (setting, value) in &self.values {
            let info = setting.info();
            if info.whole {
                fields.serialize_field(info.key, &(*value as u64))?;
            } else {
                fields.serialize_field(info.key, value)?;
            }
        }
        fields.end()
    }
}

/// A field of the settings: one of `Setting::ALL`, or none for the method.
#[derive(PartialEq)]
struct SettingKey(Option<Setting>);

impl<'de> Deserialize<'de> for SettingKey {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Key;

        impl Visitor<'_> for Key {
            type Value = SettingKey;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a setting's name")
            }

            fn visit_str<E: Error>(self, key: &str) -> Result<SettingKey, E> {
                let setting = Setting::ALL
                    .into_iter()
                    .find(|setting| setting.info().key == key);
                if setting.is_some() || key == "method" {
                    Ok(SettingKey(setting))
                } else {
                    Err(E::unknown_field(key, &[]))
                }
            }
        }
        deserializer.deserialize_identifier(Key)
    }
}

impl<'de> Visitor<'de> for SettingsFile {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("settings, as in (w_max: 0.4)")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut fields: A) -> Result<Self, A::Error> {
        let mut seen = Vec::new();
        while let Some(key) = fields.next_key::<SettingKey>()? {
            match key.0 {
                setting if seen.contains(&key) => {
                    return Err(A::Error::duplicate_field(
                        setting.map_or("method", |setting| setting.info().key),
                    ));
                }
                Some(setting) => self.values.extend(
                    fields
                        .next_value::<Option<f64>>()?
                        .map(|value| (setting, value)),
                ),
                None => self.method = fields.next_value()?,
            }
            seen.push(key);
        }
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for SettingsFile {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct("Settings", &[], Self::default())
    }
}

/// A map in file order, with its duplicates kept so that they can be reported.
fn entries<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    deserializer: D,
) -> Result<Vec<(String, T)>, D::Error> {
    struct Entries<T>(PhantomData<T>);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
        type Value = Vec<(String, T)>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("quoted names with their values, in { }")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }
    deserializer.deserialize_map(Entries(PhantomData))
}

/// Reads a number, a list or a text, whichever is there. Holds what to call for if it is none of them.
struct AnyValue(&'static str);

impl<'de> Visitor<'de> for AnyValue {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        Ok(Value::Number(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(Value::Number(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(Value::Number(value as f64))
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(Value::Unread(unmasked(text)))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let list = Value::List(
            std::iter::from_fn(|| items.next_element().transpose()).collect::<Result<_, _>>()?,
        );
        if list.depth() > Value::DEEPEST {
            return Err(A::Error::custom(format!(
                "Lists may be nested {} deep",
                Value::DEEPEST
            )));
        }
        Ok(list)
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(
            match deserializer
                .deserialize_any(AnyValue("a number such as 2.5, or a list such as [1, 2]"))?
            {
                Self::Unread(text) => Self::read(&text),
                value => value,
            },
        )
    }
}

impl<'de> Deserialize<'de> for Bound {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        const BOUND: &str = "a number such as 2.5, -1e-3 or inf, or a formula in quotes";
        match deserializer.deserialize_any(AnyValue(BOUND))? {
            Value::Number(value) => Ok(Self::Number(value)),
            Value::Unread(text) => Ok(Self::read(&text)),
            Value::List(_) => Err(D::Error::custom(format!("Expected {BOUND}"))),
        }
    }
}
