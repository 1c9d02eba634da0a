//! What every panel may read. Panels get it by shared reference, and return actions.

use super::canvas::Canvas;
use super::picks::Picks;
use super::pins::Pins;
use super::session::Session;
use crate::run::Wake;

pub(super) struct Stage {
    pub session: Session,
    pub pins: Pins,
    pub picks: Picks,
    pub canvas: Canvas,
    pub wake: Wake,
    /// For news that comes often and can wait, such as one more run of a study.
    pub nudge: Wake,
}
