//! The polish over whole numbers: a best-improvement local search. A neighbour is one step of one variable, or a swap
//! in which one steps up and another down. From each, the variables that are not whole descend.

use super::candidates::Candidates;
use super::descents::descend;
use crate::solver::budgets::{Effort, lattice as budget};
use crate::solver::lower::Response;
use crate::solver::path::Search;
use crate::solver::upper::wholes;

/// The moves one step away from `x` and then those one swap away, within the bounds.
fn neighbours(candidates: &Candidates, wholes: &[usize], x: &[f64]) -> Vec<Vec<f64>> {
    let space = &candidates.compiled.leader.space;
    let can_step = |step: f64| {
        let wholes = wholes.iter().copied();
        wholes.filter(move |&it| space[it].clamp(x[it] + step) != x[it])
    };
    let moved = |steps: &[(usize, f64)]| {
        let mut moved = x.to_vec();
        steps.iter().for_each(|&(it, step)| moved[it] += step);
        moved
    };
    let steps = [-1.0, 1.0]
        .into_iter()
        .flat_map(|step| can_step(step).map(move |it| moved(&[(it, step)])));
    let swaps = can_step(1.0).flat_map(|up| {
        let downs = can_step(-1.0).filter(move |&down| down != up);
        downs.map(move |down| moved(&[(up, 1.0), (down, -1.0)]))
    });
    steps.chain(swaps).take(budget::NEIGHBOURS).collect()
}

/// Climbs from each of `starts`. The best neighbours of where it ends are candidates too, since they may tie.
pub(super) fn search_neighbours<'a>(
    candidates: &mut Candidates,
    starts: impl Iterator<Item = &'a Response>,
) {
    let wholes = wholes(&candidates.compiled.game);
    let projection = candidates.projection;
    for start in starts.take(1 + budget::STARTS) {
        let mut best = start.clone();
        for _ in 0..budget::ROUNDS {
            let moves = neighbours(candidates, &wholes, best.point.x());
            let mut found = candidates.each(moves.len(), |followers, index, plan| {
                let mut x = moves[index].clone();
                projection.repair(&mut x, best.point.x(), &mut plan.key.stream());
                [descend(followers, &x, &best.point, plan.with(Effort::Minimal)).0]
            });
            found.sort_by(|a, b| a.score.order(b.score));
            match found.first().filter(|next| next.beats(&best, 1.0)) {
                Some(next) => best = next.clone(),
                None => {
                    found.retain(|other| other.score.is_feasible() && !best.beats(other, 1.0));
                    found.truncate(budget::STARTS);
                    candidates.confirm_and_add(found);
                    break;
                }
            }
        }
        candidates.record(Search::Neighbours, start, &best);
        candidates.confirm_and_add(vec![best]);
    }
}
