//! The closure as SVG, in rows with each class above its arguments. It needs no Graphviz.

use super::style::{push_line, xml};
use crate::solver::{NodeKind, Picture, PictureClass, PictureNode};
use crate::theory::Problem;

pub(super) const MARKED: &str = "#c2410c";

const CHARACTER: f64 = 8.5;
const NODE_HEIGHT: f64 = 26.0;
const PADDING: f64 = 8.0;
/// Room above the nodes for the mark of a wanted.
const HEADER: f64 = 18.0;
const CLASS_HEIGHT: f64 = HEADER + NODE_HEIGHT + PADDING;
const ROW: f64 = 108.0;
const GAP: f64 = 44.0;
const TOP: f64 = 84.0;

pub(super) fn fill(kind: NodeKind) -> &'static str {
    match kind {
        NodeKind::Constructor => "#dbeafe",
        NodeKind::Family => "#fef3c7",
        NodeKind::Variable => "#f3f4f6",
    }
}

pub(super) fn title(problem: &Problem, picture: &Picture) -> String {
    format!("{}{}", problem.name, if picture.abridged { " (abridged)" } else { "" })
}

/// "wanted 9, 10", by line.
pub(super) fn mark(problem: &Problem, class: &PictureClass) -> String {
    let mut lines: Vec<String> =
        class.wanteds.iter().map(|&wanted| problem.wanteds[wanted].line.to_string()).collect();
    lines.dedup();
    let more = if lines.len() > 4 { ", ..." } else { "" };
    if lines.is_empty() {
        String::new()
    } else {
        format!("wanted {}{more}", lines[..lines.len().min(4)].join(", "))
    }
}

fn node_width(node: &PictureNode) -> f64 {
    node.label.chars().count().max(node.children.len()) as f64 * CHARACTER + 20.0
}

fn class_width(class: &PictureClass) -> f64 {
    let mark = if class.wanteds.is_empty() {
        0.0
    } else {
        50.0 + 28.0 * class.wanteds.len().min(5) as f64
    };
    (class.nodes.iter().map(|node| node_width(node) + PADDING).sum::<f64>() + PADDING).max(mark)
}

/// The classes of each row. A class is below all that use it, except along a cycle.
fn rows(picture: &Picture) -> Vec<Vec<usize>> {
    let count = picture.classes.len();
    let children = |class: usize| {
        let all = picture.classes[class].nodes.iter().flat_map(|node| &node.children);
        all.copied().filter(move |&child| child < count)
    };
    let (mut finished, mut seen) = (Vec::new(), vec![false; count]);
    let mut stack: Vec<(usize, bool)> = (0..count).rev().map(|class| (class, false)).collect();
    while let Some((class, leaving)) = stack.pop() {
        if leaving {
            finished.push(class);
        } else if !std::mem::replace(&mut seen[class], true) {
            stack.push((class, true));
            stack.extend(children(class).map(|child| (child, false)));
        }
    }
    let (mut depths, mut placed) = (vec![0; count], vec![false; count]);
    for &class in finished.iter().rev() {
        placed[class] = true;
        children(class)
            .filter(|&child| !placed[child])
            .for_each(|child| depths[child] = depths[child].max(depths[class] + 1));
    }
    let mut rows = vec![Vec::new(); depths.iter().max().map_or(0, |deepest| deepest + 1)];
    // Each class goes near the first that uses it, which keeps most edges from crossing.
    let mut ranks = vec![f64::MAX; count];
    for (depth, row) in rows.iter_mut().enumerate() {
        row.extend((0..count).filter(|&class| depths[class] == depth));
        row.sort_by(|&a, &b| ranks[a].total_cmp(&ranks[b]));
        for (position, &class) in row.iter().enumerate() {
            children(class).enumerate().for_each(|(order, child)| {
                ranks[child] =
                    ranks[child].min((position as f64 + order as f64 / 100.0) / row.len() as f64)
            });
        }
    }
    rows
}

