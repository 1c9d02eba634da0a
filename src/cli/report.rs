//! A result as text for the terminal.

use crate::export::Wording;
use crate::game::{Game, Order, Play};
use crate::number;
use crate::play::{efficiency_columns, standings};
use crate::run::Table;
use crate::run::Yardstick;
use crate::solver::Checker;
use crate::solver::{Account, Judgement, Model, Solution, SolverOutcome, Verdict};

/// A longer family or point is cut short, as `--json` has it whole.
const MOST_SHOWN: usize = 30;

/// Rows as aligned columns.
pub(super) fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: String = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("  {cell:width$}"))
            .collect();
        cells.trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

fn players(game: &Game, solution: &Solution) -> String {
    let mut rows = vec![
        ["Player", "Move", "Value", "Regret"]
            .map(String::from)
            .to_vec(),
    ];
    let digits = Checker::new(game).faithful_digits(&solution.point(), 7);
    for (player, standing) in game.cast().players.iter().zip(standings(game, solution)) {
        let own = solution
            .variables
            .iter()
            .skip(player.variables.start)
            .take(player.variables.len());
        rows.push(vec![
            player.name.clone(),
            own.map(|(name, &value)| format!("{name} = {}", number::significant(value, digits)))
                .collect::<Vec<_>>()
                .join(", "),
            number::full(standing.payoff),
            standing
                .regret
                .map_or(String::new(), |regret| number::significant(regret, 2)),
        ]);
    }
    for family in game
        .families()
        .iter()
        .rev()
        .filter(|family| family.followers.len() > MOST_SHOWN)
    {
        // The rows begin with the heading and those who are no followers, and the family's last member stays.
        let first = 1 + game.cast().first_follower(game.play());
        let hidden =
            first + family.followers.start + MOST_SHOWN / 3..first + family.followers.end - 1;
        let gap = [&format!("{} more", hidden.len()), "see --json", "", ""]
            .map(String::from)
            .to_vec();
        rows.splice(hidden, [gap]);
    }
    table(&rows) + &definitions(game, solution)
}

/// The definitions' values after an empty line, a family to a row; nothing if the game has none.
fn definitions(game: &Game, solution: &Solution) -> String {
    let mut values = solution.definitions.iter();
    let mut text = String::new();
    for family in game.definitions().chunk_by(|a, b| a.entry == b.entry) {
        let shown = |(name, value): (&String, &Option<f64>)| match value {
            Some(value) => format!("{name} = {}", number::full(*value)),
            None => format!("{name} has no value"),
        };
        let mut members: Vec<String> = values.by_ref().take(family.len()).map(shown).collect();
        if members.len() > MOST_SHOWN {
            let hidden = MOST_SHOWN / 3..members.len() - 1;
            members.splice(
                hidden.clone(),
                [format!("{} more (see --json)", hidden.len())],
            );
        }
        text += &format!("  {}\n", members.join(", "));
    }
    if text.is_empty() {
        text
    } else {
        format!("\nDefinitions:\n{text}")
    }
}

/// The heading of a column of points, and each of `solutions` under it.
fn coordinates(solutions: &[Solution], digits: usize) -> Vec<String> {
    let names: Vec<&str> = solutions[0]
        .variables
        .keys()
        .map(String::as_str)
        .take(MOST_SHOWN)
        .collect();
    let end = if solutions[0].variables.len() > names.len() {
        ", …)"
    } else {
        ")"
    };
    let points = solutions
        .iter()
        .map(|solution| number::tuple(&solution.point()[..names.len()], digits));
    std::iter::once(format!("({})", names.join(", ")))
        .chain(points)
        .map(|text| text.replace(')', end))
        .collect()
}

/// The result for a plain function, which has no players to speak of.
fn function_report(game: &Game, outcome: &SolverOutcome) -> String {
    let mut text = String::new();
    if let Some(first) = outcome.solutions.first() {
        let values = outcome
            .solutions
            .iter()
            .map(|solution| number::full(solution.leader_value));
        let values = std::iter::once("Value".to_owned()).chain(values);
        let digits = Checker::new(game).faithful_digits(&first.point(), 7);
        let rows: Vec<_> = values
            .zip(coordinates(&outcome.solutions, digits))
            .map(|(value, point)| vec![value, point])
            .collect();
        text += &format!("{}\n{}", polish_line(outcome, first), table(&rows));
        text += &definitions(game, first);
    }
    let SolverOutcome {
        iterations,
        evaluations,
        seconds,
        ..
    } = outcome;
    text + &format!(
        "\n{}, {} evaluations, {seconds:.3} s",
        counted(*iterations),
        evaluations.leader
    )
}

fn counted(iterations: usize) -> String {
    match iterations {
        1 => "1 iteration".into(),
        _ => format!("{iterations} iterations"),
    }
}

fn polish_line(outcome: &SolverOutcome, first: &Solution) -> String {
    if !outcome.method.is_polished() {
        return String::new();
    }
    let swarm = outcome
        .swarm_value
        .map_or("found nothing feasible".into(), number::full);
    let value = number::full(first.leader_value);
    match outcome.miss() {
        Some(miss) => {
            let polished = outcome
                .polished_value
                .map_or("no equilibrium".into(), number::full);
            format!("{miss}\nSwarm {swarm} → polished {polished} → bound's search {value}\n")
        }
        None => format!("Swarm {swarm} → polished {value}\n"),
    }
}

