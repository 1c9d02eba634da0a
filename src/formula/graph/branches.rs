//! Which parts of a formula count at a point: a branch of an `if` needs a value only where it is chosen.

use super::{Expr, Graph, Node};
use std::collections::HashMap;

/// For each node that only branches use, a formula that is not 0 exactly where the node counts.
pub(super) type Guards = HashMap<Expr, Expr>;

impl Graph {
    /// The guards of `order`, which is all that `roots` are built from.
    pub(super) fn guards(&mut self, roots: &[Expr], order: &[Expr]) -> Guards {
        if !order
            .iter()
            .any(|&expr| matches!(self.node(expr), Node::If(..)))
        {
            return Guards::new();
        }
        let always = self.number(1.0);
        let mut guards: Guards = roots.iter().map(|&root| (root, always)).collect();
        for &expr in order.iter().rev() {
            let node = self.node(expr);
            for (position, operand) in node.operands().enumerate() {
                let here = self.guard_of_operand(node, position, guards[&expr]);
                let anywhere = match guards.get(&operand) {
                    Some(&earlier) if here != always && here != earlier => {
                        self.choose(earlier, always, here)
                    }
                    _ => here,
                };
                guards.insert(operand, anywhere);
            }
        }
        guards.retain(|_, guard| *guard != always);
        guards
    }

    /// Where `node` uses its operand at `position`, if the node itself counts where `guard` is not 0.
    fn guard_of_operand(&mut self, node: Node, position: usize, guard: Expr) -> Expr {
        let Node::If(test, ..) = node else {
            return guard;
        };
        let never = self.number(0.0);
        let always = self.number(1.0);
        let is_chosen = match position {
            0 => always,
            1 => self.choose(test, always, never),
            _ => self.choose(test, never, always),
        };
        self.choose(guard, is_chosen, never)
    }
}
