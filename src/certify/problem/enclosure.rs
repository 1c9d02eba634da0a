//! A problem's formulas and their gradients over a box: the natural interval extension, and forward-mode
//! differentiation in intervals, ∇z = Σ (∂z/∂a) ∇a over the operands a of each node z.

use super::Problem;
use super::node::{Id, Node};
use crate::certify::problem::function::{Defined, Function};
use crate::interval::Interval;

/// Working memory for one problem.
pub(in crate::certify) struct Enclosure<'a> {
    problem: &'a Problem,
    pub ranges: Vec<Interval>,
    pub defined: Vec<Defined>,
    gradients: Vec<Interval>,
    /// One gradient while it is added up. All zero in between.
    dense: Vec<Interval>,
    corner: Vec<Interval>,
    knows_affine_gradients: bool,
}

impl<'a> Enclosure<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            ranges: vec![Interval::ALL; problem.nodes.len()],
            defined: vec![Defined::Everywhere; problem.nodes.len()],
            gradients: vec![Interval::ONE; problem.size()],
            dense: vec![Interval::ZERO; problem.dimension()],
            corner: Vec::new(),
            knows_affine_gradients: false,
        }
    }

    /// Encloses every node over `region`; `None` if one that is needed has no value anywhere in it.
    pub fn over(&mut self, region: &[Interval]) -> Option<()> {
        self.enclose(region, false)
    }

    pub fn at(&mut self, point: &[f64]) -> Option<()> {
        self.enclose_point(point, false)
    }

    /// As `at` the problem's own point, where a jump within rounding is on the side that floats put it.
    pub fn at_move_on_trial(&mut self) -> Option<()> {
        self.enclose_point(&self.problem.point, true)
    }

    fn enclose_point(&mut self, point: &[f64], is_on_trial: bool) -> Option<()> {
        let mut corner = std::mem::take(&mut self.corner);
        corner.clear();
        corner.extend(point.iter().copied().map(Interval::point));
        let result = self.enclose(&corner, is_on_trial);
        self.corner = corner;
        result
    }

    fn enclose(&mut self, region: &[Interval], is_on_trial: bool) -> Option<()> {
        for (id, node) in self.problem.nodes.iter().enumerate() {
            let Some(range) = node.range(region, &self.ranges) else {
                self.ranges[id] = self.problem.missing_range(id)?;
                self.defined[id] = Defined::Unknown;
                continue;
            };
            self.ranges[id] = match *node {
                Node::Apply(Function::Pinned(_, level), _) if is_on_trial => Interval::point(level),
                _ => range,
            };
            if !self.problem.is_affine[id] {
                self.defined[id] = self.defined_of(id);
            }
        }
        Some(())
    }

    fn defined_of(&self, id: Id) -> Defined {
        let node = &self.problem.nodes[id];
        let own = match *node {
            Node::If(test, ..) => {
                let chosen = node.chosen(&self.ranges);
                return chosen.map_or(Defined::Unknown, |branch| {
                    self.defined[branch].max(self.defined[test])
                });
            }
            Node::Apply(function, _)
                if function.step().is_some() && !self.ranges[id].is_point() =>
            {
                Defined::Unknown
            }
            Node::Apply(function, a) => match function.defined(self.ranges[a]) {
                Defined::OnConvexPart if !self.problem.is_affine[a] => Defined::Unknown,
                defined => defined,
            },
            Node::Power(base, _) if self.ranges[base].low <= 0.0 => Defined::Unknown,
            _ => Defined::Everywhere,
        };
        node.operands()
            .map(|operand| self.defined[operand])
            .fold(own, Ord::max)
    }

    /// For each node, whether a jump may lie in the last box or on its edge. A formula can be continuous on the box
    /// and still jump there, so that an optimum on that edge need not be stationary.
    pub fn touches_jump(&self) -> Vec<bool> {
        let mut touches = Vec::with_capacity(self.ranges.len());
        for (id, node) in self.problem.nodes.iter().enumerate() {
            let own = match *node {
                Node::Apply(function, a) => function
                    .step()
                    .is_some_and(|staircase| staircase.may_jump(self.ranges[a], self.ranges[id])),
                _ => false,
            };
            touches.push(match (node, node.chosen(&self.ranges)) {
                (&Node::If(test, ..), Some(branch)) => touches[test] || touches[branch],
                _ => own || node.operands().any(|operand| touches[operand]),
            });
        }
        touches
    }

    /// A node's range, if it surely has a finite value all over the last box.
    pub fn sure_range(&self, node: Id) -> Option<Interval> {
        Some(self.ranges[node])
            .filter(|range| self.defined[node] == Defined::Everywhere && range.is_finite())
    }

    /// Encloses every node's gradient over the last box.
    pub fn differentiate(&mut self) {
        let Self {
            problem,
            ranges,
            gradients,
            dense,
            ..
        } = self;
        for (id, node) in problem.nodes.iter().enumerate().skip(problem.dimension()) {
            if self.knows_affine_gradients && problem.is_affine[id] {
                continue;
            }
            node.partials(ranges, ranges[id], |operand, partial| {
                for (&variable, &slope) in problem
                    .support(operand)
                    .iter()
                    .zip(&gradients[problem.entries(operand)])
                {
                    dense[variable] += partial * slope;
                }
            });
            for (&variable, slope) in problem
                .support(id)
                .iter()
                .zip(&mut gradients[problem.entries(id)])
            {
                *slope = std::mem::replace(&mut dense[variable], Interval::ZERO);
            }
        }
        self.knows_affine_gradients = true;
    }

    /// Each variable that `node` depends on, with the derivative in it, after `differentiate`.
    #[inline]
    pub fn gradient(&self, node: Id) -> impl Iterator<Item = (usize, Interval)> + Clone {
        self.problem
            .support(node)
            .iter()
            .copied()
            .zip(self.gradients[self.problem.entries(node)].iter().copied())
    }
}
