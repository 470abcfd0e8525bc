//! The verdicts of one problem, for a person.

use std::fmt::Write;

use super::law::stated;
use super::style::{Palette, printable, push_line};
use crate::cause::Wording;
use crate::outcome::{Conflict, Finding, Solution, Status, Trace, Verdict};
use crate::term::Printer;
use crate::theory::{Problem, Statement};

/// The most equations of a residual, or lines of a conflict, that are listed.
const MAX_LISTED: usize = 12;

pub(crate) fn render(out: &mut String, problem: &Problem, solution: &Solution, palette: Palette) {
    let printer = problem.theory.printer(&solution.terms);
    let wording = Wording::new(problem, &solution.terms);
    out.reserve(128 * problem.wanteds.len());
    palette.heading(out, &problem.name);
    if let Some(trace) = &solution.trace {
        write_trace(out, trace, solution, printer);
    }
    for (position, (wanted, finding)) in problem.wanteds.iter().zip(&solution.findings).enumerate()
    {
        write_verdict(out, problem, position, finding.verdict, palette);
        write_details(out, problem, wanted, finding, &wording);
    }
    if solution.status == Status::Inconsistent {
        write_contradiction(out, problem, solution);
    }
}

pub(super) fn write_verdict(
    out: &mut String,
    problem: &Problem,
    position: usize,
    verdict: Verdict,
    palette: Palette,
) {
    let wanted = &problem.wanteds[position];
    let file = printable(problem.file.as_str());
    let equation = stated(problem, position, |sides| problem.printer().brief_equation(sides));
    out.push_str("  ");
    out.push_str(&file);
    let _ = write!(out, ":{}: ", wanted.line);
    out.push_str(&palette.verdict(verdict));
    out.push_str(": ");
    out.push_str(&printable(&equation));
    out.push('\n');
}

pub(super) fn write_details(
    out: &mut String,
    problem: &Problem,
    wanted: &Statement,
    finding: &Finding,
    wording: &Wording<'_>,
) {
    for &(meta, value) in &finding.substitution {
        push_line!(out, "    with: {} := {}", wording.brief(meta), wording.brief(value));
    }
    for note in wording.sentences(&finding.notes) {
        push_line!(out, "    note: {note}");
    }
    for &lemma in &finding.lemmas {
        let equation = wording.equation(problem.theory.lemmas()[lemma].equation.sides());
        push_line!(out, "    assuming: the {}, {equation}", problem.cite_lemma(lemma));
    }
    for &theorem in &finding.theorems {
        let law = stated(problem, theorem, |sides| wording.equation(sides));
        push_line!(out, "    using: the {}, {law}", problem.cite_theorem(theorem));
    }
    if finding.verdict == Verdict::Inconsistent {
        return;
    }
    if finding.residual != [wanted.sides] {
        for &sides in finding.residual.iter().take(MAX_LISTED) {
            push_line!(out, "    left: {}", wording.equation(sides));
        }
    }
    if finding.residual.len() > MAX_LISTED {
        let more = finding.residual.len() - MAX_LISTED;
        push_line!(out, "    left: {more} more equations, which --format json lists");
    }
    if !finding.counterexample.is_empty() {
        let values = finding.counterexample.iter().take(MAX_LISTED);
        let values: Vec<String> = values.map(|&value| wording.equation(value)).collect();
        let more = if finding.counterexample.len() > MAX_LISTED { ", ..." } else { "" };
        push_line!(out, "    fails for: {}{more}", values.join(", "));
    }
    if let Some(reduced) = finding.reduced {
        for (side, term, best) in
            [("left", wanted.sides.0, reduced.0), ("right", wanted.sides.1, reduced.1)]
        {
            let fate = match best == term {
                true => "does not reduce".to_owned(),
                false => format!("reduces to `{}`", wording.brief(best)),
            };
            push_line!(out, "    why: the {side} side, `{}`, {fate}", wording.brief(term));
        }
    }
    for reason in wording.sentences(&finding.causes) {
        push_line!(out, "    why: {reason}");
    }
}

pub(super) fn write_contradiction(out: &mut String, problem: &Problem, solution: &Solution) {
    let causes =
        solution.findings.first().map_or(solution.cause.as_slice(), |finding| &finding.causes);
    for reason in Wording::new(problem, &solution.terms).sentences(causes) {
        push_line!(out, "    why: {reason}");
    }
    match &solution.conflict {
        Some(Conflict { locals, .. }) if locals.is_empty() => {
            push_line!(out, "    the axioms alone give this; it needs no local")
        }
        Some(Conflict { locals, minimal }) => {
            let kind = if *minimal {
                "a minimal contradicting set"
            } else {
                "a contradicting set, perhaps not minimal"
            };
            push_line!(out, "    {kind}: {}", local_lines(problem, locals, 64));
        }
        None => {}
    }
}

/// "the locals at lines 3, 5 (@hyp)".
pub(super) fn local_lines(problem: &Problem, locals: &[usize], most: usize) -> String {
    let place = |local: &Statement| match &local.label {
        Some(label) => format!("{} (@{label})", local.line),
        None => local.line.to_string(),
    };
    let mut places: Vec<String> =
        locals.iter().take(most).map(|&position| place(&problem.locals[position])).collect();
    places.dedup();
    let plural = |count: usize| if count == 1 { "" } else { "s" };
    let mut text = format!("the local{} at line{} ", plural(locals.len()), plural(places.len()));
    text += &places.join(", ");
    if locals.len() > most {
        text += &format!(" and {} more", locals.len() - most);
    }
    text
}

fn write_trace(out: &mut String, trace: &Trace, solution: &Solution, printer: Printer<'_>) {
    for (number, (rule, equation)) in (1..).zip(&trace.steps) {
        push_line!(out, "  {number:>3}. {}    -- {rule}", printer.brief_equation(*equation));
    }
    let residuals: Vec<_> =
        solution.findings.iter().flat_map(|finding| finding.residual.iter().copied()).collect();
    for (name, equations, empty) in [("C'", &trace.locals, "nothing"), ("W'", &residuals, "True")] {
        if solution.status == Status::Inconsistent {
            return push_line!(out, "  C': False");
        } else if equations.is_empty() {
            push_line!(out, "  {name}: {empty}");
        }
        equations.iter().for_each(|&equation| {
            push_line!(out, "  {name}: {}", printer.brief_equation(equation))
        });
    }
}
