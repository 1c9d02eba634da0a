//! Every interval operation against 256-bit arithmetic.

use crate::certify::problem::function::{Defined, Function};
use crate::interval::Interval;
use crate::testing::seeded;
use astro_float_num::{BigFloat, Consts, RoundingMode};
use proptest::prelude::*;
use std::cell::RefCell;
use std::f64::consts::{FRAC_PI_2, PI};

const BITS: usize = 256;
/// Enough to hold any sum of two floats exactly.
const ALL_BITS: usize = 2304;
const NEAREST: RoundingMode = RoundingMode::ToEven;

thread_local!(static CONSTANTS: RefCell<Consts> = RefCell::new(Consts::new().unwrap()));

fn big(value: f64) -> BigFloat {
    // A subnormal is scaled up first, as the crate's conversion expects a leading bit.
    if value.is_subnormal() {
        return big(value * 2f64.powi(100)).mul(&big(2f64.powi(-100)), BITS, NEAREST);
    }
    BigFloat::from_f64(value, BITS)
}

fn holds(range: Interval, value: &BigFloat) -> bool {
    let is_well_formed =
        range.low <= range.high && range.low < f64::INFINITY && range.high > f64::NEG_INFINITY;
    let is_ordered = |a: &BigFloat, b: &BigFloat| {
        let difference = b.sub(a, BITS, NEAREST);
        !difference.is_nan() && (difference.is_zero() || difference.is_positive())
    };
    is_well_formed && is_ordered(&big(range.low), value) && is_ordered(value, &big(range.high))
}

/// `None` where the function has no value, or one beyond even these numbers.
fn precise(function: Function, x: f64) -> Option<BigFloat> {
    let (is_positive, x) = (x > 0.0, big(x));
    let value = CONSTANTS.with_borrow_mut(|constants| match function {
        Function::LOG | Function::XLogX | Function::RealPower(_) if !is_positive => None,
        Function::Power(n @ 0..) => Some(x.powi(n as usize, BITS, NEAREST)),
        Function::Power(n) => {
            Some(big(1.0).div(&x.powi(-n as usize, BITS, NEAREST), BITS, NEAREST))
        }
        Function::RealPower(p) if p.low == 0.5 => Some(x.sqrt(BITS, NEAREST)),
        Function::RealPower(p) => {
            // The crate's own power never returns when the result is exact.
            let log = x
                .ln(2 * BITS, NEAREST, constants)
                .mul(&big(p.low), 2 * BITS, NEAREST);
            Some(log.exp(BITS, NEAREST, constants))
        }
        Function::XLogX => Some(x.mul(&x.ln(BITS, NEAREST, constants), BITS, NEAREST)),
        Function::Abs => Some(x.abs()),
        Function::SlopeOf(_) | Function::Pinned(..) => None,
        Function::Call(function) => Some(match function.names()[0] {
            "exp" => x.exp(BITS, NEAREST, constants),
            "log" => x.ln(BITS, NEAREST, constants),
            "sin" => x.sin(BITS, NEAREST, constants),
            "cos" => x.cos(BITS, NEAREST, constants),
            "tan" => x.tan(BITS, NEAREST, constants),
            "tanh" => x.tanh(BITS, NEAREST, constants),
            "atan" => x.atan(BITS, NEAREST, constants),
            "erf" => erf(&x, constants),
            "normcdf" => {
                let scaled = x.div(&big(2.0).sqrt(ALL_BITS, NEAREST), ALL_BITS, NEAREST);
                let sum = erf(&scaled, constants).add(&big(1.0), ALL_BITS, NEAREST);
                sum.mul(&big(0.5), BITS, NEAREST)
            }
            "normpdf" => {
                let exponent = x.mul(&x, BITS, NEAREST).mul(&big(-0.5), BITS, NEAREST);
                let tau = constants.pi(BITS, NEAREST).mul(&big(2.0), BITS, NEAREST);
                exponent
                    .exp(BITS, NEAREST, constants)
                    .div(&tau.sqrt(BITS, NEAREST), BITS, NEAREST)
            }
            other => panic!("{other} has no precise form"),
        }),
    });
    value.filter(|value| !value.is_nan() && !value.is_inf())
}

/// By Taylor's series, 2/√π · Σ (−1)ⁿ x²ⁿ⁺¹/(n! (2n + 1)), with bits to spare for its cancellation up to |x| = 13.
fn erf(x: &BigFloat, constants: &mut Consts) -> BigFloat {
    const WIDE: usize = 1024;
    let factor = x.mul(x, WIDE, NEAREST).neg();
    let mut power = x.clone();
    let mut sum = x.clone();
    for n in (1..900).map(f64::from) {
        power = power
            .mul(&factor, WIDE, NEAREST)
            .div(&big(n), WIDE, NEAREST);
        sum = sum.add(
            &power.div(&big(2.0 * n + 1.0), WIDE, NEAREST),
            WIDE,
            NEAREST,
        );
    }
    let root = constants.pi(WIDE, NEAREST).sqrt(WIDE, NEAREST);
    sum.mul(&big(2.0), WIDE, NEAREST).div(&root, WIDE, NEAREST)
}

