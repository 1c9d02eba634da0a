use super::helpers::{cost, refusal, with_definitions};
use crate::game::{Game, Place};

const SAMPLE: &str = include_str!("../../../tests/formats/game-3.ron");

fn values(game: &Game, point: &[f64]) -> Vec<String> {
    let named = game.definitions().iter().zip(game.definition_values(point));
    named
        .map(|(definition, value)| format!("{} {}", definition.name, value.unwrap_or(f64::NAN)))
        .collect()
}

#[test]
fn the_sample_has_its_values_and_is_saved_as_it_was() {
    let game = Game::parse(SAMPLE).unwrap();
    assert_eq!(
        values(&game, &[7.0, 3.0, 3.0]).join(", "),
        "top 7, demand 6, margin_1 1.5, margin_2 1.5, stock_1 6, stock_2 3, trucks 2, steps 6, risk 0.5, bonus 1"
    );
    assert_eq!(game.variables()[0].high, 7.0);
    assert!(game.warnings().is_empty());
    assert_eq!(game.spec().to_text_over(SAMPLE), SAMPLE);
}

#[test]
fn a_definition_stands_for_its_formula_in_any_order_and_any_place() {
    for (definitions, objective, expected) in [
        (r#""a": "x + y""#, "2a^2", 50.0),
        (r#""a": "2*b", "b": "c + 1", "c": "x""#, "a", 6.0),
        (
            r#""m": "n - 1", "s_i for i in 1..m": "i*x""#,
            "sum(i in 1..m, s_i) + s_m",
            10.0,
        ),
        (
            r#""s_i for i in 1..n": "if(i == 1, x, s_{i-1}*y)""#,
            "s_3",
            18.0,
        ),
        (
            r#""v_t for t in 1..n": "if(t < n, v_{t+1} + t, x)""#,
            "v_1",
            5.0,
        ),
        (
            r#""w_{i,j} for i in 1..2, j in 1..n": "i*x + j""#,
            "w_2_3",
            7.0,
        ),
        (
            r#""total": "sum(i in 1..n, s_i)", "s_i for i in 1..n": "i*y""#,
            "total",
            18.0,
        ),
        (r#""floor": "y""#, r"floor(x) + \lfloor 2.5 \rfloor", 8.0),
    ] {
        assert_eq!(
            cost(&with_definitions(definitions, objective)),
            expected,
            "{definitions}"
        );
    }
}

#[test]
fn a_definition_costs_no_more_than_its_formula_written_once() {
    let size = |text: &str| {
        let game = Game::parse(text).unwrap();
        game.graph().reachable(&[game.leader().cost]).len()
    };
    let named = with_definitions(r#""p": "9 - x - y""#, "p*x + p*y");
    assert_eq!(
        size(&named),
        size(&with_definitions("", "(9 - x - y)*x + (9 - x - y)*y"))
    );
    let doubling = with_definitions(
        r#""d_0": "x", "d_k for k in 1..900": "d_{k-1} + d_{k-1}""#,
        "d_900",
    );
    assert_eq!(size(&doubling), 901);
    assert_eq!(cost(&doubling), 2f64.powi(901));
}

#[test]
fn a_long_recurrence_runs_either_way() {
    for definitions in [
        r#""s_0": "x", "s_t for t in 1..19000": "s_{t-1} + 1", "end": "s_19000""#,
        r#""end": "s_1", "s_19001": "x", "s_t for t in 1..19000": "s_{t+1} + 1""#,
    ] {
        assert_eq!(cost(&with_definitions(definitions, "end")), 19_002.0);
    }
}

#[test]
fn a_faulty_definition_is_named_where_it_stands() {
    for (definitions, cause) in [
        (r#""a": "a + 1""#, "in a circle: a → a."),
        (
            r#""a": "b", "b": "c*x", "c": "2*a""#,
            "in a circle: a → b → c → a.",
        ),
        (
            r#""s_t for t in 1..99": "if(t > 1, s_{t-1}, s_99)""#,
            "s_1 → s_99 → s_98 → … → s_2 → s_1.",
        ),
        (r#""s_t for t in 1..n": "s_{t-1} + x""#, "There is no `s_0`"),
        (r#""a": "b + 1", "b": "z""#, "Unknown name `z`"),
        (r#""x": "1""#, "duplicate"),
        (r#""P(x)": "9 - x""#, "takes no arguments"),
        (
            r#""m": "x", "s_i for i in 1..m": "i""#,
            "`m` must be known here",
        ),
        (
            r#""c_j for j in 1..n": "j", "p_i": "c_i""#,
            "call it `p_i for i in 1..n`",
        ),
        (
            r#""s_t for t in 1..30000": "t""#,
            "limit of 20000 definitions",
        ),
    ] {
        let message = refusal(&with_definitions(definitions, "x"));
        assert!(message.contains(cause), "{definitions}: {message}");
    }
    let text = with_definitions(r#""a": "b + 1", "b": "2*z""#, "a*b");
    let faults = Game::from_spec(Game::parse_draft(&text).unwrap().0).unwrap_err();
    assert_eq!(faults.len(), 1);
    assert_eq!(
        (faults[0].place, faults[0].span.clone()),
        (Place::Definition(1), Some(2..3))
    );
    assert!(refusal(&text).starts_with(&format!("1:{}:", text.find("z\"").unwrap() + 1)));
}

#[test]
fn a_definition_with_no_value_makes_no_point_infeasible_unless_it_is_used() {
    let text = with_definitions(r#""share": "1/(x - 2)""#, "x");
    assert_eq!(cost(&text), 2.0);
    assert_eq!(
        Game::parse(&text).unwrap().definition_values(&[2.0, 3.0]),
        [None]
    );
}

#[test]
fn an_older_file_keeps_the_meaning_of_its_names() {
    let text = r#"(format: 1, name: "", constants: {"floor": 2, "sign": 3, "if": 5, "erf": 7, "Phi": 11, "and": 1},
        leader: (variables: {"x": (0, 9)}, objective: Minimize("floor(x + 0.5) + sign(x) + if(x) + erf(x) + \Phi(x) + and")),
        followers: [(variables: {"round": (0, 1)}, objective: Minimize("round(round)"))])"#;
    assert_eq!(cost(text), 58.0);
    assert!(
        Game::parse(text)
            .unwrap()
            .spec()
            .to_text()
            .contains("format: 1")
    );
}

#[test]
fn a_new_form_asks_for_format_3_and_is_saved_in_it() {
    for (definitions, objective, form) in [
        (r#""a": "x""#, "a", "A definition"),
        ("", "2*if(x > 0, 1, 0)", "`if`"),
        ("", r"\lfloor x \rfloor", r"`\lfloor`"),
        ("", r"\Phi(x)", r"`\Phi`"),
    ] {
        let text = with_definitions(definitions, objective);
        assert!(
            Game::parse(&text)
                .unwrap()
                .spec()
                .to_text()
                .contains("format: 3")
        );
        let message = refusal(&text.replace("format: 4", "format: 2"));
        assert!(
            message.contains(&format!("{form} needs format 3.")),
            "{message}"
        );
    }
    let filtered = with_definitions("", "sum(j in 1..n if (j) != 2, x)");
    assert!(
        Game::parse(&filtered)
            .unwrap()
            .spec()
            .to_text()
            .contains("format: 2")
    );
}

#[test]
fn cases_can_be_pasted_with_single_backslashes() {
    let cases = r"\begin{cases} 1, & \text{if } x < 2 \\ \lceil y/2 \rceil, & 2 \le x < 3 \\ 7 & \text{otherwise}. \end{cases}";
    assert_eq!(cost(&with_definitions("", "@").replace('@', cases)), 2.0);
}

fn market(price: &str, constraint: &str) -> Game {
    let text = format!(
        r#"(format: 2, name: "", constants: {{"a": 12}},
        leader: (variables: {{"Q": (0, 12), "{price}": (0, 12)}}, objective: Maximize("P_1*Q"), subject_to: ["{constraint}"]),
        followers: [(name: "Entrant", variables: {{"q": (0, 12)}}, objective: Maximize("P_1*q"))])"#
    );
    Game::parse(&text).unwrap()
}

#[test]
fn an_equality_that_only_defines_a_variable_offers_the_definition() {
    for (price, constraint, name, formula) in [
        ("P_1", "P_1 = a - Q - q", "P_1", "a - Q - q"),
        ("P_1", "a - Q - q == P_1", "P_1", "a - Q - q"),
        (
            "P_t for t in 1..2",
            "P_t = a/t - q for t in 1..2",
            "P_t for t in 1..2",
            "a/t - q",
        ),
    ] {
        let game = market(price, constraint);
        let [warning] = game.warnings() else {
            panic!("{constraint}")
        };
        assert!(
            warning
                .message
                .contains("only defines `P_1`. Entrant takes it as given")
        );
        let offer = warning.offer.as_ref().unwrap();
        assert_eq!([offer.player, offer.variable, offer.constraint], [0, 1, 0]);
        assert_eq!([&offer.name, &offer.formula], [name, formula]);
    }
    for constraint in [
        "P_1 <= a - Q - q",
        "P_1 + Q = 3",
        "P_1 = 3",
        "Q = 2*q",
        "P_1 = P_1^2 - q",
    ] {
        assert_eq!(market("P_1", constraint).warnings(), [], "{constraint}");
    }
}

#[test]
fn a_definition_that_is_called_like_a_function_is_warned_of() {
    let game = Game::parse(&with_definitions(r#""P": "9 - x""#, "P(x)*y + P(x + 1)")).unwrap();
    assert!(
        game.warnings()[0]
            .message
            .contains("read as the product P*x")
    );
}

#[test]
fn the_market_preset_is_the_game_that_older_runs_and_links_hold() {
    let older = r#"(format: 1, name: "Market", constants: {"a": 13, "c": 1},
        leader: (variables: {"Q": (0, 13)}, objective: Maximize("Q*(a - Q - q1 - q2 - c)")),
        followers: [(variables: {"q1": (0, 13)}, objective: Maximize("q1*(a - Q - q1 - q2 - c)")),
                    (variables: {"q2": (0, 13)}, objective: Maximize("q2*(a - Q - q1 - q2 - c)"))])"#;
    let market = Game::preset("market").unwrap();
    assert!(market.has_players_of(&Game::parse(older).unwrap()));
    assert_eq!(
        values(&market, &[6.0, 2.0, 2.0]),
        ["price 3", "demand 10", "consumer_surplus 50"]
    );
}