fn write_node(out: &mut String, node: &PictureNode, x: f64, y: f64) {
    let (width, radius) =
        (node_width(node), if node.kind == NodeKind::Family { NODE_HEIGHT / 2.0 } else { 0.0 });
    let stroke = if node.kind == NodeKind::Variable { "none" } else { "#374151" };
    push_line!(
        out,
        r#"<rect x="{x}" y="{y}" width="{width}" height="{NODE_HEIGHT}" rx="{radius}" fill="{}" stroke="{stroke}"/>"#,
        fill(node.kind)
    );
    let (middle, baseline, label) = (x + width / 2.0, y + 18.0, xml(&node.label));
    push_line!(out, r#"<text x="{middle}" y="{baseline}" text-anchor="middle">{label}</text>"#);
}

/// From the foot of a node to the top of a class, or to its foot if the class is not below.
fn write_edge(out: &mut String, (x, y): (f64, f64), (left, top): (f64, f64), width: f64) {
    let path = if top > y {
        let (target, middle) = (x.clamp(left + 0.3 * width, left + 0.7 * width), (y + top) / 2.0);
        format!("M{x},{y} C{x},{middle} {target},{middle} {target},{top}")
    } else {
        let (side, level) = (left + width, top + CLASS_HEIGHT / 2.0);
        format!("M{x},{y} C{x},{} {},{} {side},{level}", y + 50.0, side.max(x) + 64.0, level + 16.0)
    };
    push_line!(
        out,
        r##"<path d="{path}" fill="none" stroke="#4b5563" marker-end="url(#arrow)"/>"##
    );
}

pub(crate) fn render(problem: &Problem, picture: &Picture) -> String {
    let rows = rows(picture);
    let row_width = |row: &Vec<usize>| {
        row.iter().map(|&class| class_width(&picture.classes[class]) + GAP).sum::<f64>()
    };
    let (width, height) = (
        rows.iter().map(row_width).fold(440.0, f64::max) + GAP,
        TOP + rows.len() as f64 * ROW - 20.0,
    );
    let mut corners = vec![(0.0, 0.0); picture.classes.len()];
    for (depth, row) in rows.iter().enumerate() {
        let mut x = (width - row_width(row) + GAP) / 2.0;
        for &class in row {
            corners[class] = (x, TOP + depth as f64 * ROW);
            x += class_width(&picture.classes[class]) + GAP;
        }
    }

    let (mut out, mut edges) = (String::new(), String::new());
    push_line!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="monospace" font-size="14">"#
    );
    push_line!(
        out,
        r##"<defs><marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="8" markerHeight="8" orient="auto"><path d="M0,0 L8,4 L0,8 z" fill="#4b5563"/></marker></defs>"##
    );
    push_line!(out, r#"<rect width="100%" height="100%" fill="white"/>"#);
    let title = xml(&title(problem, picture));
    push_line!(out, r#"<text x="16" y="22" font-weight="bold">{title}</text>"#);
    let mut x = 16.0;
    for (label, kind) in [
        ("constructor", NodeKind::Constructor),
        ("family", NodeKind::Family),
        ("variable", NodeKind::Variable),
    ] {
        let sample = PictureNode { label: label.to_owned(), kind, children: Vec::new() };
        write_node(&mut out, &sample, x, 34.0);
        x += node_width(&sample) + PADDING;
    }
    for (class, &(left, top)) in picture.classes.iter().zip(&corners) {
        let (stroke, thickness) =
            if class.wanteds.is_empty() { ("#9ca3af", 1) } else { (MARKED, 2) };
        push_line!(
            out,
            r#"<rect x="{left}" y="{top}" width="{}" height="{CLASS_HEIGHT}" rx="6" fill="none" stroke="{stroke}" stroke-width="{thickness}"/>"#,
            class_width(class)
        );
        if !class.wanteds.is_empty() {
            let (x, y, mark) = (left + 6.0, top + 13.0, mark(problem, class));
            push_line!(
                out,
                r#"<text x="{x}" y="{y}" font-size="10" fill="{MARKED}">{mark}</text>"#
            );
        }
        let mut x = left + PADDING;
        for node in &class.nodes {
            write_node(&mut out, node, x, top + HEADER);
            for (argument, &child) in
                node.children.iter().enumerate().filter(|&(_, &child)| child < corners.len())
            {
                let foot = (x + node_width(node) * (argument + 1) as f64
                    / (node.children.len() + 1) as f64)
                    .round();
                let start = (foot, top + HEADER + NODE_HEIGHT);
                write_edge(&mut edges, start, corners[child], class_width(&picture.classes[child]));
            }
            x += node_width(node) + PADDING;
        }
    }
    out + &edges + "</svg>\n"
}
