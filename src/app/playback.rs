//! Where the playhead is and how it moves, apart from any widget.

/// While playing, the worker is asked for this many iterations ahead, which is a whole usual run.
const LOOKAHEAD: usize = 300;
/// Iterations a second when one step is taken.
const STEP_RATE: f64 = 2.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mode {
    /// Gliding to this iteration, or resting on it.
    Paused(usize),
    Playing,
    /// Staying on the newest iteration.
    Following,
}

/// Iteration k plays out as `position` goes from k − 1 to k.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Playback {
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
        if let Mode::Paused(goal) = self.mode { goal } else { self.iteration() }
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
        (self.mode, self.position) = (Mode::Playing, 0.0);
    }

    pub fn step(&mut self) {
        self.mode = Mode::Paused(self.goal() + 1);
    }

    /// Jumps, with no glide.
    pub fn seek(&mut self, iteration: usize) {
        (self.mode, self.position) = (Mode::Paused(iteration.max(1)), iteration.max(1) as f64);
    }

    /// Moves on by `seconds`, given how many iterations exist and whether more will come. True if it is in motion.
    pub fn advance(&mut self, seconds: f64, available: usize, is_complete: bool) -> bool {
        let (end, before) = (available as f64, self.position);
        let aim = match self.mode {
            Mode::Paused(goal) => (self.position.max(goal as f64 - 1.0) + STEP_RATE * seconds).min(goal as f64),
            // The pace picks up as the swarm settles, so that short and long runs both take 10 to 25 seconds.
            Mode::Playing if self.speed.is_finite() => {
                self.position + self.speed * (2.0 + self.position / 10.0).min(40.0) * seconds
            }
            _ => end,
        };
        self.position = aim.min(end);
        if is_complete && self.position >= end {
            self.mode = Mode::Paused(available.max(1));
        }
        // At the end of what exists, the worker's next frame wakes the window.
        self.position != before || (self.position < end && self.mode != Mode::Paused(self.position as usize))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: Playback = Playback { mode: Mode::Playing, position: 0.0, speed: 1.0 };

    fn seconds_to_play(iterations: usize) -> f64 {
        let mut playback = START;
        std::iter::repeat(()).take_while(|()| playback.advance(0.01, iterations, true)).count() as f64 / 100.0
    }

    #[test]
    fn usual_runs_play_for_ten_to_twenty_seconds() {
        assert!(seconds_to_play(35) > 10.0 && seconds_to_play(120) < 20.0);
    }

    #[test]
    fn a_pause_finishes_the_glide_and_then_rests() {
        let mut playback = Playback { position: 3.4, ..START };
        playback.pause();
        assert!(playback.advance(1.0, 50, false));
        assert_eq!((playback.position, playback.wanted()), (4.0, 4));
        assert!(!playback.advance(1.0, 50, false));
    }

    #[test]
    fn the_playhead_waits_for_a_slow_worker_and_goes_on_playing() {
        let mut playback = START;
        playback.advance(10.0, 2, false);
        assert_eq!((playback.position, playback.mode), (2.0, Mode::Playing));
    }
}