/// Ordinary numbers, and those near which the functions turn, vanish or have poles.
fn moderate() -> BoxedStrategy<f64> {
    let beside = |(value, steps): (f64, i32)| value * (1.0 + f64::from(steps) * f64::EPSILON);
    prop_oneof![
        -10.0..10.0,
        -800.0..800.0,
        (-8..=8).prop_map(|n| f64::from(n) / 2.0),
        (-1.0..1.0, -60..0).prop_map(|(digits, scale): (f64, i32)| digits * 2f64.powi(scale)),
        ((-40..=40).prop_map(|n| f64::from(n) * FRAC_PI_2), -2..=2).prop_map(beside),
        (Just(1.0), -4..=4).prop_map(beside),
    ]
    .boxed()
}

fn extreme() -> BoxedStrategy<f64> {
    use proptest::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
    let short = (-(1 << 28)..1 << 28, -1040..990)
        .prop_map(|(digits, scale)| libm::ldexp(f64::from(digits), scale));
    let edge = prop::sample::select(vec![
        f64::MAX,
        f64::MIN,
        f64::MIN_POSITIVE,
        1e-300,
        1e154,
        -1e-162,
    ]);
    prop_oneof![
        moderate(),
        POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO,
        short,
        edge
    ]
    .boxed()
}

/// An interval and one of its members, often an end.
fn with_member(number: BoxedStrategy<f64>) -> impl Strategy<Value = (Interval, f64)> {
    ([number.clone(), number.clone(), number], 0..8).prop_map(|(mut values, shape)| {
        values.sort_by(f64::total_cmp);
        let [low, member, high] = values;
        let (low, high) = match shape {
            0 | 1 => (member, member),
            2 => (member, high),
            3 => (low, member),
            4 => (f64::NEG_INFINITY, high),
            5 => (member, f64::INFINITY),
            _ => (low, high),
        };
        (Interval::new(low, high), member)
    })
}

fn named(name: &str) -> Function {
    Function::Call(crate::formula::Function::named(name))
}

fn function() -> impl Strategy<Value = Function> {
    use Function::{Abs, Power, RealPower, XLogX};
    let calls = ["exp", "log", "sin", "cos", "tan", "tanh", "atan"].map(named);
    let powers = [-3, -2, -1, 2, 3, 4, 7, 120].map(Power);
    let roots = [0.5, -0.71, 2.0 / 3.0, 1.3, 2.7].map(|p| RealPower(Interval::point(p)));
    prop::sample::select([&powers[..], &roots, &calls, &[XLogX, Abs]].concat())
}

