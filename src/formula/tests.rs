use super::*;
use crate::interval::Interval;
use crate::testing::seeded;
use proptest::prelude::*;

const NAMES: [&str; 5] = ["x", "y", "α", "q1", "e1"];

fn expander() -> Expander {
    let mut expander = Expander::default();
    for (index, name) in NAMES.iter().enumerate() {
        expander
            .context
            .scope
            .declare(name, Symbol::Variable(index), false);
    }
    expander
}

fn parsed(text: &str) -> Result<(Graph, Expr), FormulaError> {
    let mut expander = expander();
    let formula = parse_formula(text, &mut expander.context, &[])?;
    expander
        .formula(&formula)
        .map(|expr| (expander.graph, expr))
}

/// What `pretty` prints, with `_{ }` and `^{ }` for its small type.
fn printed(text: &str) -> String {
    let marked = |Run { text, level }| match level {
        Level::Base | Level::Large => text,
        Level::Lowered => format!("_{{{text}}}"),
        Level::Raised => format!("^{{{text}}}"),
    };
    pretty(text, |name| NAMES.contains(&name))
        .into_iter()
        .map(marked)
        .collect::<String>()
        .replace('\u{a0}', " ")
}

fn value_at(graph: &Graph, expr: Expr, point: &[f64]) -> f64 {
    let tape = Tape::new(graph, &[expr], []);
    let mut scratch = Scratch::default();
    tape.evaluate_at(&mut scratch, point);
    tape.value(&scratch, 0)
}

/// At x = 3, y = −2, α = 5, q1 = 7.
fn value(text: &str) -> f64 {
    let (graph, expr) = parsed(text).unwrap();
    value_at(&graph, expr, &[3.0, -2.0, 5.0, 7.0, 1.0])
}

#[test]
fn operators_bind_as_in_mathematics() {
    for (text, expected) in [
        ("-x^2", -9.0),
        ("2^3^2", 512.0),
        ("y^3", -8.0),
        ("2^-1", 0.5),
        ("8/4/2", 1.0),
        ("1-2-3", -4.0),
        ("1e-3*x", 0.003),
    ] {
        assert_eq!(value(text), expected, "{text}");
    }
}

#[test]
fn formulas_as_people_write_them_mean_what_the_clean_ones_do() {
    for (written, clean) in [
        ("x**2", "x^2"),
        ("ln(x)", "log(x)"),
        ("2x + 2(x + 1)", "2*x + 2*(x + 1)"),
        (
            "(x + 1)(y - 1) + x(y) + 3x^2",
            "(x + 1)*(y - 1) + x*y + 3*x^2",
        ),
        ("Sin(x) + MAX(x, y, 4)", "sin(x) + 4"),
        ("x − y × 2 · x ÷ 4", "x - y*2*x/4"),
        ("x² + y³ − x⁻¹ + 2x²y", "x^2 + y^3 - 1/x + 2*x^2*y"),
        ("2π", "2*pi"),
        ("x\u{a0}+\u{202f}y", "x + y"),
        ("α·q₁", "35"),
        ("[x + 1]*2", "8"),
        ("pow(x, 2) + pow(y, 3)", "1"),
        ("log2(8) + log10(100)", "5"),
        ("|y - 1| + 2|y| + ||y| - x| + |1 - |y|| + |x||y|", "15"),
        (r"\frac{x}{2} \cdot y \times \frac{1}{1 + x}", "-0.75"),
        (r"\sqrt{x + 1} + √4 + \sqrt[3]{8}", "6"),
        (r"x^{2}y + x^{y + 3} + x^2\alpha", "30"),
        (
            r"\ln x + \ln\left(x\right) + \log_{2} 8 + \log_2(4)",
            "2*log(x) + 3 + 2",
        ),
        (
            r"2\alpha\,\pi + \max\{x, y\} + \left|y\right|",
            "10*pi + 3 + 2",
        ),
        (
            r"e^{-x} + \mathrm{e}^x + \exp(1)",
            "exp(-x) + exp(x) + exp(1)",
        ),
        ("q_{1} + q[1]", "14"),
        ("floor(-x/2) + ceil(x/2) + round(-2.5) + sign(y)", "-4"),
        (r"\left\lfloor x/2 \right\rfloor + 2⌈x/2⌉", "5"),
        (
            r"\Phi(x) + \phi(y) + \operatorname{erf}(0)",
            "normcdf(x) + normpdf(y)",
        ),
        (
            "if(x > 3, 1, 0) + if(x >= 3, 2, 0) + if(x < 3, 4, 0) + if(x <= 3, 8, 0)",
            "10",
        ),
        (
            "IF(x == 3, 1, 0) + if(x != 3, 2, 0) + if(y < x <= 3, 4, 0) + if(y < x < 3, 8, 0)",
            "5",
        ),
        ("if(y > 0, log(y), 2)", "2"),
        (
            r"2\begin{cases} 1 & x < 0 \\ y & \text{for } x = 3 \end{cases}",
            "-4",
        ),
    ] {
        assert_eq!(value(written), value(clean), "{written}");
    }
}

