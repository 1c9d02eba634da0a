//! What the window's words mean, each in a plain sentence for its tooltip.

use crate::game::Method;

pub(crate) const BREEDING: &str = "Each child's share in making the next generation, best first.";

const OFF_LINE: &str = "Off-line performance is the mean of the best so far over all iterations, so it rewards finding a good value early.\n\noff-line(T) = (best(1) + best(2) + … + best(T)) / T";

/// By the whole of a legend's entry.
const ENTRIES: &[(&str, &str)] = &[
    (
        "particle",
        "One guess of the swarm, which moves at every iteration.",
    ),
    (
        "newcomer",
        "A new guess, which competes with the particles for a place in the swarm.",
    ),
    (
        "drawn, so kept",
        "It came up in one of the lottery's draws, and stays in the swarm.",
    ),
    (
        "never drawn, so dropped",
        "It had its chance in every draw, and came up in none. That is luck, and no judgement of its payoff.",
    ),
    ("dropped", "It was not selected, and takes no further part."),
    (
        "recalled",
        "An earlier best, brought back from the memory library in place of one of the worst.",
    ),
    (
        "clone's thread",
        "It joins a clone, which is a changed copy, to the place that it was copied from.",
    ),
    ("child", "A new guess, bred from the last generation."),
    (
        "parent that stays",
        "A member of the last generation that outlives a child.",
    ),
    (
        "ring",
        "Each particle hears only of its neighbours along this line, wherever they are.",
    ),
    (
        "ellipse",
        "CMA-ES draws about six in seven of its children inside this, and learns its shape as it goes.",
    ),
    ("found", "The point that the search ended on."),
    (
        "set aside",
        "It ties for the leader, but is worse for the followers.",
    ),
    (
        "better point",
        "A better move than the search's, which the bound has found.",
    ),
    ("you", "The move that you are playing: drag it."),
    (
        "efficient",
        "The leader's best move, and of any that tie for the leader the best for the followers.",
    ),
    (
        "equilibrium",
        "The point at which no player gains by moving.",
    ),
    (
        "reply",
        "The follower's best move, given the others' moves.",
    ),
    (
        "reply, by Newton's method",
        "The follower's best move, found together with those of the followers that it depends on.",
    ),
    ("best", "The best move found so far."),
    (
        "best so far",
        "The best value that any particle has had up to each iteration.",
    ),
    ("off-line", OFF_LINE),
    (
        "best of earlier starts",
        "The best that was found before the last restart.",
    ),
    (
        "best found",
        "The best value of any run that passed the check.",
    ),
    (
        "proved optimum",
        "The best value of any run. Bounds show that no move beats it by more than 0.1%.",
    ),
    (
        "best cell",
        "Its swarms reach the best most often, and of those soonest.",
    ),
    (
        "restart",
        "The search had stopped gaining, and was drawn anew.",
    ),
    (
        "polish",
        "A local search that finishes what the swarm has found.",
    ),
    ("bound", "No move can do better than this."),
    (
        "bound's search",
        "A better move that the swarm missed, found where the bound could not rule one out.",
    ),
    (
        "can do no better",
        "No move in here beats the best that has been found.",
    ),
    (
        "ruled out",
        "It is proved that there is nothing better in here.",
    ),
    (
        "better move",
        "A move that would pay this follower more than its answer does.",
    ),
    (
        "infeasible",
        "These moves break a constraint, or leave a follower with no move.",
    ),
    (
        "feasible off the slice",
        "This particle keeps the constraints, thanks to variables that the map does not show.",
    ),
    (
        "inertia",
        "The share of its last step that the particle keeps.",
    ),
    (
        "to own best",
        "The pull towards the best place that this particle has seen.",
    ),
    (
        "to swarm's best",
        "The pull towards the best place that the swarm, or on a ring its neighbours, have seen.",
    ),
    ("step", "The three pulls added up."),
    (
        "diversity",
        "The particles' mean distance from their centre.",
    ),
    ("speed", "The mean length of a particle's step."),
    (
        "settles",
        "With these settings a swarm's steps die down, unless it keeps finding better places.",
    ),
    (
        "the sliders",
        "The present settings: drag it to change them.",
    ),
    (
        "over the run",
        "The inertia goes from its first value to its last as the run goes on.",
    ),
    ("before", "The same line before you moved a slider."),
    (
        "before the edit",
        "The run as it went before you moved a slider.",
    ),
    (
        "jump",
        "The best reply leaps here, and takes none of the values between.",
    ),
    (
        "its iso-payoff",
        "Every pair of moves on this curve pays that player the same.",
    ),
    (
        "its iso-cost",
        "Every pair of moves on this curve costs that player the same.",
    ),
    (
        "the turns",
        "Each player in turn makes its best reply to the other's last move.",
    ),
    (
        "the cycle",
        "The replies go round this loop and never settle.",
    ),
    (
        "its swarm's turn",
        "The iterations in which this leader searches while the others hold still.",
    ),
    ("your start", "Where the turns begin: drag it."),
    ("your try", "A move that you have tried."),
    (
        "range",
        "From the least to the most that the variable may be.",
    ),
    (
        "a variable rests on a bound",
        "Here a variable is at an end of its range.",
    ),
    (
        "active set, along a tie",
        "Of the replies that tie for the follower, the one that suits the leader is taken.",
    ),
    (
        "from another start",
        "A local search from elsewhere did better than the one from the swarm's best.",
    ),
    (
        "share of runs, with its 95% interval",
        "How many of the seeds succeeded, and how far chance could move that.",
    ),
];

/// By a part of an entry that also holds a name or a number.
const PARTS: &[(&str, &str)] = &[
    (
        "best possible, ",
        "Bounds show that no move beats this by 0.1%. The method Refined found it, off screen if another is on show.",
    ),
    (
        "best known, ",
        "No better payoff is known, though one may exist. The method Refined found it, off screen if another is on show.",
    ),
    ("edit: ", "From here on the run has these settings."),
    (
        "'s best reply",
        "That player's best move for each move of the other.",
    ),
    (
        " from the swarm's best",
        "A local search goes on from the swarm's best to the exact reply.",
    ),
    ("(Stackelberg)", "The outcome when the leader moves first."),
    ("(Nash)", "The outcome when all move at once."),
    ("(cooperative)", "The outcome when all seek the best total."),
    (
        " fail the check",
        "In that many runs a follower would rather move, so the value may be impossible.",
    ),
    (
        " boxes",
        "The proof has split the moves into this many boxes.",
    ),
    ("1 box", "The proof covers all the moves at once."),
    (" = ", "The run with these settings."),
];

/// What is not listed is the name of a player, a variable or a run.
pub(crate) fn of_legend(entry: &str) -> String {
    let whole = ENTRIES.iter().find(|(name, _)| *name == entry);
    let known = whole.or_else(|| PARTS.iter().find(|(part, _)| entry.contains(part)));
    let method = || {
        Method::ALL
            .into_iter()
            .find(|method| method.label() == entry)
    };
    match known
        .map(|(_, meaning)| *meaning)
        .or_else(|| Some(method()?.profile().help))
    {
        Some(meaning) => meaning.into(),
        None => format!("What is drawn in this colour belongs to {entry}."),
    }
}
