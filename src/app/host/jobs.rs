//! Every kind of job that a browser's worker can be sent.

use crate::app::canvas::Order;
use crate::app::shell::writing::Writing;
use crate::run::work::wire::Kind;
use crate::run::{
    Answering, Auditing, Computation, LookInside, OtherOrders, Recording, Reproving, Sketching,
    Statics, Survey, Trying,
};

pub(crate) fn kinds() -> [Kind; 13] {
    [
        Kind::of::<Answering>(),
        Kind::of::<Auditing>(),
        Kind::of::<Computation>(),
        Kind::of::<LookInside>(),
        Kind::of::<Order>(),
        Kind::of::<OtherOrders>(),
        Kind::of::<Recording>(),
        Kind::of::<Reproving>(),
        Kind::of::<Sketching>(),
        Kind::of::<Statics>(),
        Kind::of::<Survey>(),
        Kind::of::<Trying>(),
        Kind::of::<Writing>(),
    ]
}
