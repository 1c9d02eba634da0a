//! A message for the user: an error that stays, or news that passes.

pub(crate) struct Notice {
    pub text: String,
    pub is_error: bool,
    /// Whether it stays until it is dismissed.
    pub stays: bool,
    /// When it first showed.
    pub since: Option<f64>,
}

impl Notice {
    /// One that goes away by itself.
    pub fn passing(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            is_error: false,
            stays: false,
            since: None,
        }
    }

    /// News that takes a while to read.
    pub fn lasting(text: String) -> Self {
        Self {
            stays: true,
            ..Self::passing(text)
        }
    }

    pub fn error(text: String) -> Self {
        Self {
            text,
            is_error: true,
            stays: true,
            since: None,
        }
    }
}