fn points(game: &Game, solutions: &[Solution]) -> String {
    let columns = efficiency_columns(game);
    let mut rows = vec![Vec::from_iter(columns.iter().map(|it| it.name.to_owned()))];
    for solution in solutions {
        let figures = columns.iter().map(|column| (column.value)(solution));
        rows.push(figures.map(number::full).collect());
    }
    rows.iter_mut()
        .zip(coordinates(solutions, 6))
        .for_each(|(row, point)| row.push(point));
    table(&rows)
}

/// The verdict, why it is so, and what more can be done.
fn verdict(account: &Account) -> String {
    let headline = [account.headline()]
        .into_iter()
        .chain(account.gap())
        .collect::<Vec<_>>()
        .join("; ");
    let advice = if account.is_open() {
        "`--prove 1000000` spends more boxes on the proof.\n"
    } else {
        ""
    };
    format!("{headline}. {}\n{advice}", account.explanation())
}

/// The check's word on one point.
pub(super) fn judged(game: &Game, judgement: &Judgement) -> String {
    let solution = &judgement.solution;
    let details = if game.is_plain_function() {
        let state = if judgement.verdict == Verdict::Equilibrium {
            "Feasible, with the value"
        } else {
            "Its value is"
        };
        format!(
            "{state} {}.\n{}",
            number::full(solution.leader_value),
            definitions(game, solution)
        )
    } else {
        players(game, solution)
    };
    plain(&format!("{}\n{details}", verdict(&judgement.account(game))))
}

/// `exact` is `Refined`'s outcome, if the answer is to be set beside it.
pub(super) fn report(
    game: &Game,
    outcome: &SolverOutcome,
    exact: Option<&SolverOutcome>,
) -> String {
    let order = match game.order() {
        Order::Sequential => String::new(),
        order => format!(", {}", order.key()),
    };
    let mut text = format!(
        "{}{order}, {} method, seed {}\n\n",
        outcome.game,
        outcome.method.label(),
        outcome.seed
    );
    text += &verdict(&outcome.account(game));
    text.extend(outcome.expectation().map(|why| format!("{why}\n")));
    if let Some((yardstick, value)) =
        Yardstick::of(game, Some(outcome), exact).zip(outcome.checked_value())
        && exact.is_some()
    {
        text += &format!(
            "{}.\n",
            yardstick.beside(outcome.method.label(), Some(value))
        );
    }
    if game.is_plain_function() {
        return plain(&(text + &function_report(game, outcome)));
    }

    if let Some(first) = outcome.solutions.first() {
        if game.has_one_goal() && !game.leader().variables.is_empty() {
            text += &polish_line(outcome, first);
        }
        if let Some(credit) = Model::new(game).recourse_credit(outcome.method) {
            text += &format!("{credit}\n");
        }
        text += &format!("\n{}", players(game, first));
    }
    let is_ranked = matches!(game.play(), Play::Led | Play::AtOnce) && outcome.method.is_polished();
    if is_ranked && outcome.verdict == Verdict::Equilibrium {
        text += &format!(
            "\n{} ({}); in the totals a cost counts as negative:\n{}",
            outcome.efficient_set_title(),
            outcome.solutions.len(),
            points(game, &outcome.solutions)
        );
    }
    if !outcome.set_aside.is_empty() {
        let why = game.shown().set_aside;
        text += &format!("\n{why}:\n{}", points(game, &outcome.set_aside));
    }
    let SolverOutcome {
        iterations,
        evaluations,
        seconds,
        ..
    } = outcome;
    text += &format!(
        "\n{}, {} leader and {} follower evaluations, {seconds:.3} s",
        counted(*iterations),
        evaluations.leader,
        evaluations.followers
    );
    plain(&text)
}

/// Plain signs can be pasted into other programs, and a name must not steer the terminal.
pub(super) fn plain(text: &str) -> String {
    text.replace('−', "-")
        .replace(|c: char| c.is_control() && c != '\n', " ")
}

/// The table of a study, each game under its heading.
pub(super) fn comparison(study: &Table) -> String {
    let sections = Wording::of(study).sections;
    let columns = std::iter::once(Wording::COLUMNS.map(|(name, _)| name.to_owned()));
    let rows = columns.chain(sections.iter().flat_map(|(_, rows)| rows.iter().cloned()));
    let aligned = table(
        &rows
            .map(|row| row.map(|cell| cell.replace('\n', " ")).to_vec())
            .collect::<Vec<_>>(),
    );
    let mut lines = aligned.split_inclusive('\n');
    let mut text: String = lines.by_ref().take(1).collect();
    for (heading, rows) in &sections {
        text += &format!(
            "{heading}\n{}",
            lines.by_ref().take(rows.len()).collect::<String>()
        );
    }
    text.extend(
        Wording::warnings(study)
            .into_iter()
            .chain(Wording::key(study))
            .map(|note| note + "\n"),
    );
    plain(&text)
}
