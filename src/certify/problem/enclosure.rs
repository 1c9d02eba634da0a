//! A problem's formulas and their gradients over a box: the natural interval extension, and forward-mode
//! differentiation in intervals, ∇z = Σ (∂z/∂a) ∇a over the operands a of each node z.

use super::Problem;
use super::node::{Id, Node};
use crate::certify::problem::function::Defined;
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

    /// Encloses every node over `region`; `None` if one has no value anywhere in it.
    pub fn over(&mut self, region: &[Interval]) -> Option<()> {
        for (id, node) in self.problem.nodes.iter().enumerate() {
            self.ranges[id] = node.range(region, &self.ranges)?;
            if self.problem.is_affine[id] {
                continue;
            }
            let own = match *node {
                Node::Apply(function, a) => match function.defined(self.ranges[a]) {
                    Defined::OnConvexPart if !self.problem.is_affine[a] => Defined::Unknown,
                    defined => defined,
                },
                Node::Power(base, _) if self.ranges[base].low <= 0.0 => Defined::Unknown,
                _ => Defined::Everywhere,
            };
            self.defined[id] = node
                .operands()
                .map(|operand| self.defined[operand])
                .fold(own, Ord::max);
        }
        Some(())
    }

    pub fn at(&mut self, point: &[f64]) -> Option<()> {
        let mut corner = std::mem::take(&mut self.corner);
        corner.clear();
        corner.extend(point.iter().copied().map(Interval::point));
        let result = self.over(&corner);
        self.corner = corner;
        result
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