fn quotient(rise: &BigFloat, from: f64, to: f64) -> BigFloat {
    rise.div(&big(to).sub(&big(from), BITS, NEAREST), BITS, NEAREST)
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn arithmetic_holds_the_exact_result((a, x) in with_member(extreme()), (b, y) in with_member(extreme())) {
        let (big_x, big_y) = (big(x), big(y));
        prop_assert!(holds(a + b, &big_x.add(&big_y, ALL_BITS, NEAREST)));
        prop_assert!(holds(a - b, &big_x.sub(&big_y, ALL_BITS, NEAREST)));
        prop_assert!(holds(a * b, &big_x.mul(&big_y, BITS, NEAREST)));
        prop_assert!(holds(a.square(), &big_x.mul(&big_x, BITS, NEAREST)));
        prop_assert!(x == 0.0 || holds(a.reciprocal(), &big(1.0).div(&big_x, BITS, NEAREST)));
        prop_assert!(a.max(b).contains(x.max(y)));
        prop_assert!(a.solving(b, Interval::point(x) * Interval::point(y)).is_some_and(|left| left.contains(x)));
    }

    #[test]
    fn a_function_holds_its_precise_value(function in function(), (range, x) in with_member(moderate())) {
        if let Some(value) = precise(function, x) {
            prop_assert!(holds(function.range(range).unwrap(), &value));
            let at_point = function.range(Interval::point(x)).unwrap();
            prop_assert!(holds(at_point, &value));
            prop_assert!(function.preimage(range, at_point).is_some_and(|left| left.contains(x)));
        }
    }

    #[test]
    fn so_it_does_at_extreme_arguments(function in function(), (range, x) in with_member(extreme())) {
        let is_beyond_reach = ["exp", "tanh"].map(named).contains(&function) && x.abs() > 1e5;
        if let Some(value) = (!is_beyond_reach).then(|| precise(function, x)).flatten() {
            prop_assert!(holds(function.range(range).unwrap(), &value));
            let at_point = function.range(Interval::point(x)).unwrap();
            prop_assert!(function.preimage(range, at_point).is_some_and(|left| left.contains(x)));
        }
    }

    #[test]
    fn a_power_holds_its_precise_value((a, x) in with_member(moderate()), (b, p) in with_member(moderate())) {
        let function = if p.fract() == 0.0 { Function::Power(p as i32) } else { Function::RealPower(Interval::point(p)) };
        if let Some(value) = precise(function, x) {
            prop_assert!(holds(a.pow(b).unwrap(), &value));
        }
    }

    /// By the mean value theorem, and its second-order form.
    #[test]
    fn derivatives_hold_the_divided_differences(function in function(), low in -9.0..9.0f64, scale in -20..3) {
        let points = [low, low + 0.3 * 2f64.powi(scale), low + 2f64.powi(scale)];
        let range = Interval::new(points[0], points[2]);
        if function.defined(range) == Defined::Everywhere {
            let [a, b, c] = points.map(|x| precise(function, x).unwrap());
            let first = quotient(&b.sub(&a, BITS, NEAREST), points[0], points[1]);
            let second = quotient(&c.sub(&b, BITS, NEAREST), points[1], points[2]);
            let bend = quotient(&second.sub(&first, BITS, NEAREST), points[0], points[2]).mul(&big(2.0), BITS, NEAREST);
            let value = function.range(range).unwrap();
            prop_assert!(holds(function.slope(range, value), &first));
            prop_assert!(holds(function.curvature(range, value), &bend));
        }
    }

    #[test]
    fn a_written_number_holds_its_decimal(digits in 0..1_000_000_000_000_000u64, kept in 1..16u32, scale in -25..25) {
        let text = format!("{}e{scale}", digits % 10u64.pow(kept));
        let ten = big(10.0).powi(i32::unsigned_abs(scale) as usize, BITS, NEAREST);
        let whole = big((digits % 10u64.pow(kept)) as f64);
        let decimal = if scale < 0 { whole.div(&ten, BITS, NEAREST) } else { whole.mul(&ten, BITS, NEAREST) };
        prop_assert!(holds(Interval::written(text.parse().unwrap()), &decimal));
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_normal_functions_hold_their_precise_values(x in -12.0..12.0f64, below in 0.0..3.0f64, above in 0.0..3.0f64) {
        for function in ["erf", "normcdf", "normpdf"].map(named) {
            let value = precise(function, x).unwrap();
            prop_assert!(holds(function.range(Interval::point(x)).unwrap(), &value));
            prop_assert!(holds(function.range(Interval::new(x - below, x + above)).unwrap(), &value));
        }
    }

    #[test]
    fn a_step_function_holds_its_level_and_knows_its_jumps((range, x) in with_member(extreme())) {
        for function in crate::formula::Function::all().filter(|function| function.staircase().is_some()) {
            let level = function.value(x);
            let levels = function.range(range).unwrap();
            prop_assert!(levels.contains(level));
            prop_assert!(function.preimage(range, Interval::point(level)).is_some_and(|left| left.contains(x)));
            let is_at_jump = [x.next_down(), x.next_up()].iter().any(|&beside| function.value(beside) != level);
            let is_at_end = x == (2.0 * x).round() / 2.0;
            prop_assert!(!(is_at_jump && is_at_end) || function.staircase().unwrap().may_jump(range, levels));
        }
    }

    /// A base near 1 keeps the power finite.
    #[test]
    fn a_power_with_a_huge_exponent_holds_its_precise_value(offset in -2.5e-7..2.5e-7f64, log in -700.0..700.0f64) {
        let base = 1.0 + offset;
        let exponent = Interval::point((log / base.ln()).abs().min(1e15).round() + 0.5);
        let value = precise(Function::RealPower(exponent), base).unwrap();
        prop_assert!(holds(Interval::point(base).pow(exponent).unwrap(), &value));
        let whole = Interval::point(exponent.low + 0.5);
        let value = precise(Function::RealPower(whole), base).unwrap();
        prop_assert!(holds(Interval::point(base).pow(whole).unwrap(), &value));
    }
}

#[test]
fn the_float_nearest_to_pi_stands_for_pi() {
    let pi = CONSTANTS.with_borrow_mut(|constants| constants.pi(BITS, NEAREST));
    assert!(holds(Interval::written(PI), &pi) && !holds(Interval::point(PI), &pi));
    assert!(Interval::written(PI).sin().contains(0.0));
}

#[test]
fn exact_results_stay_exact() {
    let (y, one) = (Interval::point(0.1), Interval::ONE);
    assert_eq!(one * (one - one), Interval::ZERO);
    assert_eq!(y + -one * y, Interval::ZERO);
    assert_eq!(
        Interval::point(4.0) * Interval::point(2.0).reciprocal(),
        Interval::point(2.0)
    );
    assert_eq!(
        Interval::point(9.0).powf(Interval::point(0.5)),
        Some(Interval::point(3.0))
    );
}
