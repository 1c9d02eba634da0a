//! A stage is one named search of the pipeline. Four files list them all:
//!
//! | List | File |
//! |---|---|
//! | A follower's reply | `lower/reply/stages.rs` |
//! | The followers' equilibrium | `lower/nash/stages.rs` |
//! | The polish | `refine/stages.rs` |
//! | The end | `ending.rs` |
//!
//! Only tests can switch one off. `stage/tests.rs` names a game that fails without each.

#[cfg(test)]
mod tests;

/// A stage's name, as in `docs/stages.md`. A stage that runs inside another has only this.
#[derive(Clone, Copy)]
pub(super) struct Switch(pub &'static str);

impl Switch {
    /// What `work` gives; `None` if a test has switched it off.
    #[inline]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> Option<T> {
        #[cfg(test)]
        return tests::watched(self.0, work);
        #[cfg(not(test))]
        {
            let Self(_name) = self;
            Some(work())
        }
    }
}

/// One line of a list, which works on a `State`.
pub(super) struct Stage<State> {
    pub name: &'static str,
    pub applies: fn(&mut State) -> bool,
    pub run: fn(&mut State),
}

/// Runs in turn each of `stages` that applies.
#[inline]
pub(super) fn run_all<State>(stages: &[Stage<State>], state: &mut State) {
    for stage in stages {
        if (stage.applies)(state) {
            Switch(stage.name).run(|| (stage.run)(state));
        }
    }
}
