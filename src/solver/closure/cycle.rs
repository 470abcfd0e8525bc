//! Finds a cycle that runs through applications alone, such as `a = [a]`.

use egg::Id;

use super::graph::Graph;
use super::language::Node;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Done,
}

/// Heads, each with the position of its child that is in the class of the next, or of the first.
pub(crate) type Cycle = Vec<(Id, usize)>;

/// A class that is being searched.
struct Frame {
    class: Id,
    head: Id,
    children: [Id; 2],
    /// How many of the children have been entered.
    entered: u32,
}

pub(crate) fn find(graph: &Graph) -> Option<Cycle> {
    let nodes = graph.nodes();
    let mut visits = vec![Visit::New; nodes.len()];
    let mut path: Vec<Frame> = Vec::with_capacity(32);
    for (start, _) in nodes.iter().enumerate().filter(|(_, node)| matches!(node, Node::App(_))) {
        let mut next = Id::from(start);
        'search: loop {
            let class = graph.find(next);
            let visit = &mut visits[usize::from(class)];
            if *visit == Visit::Open {
                let cycle = path.iter().skip_while(|frame| frame.class != class);
                return Some(cycle.map(|frame| (frame.head, frame.entered as usize - 1)).collect());
            } else if *visit == Visit::New
                && let Some(head) = graph.analysis.head_of_root(class)
                && let Node::App(children) = nodes[usize::from(head)]
            {
                *visit = Visit::Open;
                path.push(Frame { class, head, children, entered: 1 });
                next = children[0];
                continue;
            }
            while let Some(frame) = path.last_mut() {
                if frame.entered == 1 {
                    frame.entered = 2;
                    next = frame.children[1];
                    continue 'search;
                }
                visits[usize::from(frame.class)] = Visit::Done;
                path.pop();
            }
            break;
        }
    }
    None
}