#[test]
fn relations_as_people_write_them_give_the_same_conditions() {
    let conditions = |text: &str| {
        let mut expander = expander();
        let constraint = parse_constraint(text, &mut expander.context, &[]).unwrap();
        let found = expander.constraint(&constraint).unwrap();
        found
            .iter()
            .map(|Compared { condition, .. }| {
                (
                    value_at(&expander.graph, condition.expr, &[3.0]),
                    condition.equality,
                )
            })
            .collect::<Vec<_>>()
    };
    for text in [
        "x <= 40",
        "x < 40",
        "x ≤ 40",
        "40 > x",
        "40 ≥ x",
        r"x \le 40",
        r"$40 \geq x$",
    ] {
        assert_eq!(conditions(text), [(-37.0, false)], "{text}");
    }
    assert_eq!(conditions("x == 1"), [(2.0, true)]);
    assert_eq!(conditions("0 <= x <= 40"), [(-3.0, false), (-37.0, false)]);
}

#[test]
fn what_is_ambiguous_or_wrong_is_named_and_marked() {
    for (text, cause, marked) in [
        ("x + 1,5", "Write 1.5", "1,5"),
        ("2*(1,5 + x)", "Write 1.5", "1,5"),
        ("xy + 1", "write x*y", "xy"),
        ("1/2x", "(1/2)*x or 1/(2*x)", "/2x"),
        ("x^2y", "(x^2)*y", "^2y"),
        ("2e1", "2*e1", "2e1"),
        ("sqr(x)", "Did you mean `sqrt`?", "sqr"),
        ("q", "Did you mean `q1`?", "q"),
        ("z", "Declare it", "z"),
        ("n", "Declare it", "n"),
        ("Q1", "Did you mean `q1`?", "Q1"),
        ("2*(x + 1", "never closed", "("),
        ("x + 1)", "closes nothing", ")"),
        ("x +", "must follow", "+"),
        ("sin x", "needs brackets", "sin"),
        ("|x", "never closed", "|"),
        ("|2|x| - 1|", "two ways", "|2|x"),
        (r"\ln 2x", "ln(2*x)", r"\ln 2x"),
        (r"\frac12", "two pairs of braces", r"\frac"),
        (r"\int x", "no meaning", r"\int"),
        (r"\sum_j x", "both ends", r"\sum_j"),
        ("pow(x)", "two arguments", "pow"),
        ("1 000", "operator", "000"),
        ("1e999", "too large", "1e999"),
    ] {
        let error = parsed(text).unwrap_err();
        assert!(error.message.contains(cause), "{text}: {}", error.message);
        assert_eq!(&text[error.span], marked);
    }
}

