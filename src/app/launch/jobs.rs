//! Every kind of job that a browser's worker can be sent.

use crate::app::canvas::Order;
use crate::app::shell::writing::Writing;
use crate::run::Foreseeing;
use crate::run::work::wire::Kind;
use crate::run::{
    Answering, Auditing, Computation, LookInside, OtherOrders, Recording, Reproducing, Reproving,
    Sketching, Solving, Statics, Survey, Trying,
};

pub(crate) fn kinds() -> [Kind; 16] {
    [
        Kind::of::<Answering>(),
        Kind::of::<Auditing>(),
        Kind::of::<Computation>(),
        Kind::of::<Foreseeing>(),
        Kind::of::<LookInside>(),
        Kind::of::<Order>(),
        Kind::of::<OtherOrders>(),
        Kind::of::<Recording>(),
        Kind::of::<Reproducing>(),
        Kind::of::<Reproving>(),
        Kind::of::<Solving>(),
        Kind::of::<Sketching>(),
        Kind::of::<Statics>(),
        Kind::of::<Survey>(),
        Kind::of::<Trying>(),
        Kind::of::<Writing>(),
    ]
}
