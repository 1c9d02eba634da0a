//! A result as text for the terminal.

use crate::export::Wording;
use crate::game::{Game, Method};
use crate::number;
use crate::run::Table;
use crate::solver::{Outcome, Solution, Verdict};

/// Rows as aligned columns.
pub(super) fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: String = row.iter().zip(&widths).map(|(cell, width)| format!("  {cell:width$}")).collect();
        cells.trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

fn players(game: &Game, solution: &Solution) -> String {
    let mut rows = vec![["Player", "Move", "Value", "Regret"].map(String::from).to_vec()];
    for (index, player) in game.players().iter().enumerate() {
        let own = solution.variables.iter().skip(player.variables.start).take(player.variables.len());
        let follower = index.checked_sub(1);
        rows.push(vec![
            player.name.clone(),
            own.map(|(name, &value)| format!("{name} = {}", number::full(value))).collect::<Vec<_>>().join(", "),
            number::full(follower.map_or(solution.leader_value, |follower| solution.follower_values[follower])),
            follower.map(|follower| number::significant(solution.regrets[follower], 2)).unwrap_or_default(),
        ]);
    }
    table(&rows)
}

fn points(solutions: &[Solution]) -> String {
    let names = solutions[0].variables.keys().cloned().collect::<Vec<_>>().join(", ");
    let mut rows =
        vec![["Leader", "Followers' total", "Gap", "Welfare", &format!("({names})")].map(String::from).to_vec()];
    for solution in solutions {
        let figures = [solution.leader_value, solution.followers_total, solution.followers_gap, solution.welfare];
        rows.push(figures.into_iter().map(number::full).chain([number::tuple(&solution.point(), 6)]).collect());
    }
    table(&rows)
}

pub(super) fn report(game: &Game, outcome: &Outcome) -> String {
    let evidence = "No constraint is broken, and a global search found no follower who gains by moving. \
                    That is numerical evidence, not proof.";
    let mut text = format!("{}, {} method, seed {}\n\n", outcome.game, outcome.method.label(), outcome.seed);
    text += &format!("{}. {}\n", outcome.verdict.words(), outcome.reason.as_deref().unwrap_or(evidence));
    if let Some(first) = outcome.solutions.first() {
        if outcome.method != Method::Paper && !game.leader().variables.is_empty() {
            let swarm = outcome.swarm_value.map_or("found nothing feasible".into(), number::full);
            text += &format!("Swarm {swarm} → polished {}\n", number::full(first.leader_value));
        }
        text += &format!("\n{}", players(game, first));
    }
    if outcome.verdict == Verdict::Equilibrium {
        text += &format!(
            "\nThe efficient set found ({}); in the total and the welfare a cost counts as negative:\n{}",
            outcome.solutions.len(),
            points(&outcome.solutions)
        );
    }
    if !outcome.set_aside.is_empty() {
        text += &format!("\nAs good for the leader, but set aside as not efficient:\n{}", points(&outcome.set_aside));
    }
    let Outcome { iterations, evaluations, seconds, .. } = outcome;
    text += &format!(
        "\n{iterations} iterations, {} leader and {} follower evaluations, {seconds:.3} s",
        evaluations.leader, evaluations.followers
    );
    plain(&text)
}

/// Plain signs can be pasted into other programs, and a name must not steer the terminal.
pub(super) fn plain(text: &str) -> String {
    text.replace('−', "-").replace(|c: char| c.is_control() && c != '\n', " ")
}

/// The table of a study, each game under its heading.
pub(super) fn comparison(study: &Table) -> String {
    let sections = Wording::of(study).sections;
    let columns = std::iter::once(Wording::COLUMNS.map(|(name, _)| name.to_owned()));
    let rows = columns.chain(sections.iter().flat_map(|(_, rows)| rows.iter().cloned()));
    let aligned = table(&rows.map(|row| row.map(|cell| cell.replace('\n', " ")).to_vec()).collect::<Vec<_>>());
    let mut lines = aligned.split_inclusive('\n');
    let mut text: String = lines.by_ref().take(1).collect();
    for (heading, rows) in &sections {
        text += &format!("{heading}\n{}", lines.by_ref().take(rows.len()).collect::<String>());
    }
    text.extend(Wording::warning(study).into_iter().chain(Wording::key(study)).map(|note| note + "\n"));
    plain(&text)
}
