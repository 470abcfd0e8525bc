//! The proof forest, rooted, with jump pointers that cut any path into `O(log n)` reusable pieces.
//!
//! Without them, `n` questions about one long chain would cost, and print, `n²` steps.

use egg::Id;

use crate::solver::closure::extract::Groups;

#[derive(Clone, Copy, Default)]
pub(crate) struct Vertex {
    pub parent: Id,
    /// The edge to the parent.
    pub edge: u32,
    /// An ancestor: the parent, or else where two equally long jumps from the parent lead.
    pub jump: Id,
    depth: u32,
}

/// A stretch of path upwards from an id.
#[derive(Clone, Copy)]
pub(crate) enum Hop {
    Edge(Id),
    Jump(Id),
}

pub(crate) struct Forest(Vec<Vertex>);

impl Forest {
    pub fn new(nodes: usize, edges: &[(Id, Id)]) -> Self {
        let ends = |(edge, &(a, b)): (usize, &(Id, Id))| [(a, edge.into()), (b, edge.into())];
        let incident = Groups::new(nodes, || edges.iter().enumerate().flat_map(ends));
        let alone = |id: Id| Vertex { parent: id, edge: u32::MAX, jump: id, depth: 0 };
        let mut forest = Self((0..nodes).map(Id::from).map(alone).collect());
        let mut stack = Vec::new();
        for root in (0..nodes).map(Id::from) {
            if forest.vertex(root).depth == 0 {
                stack.push(root);
            }
            while let Some(parent) = stack.pop() {
                let above = forest.vertex(parent);
                let first = forest.vertex(above.jump);
                let doubles = above.depth - first.depth
                    == first.depth - forest.vertex(first.jump).depth
                    && above.depth > 0;
                let around = incident.get(parent).iter().map(|&edge| usize::from(edge));
                for edge in around.filter(|&edge| edge as u32 != above.edge) {
                    let child = if edges[edge].0 == parent { edges[edge].1 } else { edges[edge].0 };
                    let jump = if doubles { first.jump } else { parent };
                    forest.0[usize::from(child)] =
                        Vertex { parent, edge: edge as u32, jump, depth: above.depth + 1 };
                    stack.push(child);
                }
            }
        }
        forest
    }

    #[inline]
    pub fn vertex(&self, id: Id) -> Vertex {
        self.0[usize::from(id)]
    }

    /// Climbs from both ids, which must be joined, until they meet. `visit` gets 0 or 1 for the side.
    #[inline]
    pub fn climb(&self, mut ends: [Id; 2], mut visit: impl FnMut(usize, Hop)) {
        while ends[0] != ends[1] {
            let vertices = ends.map(|id| self.vertex(id));
            let side = usize::from(vertices[1].depth > vertices[0].depth);
            let level = vertices[0].depth == vertices[1].depth;
            if vertices[side].depth == 0 {
                return;
            }
            let jumps = if level {
                vertices[0].jump != vertices[1].jump
            } else {
                self.vertex(vertices[side].jump).depth >= vertices[1 - side].depth
            };
            for side in if level { 0..2 } else { side..side + 1 } {
                visit(side, if jumps { Hop::Jump(ends[side]) } else { Hop::Edge(ends[side]) });
                ends[side] = if jumps { vertices[side].jump } else { vertices[side].parent };
            }
        }
    }
}
