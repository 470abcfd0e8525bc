//! The closure in Graphviz's DOT language.

use super::style::{printable, push_line};
use super::svg::{MARKED, fill, mark, title};
use crate::solver::{NodeKind, Picture};
use crate::theory::Problem;

/// Graphviz reads `&amp;` and `\N` even inside quotes.
fn quoted(text: &str) -> String {
    let escaped = printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{escaped}\"")
}

pub(crate) fn render(problem: &Problem, picture: &Picture) -> String {
    let mut out = String::new();
    let title = quoted(&title(problem, picture));
    push_line!(out, "digraph closure {{");
    push_line!(out, "  graph [compound=true, labelloc=t, fontname=sans, label={title}];");
    push_line!(out, "  node [style=filled, fontname=monospace];");
    for (at, class) in picture.classes.iter().enumerate() {
        let (colour, width) = if class.wanteds.is_empty() { ("gray", 1) } else { (MARKED, 2) };
        push_line!(out, "  subgraph cluster_{at} {{");
        push_line!(
            out,
            "    graph [style=rounded, color=\"{colour}\", fontcolor=\"{colour}\", fontsize=10, penwidth={width}, label={}];",
            quoted(&mark(problem, class))
        );
        for (position, node) in class.nodes.iter().enumerate() {
            let shape = match node.kind {
                NodeKind::Constructor => "box",
                NodeKind::Family => "ellipse",
                NodeKind::Variable => "plaintext",
            };
            let (fill, label) = (fill(node.kind), quoted(&node.label));
            push_line!(
                out,
                "    n{at}_{position} [shape={shape}, fillcolor=\"{fill}\", label={label}];"
            );
        }
        push_line!(out, "  }}");
    }
    for (at, class) in picture.classes.iter().enumerate() {
        for (position, node) in class.nodes.iter().enumerate() {
            for (argument, &child) in
                (1..).zip(&node.children).filter(|&(_, &child)| child < picture.classes.len())
            {
                let head =
                    if child == at { String::new() } else { format!("lhead=cluster_{child}, ") };
                let label =
                    if node.children.len() > 1 { argument.to_string() } else { String::new() };
                push_line!(
                    out,
                    "  n{at}_{position} -> n{child}_0 [{head}fontsize=10, label=\"{label}\"];"
                );
            }
        }
    }
    out + "}\n"
}
