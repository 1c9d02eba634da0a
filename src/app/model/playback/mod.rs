//! Where the playhead is and how it moves, apart from any widget.

pub(crate) mod pace;
pub(crate) mod session;

/// While playing, the worker is asked for this many iterations ahead, which is a whole usual run.
const LOOKAHEAD: usize = 300;
/// Iterations a second when one step is taken.
const STEP_RATE: f64 = 2.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mode {
    /// Gliding to this iteration, or resting on it.
    Paused(usize),
    Playing,
    /// Staying on the newest iteration.
    Following,
}

/// Iteration k plays out as `position` goes from k − 1 to k.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Playback {
    pub mode: Mode,
    pub position: f64,
    /// A multiple of the usual pace; infinite for flat out.
    pub speed: f64,
}

impl Playback {
    pub fn iteration(&self) -> usize {
        (self.position.ceil() as usize).max(1)
    }

    pub fn is_playing(&self) -> bool {
        !matches!(self.mode, Mode::Paused(_))
    }

    /// The iteration that the viewer is at or heading for.
    pub fn goal(&self) -> usize {
        if let Mode::Paused(goal) = self.mode {
            goal
        } else {
            self.iteration()
        }
    }

    /// Up to which iteration the worker should compute.
    pub fn wanted(&self) -> usize {
        match self.mode {
            Mode::Paused(goal) => goal,
            Mode::Playing if self.speed.is_finite() => self.iteration() + LOOKAHEAD,
            _ => usize::MAX,
        }
    }

    pub fn pause(&mut self) {
        self.mode = Mode::Paused(self.goal());
    }

    pub fn rewind(&mut self) {
        self.mode = Mode::Playing;
        self.position = 0.0;
    }

    pub fn step(&mut self) {
        self.mode = Mode::Paused(self.goal() + 1);
    }

    /// Jumps, with no glide.
    pub fn seek(&mut self, iteration: usize) {
        self.mode = Mode::Paused(iteration.max(1));
        self.position = iteration.max(1) as f64;
    }

    /// Moves on by `seconds`, given how many iterations exist, whether more will come, and how long each plays for.
    /// True if it is in motion.
    pub fn advance(
        &mut self,
        seconds: f64,
        available: usize,
        is_complete: bool,
        pace: impl Fn(usize) -> f64,
    ) -> bool {
        let end = available as f64;
        let before = self.position;
        let aim = match self.mode {
            Mode::Paused(goal) => {
                (self.position.max(goal as f64 - 1.0) + STEP_RATE * seconds).min(goal as f64)
            }
            Mode::Playing if self.speed.is_finite() => {
                let mut at = self.position;
                let mut left = self.speed * seconds;
                while left > 0.0 && at < end {
                    let next = at.floor() + 1.0;
                    let duration = pace(next as usize);
                    let reached = (at + left / duration).min(next);
                    left -= (next - at) * duration;
                    at = reached;
                }
                at
            }
            _ => end,
        };
        self.position = aim.min(end);
        if is_complete && self.position >= end {
            self.mode = Mode::Paused(available.max(1));
        }
        // At the end of what exists, the worker's next frame wakes the window.
        self.position != before
            || (self.position < end && self.mode != Mode::Paused(self.position as usize))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: Playback = Playback {
        mode: Mode::Playing,
        position: 0.0,
        speed: 1.0,
    };

    #[test]
    fn each_iteration_plays_for_its_own_time() {
        let mut playback = START;
        playback.advance(
            1.5,
            50,
            true,
            |iteration| if iteration == 1 { 1.0 } else { 0.125 },
        );
        assert_eq!(playback.position, 5.0);
    }

    #[test]
    fn a_pause_finishes_the_glide_and_then_rests() {
        let mut playback = Playback {
            position: 3.4,
            ..START
        };
        playback.pause();
        assert!(playback.advance(1.0, 50, false, |_| 1.0));
        assert_eq!((playback.position, playback.wanted()), (4.0, 4));
        assert!(!playback.advance(1.0, 50, false, |_| 1.0));
    }

    #[test]
    fn the_playhead_waits_for_a_slow_worker_and_goes_on_playing() {
        let mut playback = START;
        playback.advance(10.0, 2, false, |_| 1.0);
        assert_eq!((playback.position, playback.mode), (2.0, Mode::Playing));
    }
}
