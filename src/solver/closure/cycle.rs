//! Finds a cycle that runs through applications alone, such as `a = [a]`.

use egg::Id;

use super::graph::{Closure, Graph};
use super::language::Node;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Done,
}

/// Heads, each with the position of its child that is in the class of the next, or of the first.
pub(crate) type Cycle = Vec<(Id, usize)>;

pub(crate) fn find(graph: &Graph) -> Option<Cycle> {
    let mut visits = vec![Visit::New; graph.nodes().len()];
    // A class, its head, and how many children have been entered.
    let mut path: Vec<(Id, Id, usize)> = Vec::new();
    let applications =
        graph.nodes().iter().enumerate().filter(|(_, node)| matches!(node, Node::App(_)));
    for (start, _) in applications {
        let class = graph.find(Id::from(start));
        let mut next = (visits[usize::from(class)] == Visit::New).then_some(class);
        loop {
            if let Some(class) = next.take().map(|id| graph.find(id)) {
                match visits[usize::from(class)] {
                    Visit::New => match graph.head(class) {
                        Some(head) if matches!(graph.id_to_node(head), Node::App(_)) => {
                            visits[usize::from(class)] = Visit::Open;
                            path.push((class, head, 0));
                        }
                        _ => visits[usize::from(class)] = Visit::Done,
                    },
                    Visit::Open => {
                        let cycle = path.iter().skip_while(|entry| entry.0 != class);
                        return Some(
                            cycle.map(|&(_, head, entered)| (head, entered - 1)).collect(),
                        );
                    }
                    Visit::Done => {}
                }
            }
            let Some((class, head, entered)) = path.last_mut() else { break };
            match graph.id_to_node(*head) {
                Node::App(children) if *entered < 2 => {
                    next = Some(children[*entered]);
                    *entered += 1;
                }
                _ => {
                    visits[usize::from(*class)] = Visit::Done;
                    path.pop();
                }
            }
        }
    }
    None
}