#[test]
fn an_undefined_value_is_never_hidden() {
    for text in [
        "0*log(y)",
        "max(1, sqrt(y))",
        "min(sqrt(y), 1)",
        "sqrt(y)^0",
        "y^0.3",
        "if(log(y) > 0, 1, 2)",
        "sign(sqrt(y))",
        r"\begin{cases} 1 & x < 0 \\ 2 & x > 5 \end{cases}",
    ] {
        assert!(value(text).is_nan(), "{text}");
    }
}

#[test]
fn deep_nesting_is_refused_and_a_long_flat_sum_is_not() {
    for opening in [
        "(",
        "-",
        "sin(",
        "x^",
        "|",
        "√",
        r"\ln ",
        "x_{",
        r"\frac{",
        r"\ln|",
        "if(",
        "⌊",
        r"\begin{cases}",
    ] {
        assert!(
            parsed(&(opening.repeat(70_000) + "x"))
                .unwrap_err()
                .message
                .contains("nested")
        );
    }
    assert!(
        parsed(&"x+".repeat(600_000))
            .unwrap_err()
            .message
            .contains("longer")
    );
    let (mut graph, sum) = parsed(
        &(1..=10_000)
            .map(|k| format!("{k}*x"))
            .collect::<Vec<_>>()
            .join(" + "),
    )
    .unwrap();
    let slope = graph.gradient(sum, 0..1)[0];
    assert_eq!(value_at(&graph, slope, &[1.0]), 50_005_000.0);
}

#[test]
fn formulas_are_printed_as_maths() {
    for (text, expected) in [
        ("-(y11-4)^2+0.4*x^y<=pi", "−(y₁₁ − 4)^{2} + 0.4·x^{y} ≤ π"),
        (
            "q_i*(a-sum(j in 1..n if j != i, q_j))",
            "q_{i}·(a − ∑_{j=1,j≠i}^{n} q_{j})",
        ),
        (
            "sum(i in 1..n-1, x_{i+1} - w_i_2)/n",
            "(∑_{i=1}^{n−1} (x_{i+1} − w_{i,2}))/n",
        ),
        (r"\sum_{j=1}^{n} q_j", "∑_{j=1}^{n} q_{j}"),
        (
            "day_demand + unit_cost_i + price_max + q_leader",
            "day_demand + unit_cost_{i} + price_{max} + q_{leader}",
        ),
        (
            "floor(x/2) - 2*ceil(y) + normcdf(x)",
            "⌊x/2⌋ − 2·⌈y⌉ + Φ(x)",
        ),
        (
            "x - if(y > 0, -x, 0) - 1",
            "x − {−x if y > 0; 0 otherwise} − 1",
        ),
        (
            r"\begin{cases} x, & y \le 0 \\ -1 & \text{otherwise} \\ \end{cases} + 1",
            "{x if y ≤ 0; −1 otherwise} + 1",
        ),
        ("(x+1)/(y+1) + x/(y+1)", "(x + 1) / (y + 1) + x/(y + 1)"),
        ("x_j <= 5 for j in 1..m", "x_{j} ≤ 5,  j = 1, …, m"),
        (r"\frac{\alpha}{1+x} - |-y| - 1", "α/(1 + x) − |−y| − 1"),
    ] {
        assert_eq!(printed(text), expected);
    }
    assert_eq!(
        ["q1", "q_12", "w_2_3", "q_max"].map(pretty_name),
        ["q₁", "q₁₂", "w₂,₃", "q_max"]
    );
}

