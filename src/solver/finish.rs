//! The end of a run: polish, the efficient set, and the independent check's verdict.

use super::polish::Polish;
use super::respond::{Answer, Infeasibility, Plan};
use super::{Outcome, Solution, Solver, Verdict};
use crate::check::{Checker, Report};
use crate::game::Method;
use crate::reply::Effort;
use std::time::Instant;

impl Solver {
    /// The result from what the swarm has found so far: polished under `Refined`, and checked under either method.
    pub fn outcome(&self) -> Outcome {
        let (started, game) = (Instant::now(), &self.model.game);
        let mut outcome = Outcome {
            game: game.name().to_owned(),
            seed: self.seed,
            method: self.settings.method,
            settings: self.settings,
            constants: game.spec().constants.iter().cloned().collect(),
            verdict: Verdict::NoneFound,
            reason: None,
            solutions: Vec::new(),
            set_aside: Vec::new(),
            swarm_value: self.best_value(),
            iterations: self.iteration,
            evaluations: self.evaluations,
            seconds: 0.0,
        };
        let checker = Checker::new(game);
        match (self.settings.method, &self.best) {
            (Method::Refined, _) => self.polish(&checker, &mut outcome),
            (Method::Paper, best) => {
                let answers: Vec<Answer> = best.iter().map(|(answer, _)| Answer::clone(answer)).collect();
                self.judge(&self.check(&checker, &answers), &mut outcome);
            }
        }
        if outcome.verdict == Verdict::NoneFound && outcome.reason.is_none() {
            outcome.reason = Some(self.nearest_trouble().reason(game));
        }
        Outcome { seconds: self.seconds + started.elapsed().as_secs_f64(), ..outcome }
    }

    fn polish(&self, checker: &Checker, outcome: &mut Outcome) {
        // When the check sees what the solver's own searches missed, the polish is redone at the check's effort.
        for effort in [Effort::CONFIRM, Effort::CHECK] {
            let plan = Plan {
                origin: None,
                effort: Some(effort),
                key: self.key().child(usize::MAX),
                executor: &self.executor,
            };
            let mut polish = Polish::new(&self.model, plan);
            polish.search(self.best.as_ref().map(|(answer, _)| answer), &self.archive);
            let ranking = polish.refine();
            outcome.evaluations.leader += polish.evaluations.leader;
            outcome.evaluations.followers += polish.evaluations.followers;
            if let Some(how) = ranking.efficient.first().and_then(|best| self.model.unbounded_at(best)) {
                outcome.reason = Some(format!("The game looks unbounded: the leader keeps gaining {how}."));
                return;
            }
            let checked = self.check(checker, &ranking.efficient);
            let has_failed = !checked.is_empty() && !checked.iter().any(|(_, report)| report.is_equilibrium());
            if has_failed && effort != Effort::CHECK {
                continue;
            }
            self.judge(&checked, outcome);
            if outcome.verdict == Verdict::Equilibrium {
                let set_aside = self.check(checker, &ranking.set_aside).into_iter();
                outcome.set_aside =
                    set_aside.filter(|(_, report)| report.is_equilibrium()).map(|(solution, _)| solution).collect();
            }
            return;
        }
    }

    fn check(&self, checker: &Checker, answers: &[Answer]) -> Vec<(Solution, Report)> {
        let game = &self.model.game;
        let check = |index: usize| {
            let point =
                Some(&answers[index].point[..game.variables().len()]).filter(|_| !self.executor.is_cancelled())?;
            let report = checker.check(point);
            Some((Solution::new(game, point, &report)?, report))
        };
        self.executor.map(answers.len(), check).into_iter().flatten().collect()
    }

    fn judge(&self, checked: &[(Solution, Report)], outcome: &mut Outcome) {
        let passed = checked.iter().filter(|(_, report)| report.is_equilibrium());
        outcome.solutions = passed.map(|(solution, _)| solution.clone()).collect();
        if !outcome.solutions.is_empty() {
            outcome.verdict = Verdict::Equilibrium;
        } else if let Some((solution, report)) = checked.first() {
            outcome.verdict = Verdict::NotEquilibrium;
            outcome.reason = Some(report.objection(&self.model.game));
            outcome.solutions.push(solution.clone());
        } else if self.settings.method == Method::Paper {
            outcome.reason = Some("A formula is undefined at the best point that the swarm found.".into());
        }
    }

    /// The trouble at the x that came nearest to being open to the leader.
    fn nearest_trouble(&self) -> Infeasibility {
        let stage = |trouble: &Infeasibility| match trouble {
            Infeasibility::Undefined(_) => 0,
            Infeasibility::NoMove(_) => 1,
            Infeasibility::NoEquilibrium => 2,
            Infeasibility::Unbounded(_) => 3,
            Infeasibility::LeaderUndefined => 4,
            Infeasibility::LeaderBroken => 5,
        };
        let troubles = self.archive.answers().iter().filter_map(|answer| answer.trouble);
        troubles.max_by_key(stage).unwrap_or(Infeasibility::NoEquilibrium)
    }
}
