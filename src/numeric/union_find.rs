//! Disjoint sets of `0..count`, by union-find with path halving.

/// Each set goes by its least member.
#[derive(Clone, Debug)]
pub(crate) struct UnionFind {
    parents: Vec<usize>,
}

impl UnionFind {
    /// Every member in a set of its own.
    pub fn new(count: usize) -> Self {
        Self {
            parents: (0..count).collect(),
        }
    }

    /// The least member of the set that holds `member`.
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    /// Joins the sets of `a` and `b`, and returns the least member of both.
    pub fn union(&mut self, a: usize, b: usize) -> usize {
        let roots = [self.find(a), self.find(b)];
        let least = roots[0].min(roots[1]);
        self.parents[roots[0].max(roots[1])] = least;
        least
    }

    /// The sets in the order of their least members, each in rising order.
    pub fn into_sets(mut self) -> Vec<Vec<usize>> {
        let mut sets = vec![Vec::new(); self.parents.len()];
        for member in 0..self.parents.len() {
            sets[self.find(member)].push(member);
        }
        sets.retain(|set| !set.is_empty());
        sets
    }
}