/// Formulas in x and y that are defined everywhere.
fn formulas() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![
        Just("x".to_owned()),
        Just("y".to_owned()),
        Just("α".to_owned()),
        (1..30).prop_map(|k| format!("{}", f64::from(k) / 10.0))
    ];
    const FORMS: [&str; 23] = [
        "(A + B)",
        "(A - B)",
        "(A*B)",
        "(A/(2 + B^2))",
        "(-A)",
        "(A)^3",
        "(1 + A^2)^sin(B)",
        "sin(A)",
        "cos(A)",
        "tanh(A)",
        "atan(A)",
        "tan(sin(A))",
        "exp(cos(A))",
        "log(1 + A^2)",
        "sqrt(1 + A^2)",
        "erf(A)",
        "normcdf(A)",
        "normpdf(A)",
        "(B*floor(A + 0.0123))",
        "if(A > 0.0123, sqrt(A), B)",
        "abs(A + 0.0123)",
        "min(A, B + 0.0123)",
        "max(A, B + 0.0123)",
    ];
    leaf.prop_recursive(3, 12, 2, |inner| {
        (prop::sample::select(&FORMS[..]), inner.clone(), inner).prop_map(|(form, a, b)| {
            form.replace('A', &format!("({a})"))
                .replace('B', &format!("({b})"))
        })
    })
}

fn assert_near(a: f64, b: f64, tolerance: f64) {
    assert!(
        (a - b).abs() <= tolerance * (1.0 + a.abs()),
        "{a} against {b}"
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn derivatives_match_finite_differences(text in formulas(), x in -1.5..1.5, y in -1.5..1.5) {
        let (mut graph, expr) = parsed(&text).unwrap();
        let symbolic = graph.gradient(expr, 0..2);
        let tape = Tape::new(&graph, &[expr], 0..2);
        let mut scratch = Scratch::default();
        let mut hessian = [0.0; 4];
        tape.evaluate_at(&mut scratch, &[x, y, 0.7]);
        tape.differentiate(&mut scratch);
        tape.hessian(&mut scratch, [(0, 1.0)].into_iter(), &mut hessian);
        for (axis, [dx, dy]) in [[1e-7, 0.0], [0.0, 1e-7]].into_iter().enumerate() {
            let difference = |expr| (value_at(&graph, expr, &[x + dx, y + dy, 0.7]) - value_at(&graph, expr, &[x - dx, y - dy, 0.7])) / 2e-7;
            assert_near(value_at(&graph, symbolic[axis], &[x, y, 0.7]), difference(expr), 1e-4);
            assert_near(tape.gradient(&scratch, 0)[axis], difference(expr), 1e-4);
            (0..2).for_each(|other| assert_near(hessian[2 * axis + other], difference(symbolic[other]), 1e-4));
        }
    }

    #[test]
    fn a_batch_and_a_box_agree_with_single_points(text in formulas(), count in 1..100usize) {
        let (graph, expr) = parsed(&text).unwrap();
        let columns: Vec<f64> = (0..2 * count).map(|k| 4.0 * (k as f64 * 0.618).fract() - 1.5).collect();
        let tape = Tape::new(&graph, &[expr], 0..2);
        let mut scratch = Scratch::default();
        let mut results = Vec::new();
        tape.bind(&mut scratch, &[0.0, 0.0, 0.7]);
        tape.evaluate_batch(&mut scratch, &columns, count, &mut results);
        tape.enclose(&mut scratch, &[Interval::new(-1.5, 2.5); 2]);
        let range = tape.enclosure(&scratch, 0).unwrap();
        for (point, result) in results.into_iter().enumerate() {
            let single = value_at(&graph, expr, &[columns[point], columns[count + point], 0.7]);
            assert_near(single, result, 1e-10);
            assert_near(single, single.clamp(range.low, range.high), 1e-12);
        }
    }

    #[test]
    fn a_printed_formula_reads_back_the_same(text in formulas()) {
        prop_assume!(!text.contains("if") && !text.contains("normpdf"));
        assert_near(value(&printed(&text)), value(&text), 1e-12);
    }

    #[test]
    fn any_text_gives_a_formula_or_a_marked_error(text in "[xy0-9e.,+*/^()<=>²₁π−é s-]{0,24}") {
        if let Err(error) = parsed(&text) {
            assert!(text.get(error.span).is_some() && error.message.ends_with(['.', '?']));
        }
    }
}
