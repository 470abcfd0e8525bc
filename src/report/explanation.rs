//! What `famsat explain` prints for one problem.

use indexmap::IndexSet;

use super::calculation::{self, Ground};
use super::check_text::{local_lines, write_contradiction, write_details, write_verdict};
use super::derivation::{Chain, Deriver, Directed};
use super::style::{Palette, push_line};
use crate::cause::Wording;
use crate::evidence::{Calculation, Certificate, Replay, Row, Step, replay};
use crate::limits::Interrupt;
use crate::outcome::{Detail, Settings, Solution, Verdict};
use crate::solver::{self, Base};
use crate::term::TermId;
use crate::theory::{Builtin, Problem};

/// Unless all is asked for: the rewrites worked out, those shown from each end, and the sub-proofs shown.
const WORKED_OUT: usize = 200;
const SHOWN_FIRST: usize = 24;
const SHOWN_LAST: usize = 6;
const SHOWN_ROWS: usize = 60;
const SUB_PROOFS: usize = 10;
/// Reasons line up in a column as long as the terms are no wider than this.
const ALIGNED_WIDTH: usize = 56;

pub(crate) fn render(
    out: &mut String,
    problem: &Problem,
    settings: &Settings,
    full: bool,
    palette: Palette,
) -> Solution {
    let settings = Settings { evidence: true, detail: Detail::NearMisses, ..settings.clone() };
    let solution = solver::solve(problem, &settings, &Base::default()).0;
    let mut proofs = Proofs::new(out, problem, &solution, full);
    let wording = Wording::new(problem, &solution.terms);
    palette.heading(out, &problem.name);
    let mut claims = solution.certificate.iter().flat_map(|certificate| &certificate.proved);
    for (wanted, finding) in problem.wanteds.iter().zip(&solution.findings) {
        write_verdict(out, problem, wanted, finding.verdict, palette);
        write_details(out, problem, wanted, finding, &wording);
        if let (Some(proofs), Some(claim)) =
            (&mut proofs, (finding.verdict == Verdict::Proved).then(|| claims.next()).flatten())
        {
            proofs.write(out, claim.step, &settings.interrupt);
        }
    }
    if let Some(conflict) = &solution.conflict {
        write_contradiction(out, problem, &solution);
        // The derivation should use the minimal set alone.
        let narrowed = problem.restrict(&conflict.locals);
        let again = solver::solve(
            &narrowed,
            &Settings {
                saturate: true,
                stop_on_divergence: true,
                detail: Detail::Verdicts,
                ..settings.clone()
            },
            &Base::default(),
        )
        .0;
        let mut candidates = [(&narrowed, &again), (problem, &solution)].into_iter();
        let found = candidates.find_map(|(problem, solution)| {
            Some((
                solution.certificate.as_ref()?.contradiction?,
                Proofs::new(out, problem, solution, full)?,
            ))
        });
        if let Some((contradiction, mut proofs)) = found {
            proofs.write(out, contradiction.step(), &settings.interrupt);
        }
    }
    drop(proofs);
    solution
}

struct Proofs<'a> {
    problem: &'a Problem,
    certificate: &'a Certificate,
    replay: Replay,
    full: bool,
}

impl<'a> Proofs<'a> {
    fn new(
        out: &mut String,
        problem: &'a Problem,
        solution: &'a Solution,
        full: bool,
    ) -> Option<Self> {
        let certificate = solution.certificate.as_ref()?;
        let replay = replay(certificate, problem)
            .map_err(|fault| {
                push_line!(out, "famsat rejects its own proof, which is a bug: {fault}")
            })
            .ok()?;
        Some(Self { problem, certificate, replay, full })
    }

    fn write(&mut self, out: &mut String, root: u32, interrupt: &Interrupt) {
        if interrupt.is_due() || self.derive(out, root, interrupt).is_none() {
            push_line!(
                out,
                "    the time limit passed before the proof was written out; raise it with --timeout"
            );
        }
    }

    /// `None` if the time runs out.
    fn derive(&mut self, out: &mut String, root: u32, interrupt: &Interrupt) -> Option<()> {
        let deriver = Deriver::new(self.certificate, &mut self.replay, root);
        let mut writer = Writer {
            problem: self.problem,
            steps: &self.certificate.steps,
            deriver,
            interrupt,
            full: self.full,
            cited: IndexSet::new(),
            locals: Vec::new(),
        };
        let mut is_whole = writer.proof(out, root, "    ")?;
        let mut next = 0;
        while let Some(&step) = writer.cited.get_index(next) {
            next += 1;
            if next > SUB_PROOFS && !self.full {
                push_line!(out, "    ... and more sub-proofs, which --full shows");
                is_whole = false;
                break;
            }
            push_line!(out, "    ({next}) {}, because", writer.show_conclusion(step));
            is_whole &= writer.proof(out, step, "        ")?;
        }
        let mut locals =
            if is_whole { writer.locals } else { self.certificate.assumptions(root).0 };
        locals.sort_unstable();
        locals.dedup();
        match locals.is_empty() {
            true => push_line!(out, "    uses no local"),
            false => push_line!(
                out,
                "    uses {}",
                local_lines(self.problem, &locals, if self.full { usize::MAX } else { 20 })
            ),
        }
        Some(())
    }
}

struct Writer<'a> {
    problem: &'a Problem,
    steps: &'a [Step],
    deriver: Deriver<'a>,
    interrupt: &'a Interrupt,
    full: bool,
    /// The steps that get a numbered sub-proof.
    cited: IndexSet<u32>,
    locals: Vec<usize>,
}

impl Writer<'_> {
    fn show(&self, term: TermId) -> String {
        let printer = self.problem.theory.printer(&self.deriver.replay.terms);
        if self.full { printer.full(term) } else { printer.brief(term) }
    }

    fn show_conclusion(&self, step: u32) -> String {
        let replay = &self.deriver.replay;
        let printer = self.problem.theory.printer(&replay.terms);
        printer
            .equation(replay.conclusions[step as usize], |out, term| out.push_str(&self.show(term)))
    }

    /// Returns whether all of it is shown; `None` if the time runs out.
    fn proof(&mut self, out: &mut String, root: u32, indent: &str) -> Option<bool> {
        match self.steps[root as usize] {
            Step::Arithmetic(ref calculation) if !is_identity(calculation) => {
                self.calculation(out, calculation, indent)
            }
            Step::Cases(comparison, first, second) => {
                let comparison = self.deriver.replay.types[comparison as usize];
                let (_, [a, b]) = Builtin::applied(&self.deriver.replay.terms, comparison)?;
                let [a, b] = [a, b].map(|operand| self.show(operand));
                let mut is_whole = true;
                for (case, step) in [(format!("{a} <= {b}"), first), (format!("{b} < {a}"), second)]
                {
                    push_line!(out, "{indent}case {case}:");
                    is_whole &= self.proof(out, step, &format!("{indent}  "))?;
                }
                Some(is_whole)
            }
            Step::Absurd(contradiction, ..) => {
                let inner = contradiction.step();
                if !matches!(self.steps[inner as usize], Step::Absurd(..) | Step::Cases(..)) {
                    push_line!(
                        out,
                        "{indent}this cannot be, since it gives {}:",
                        self.show_conclusion(inner)
                    );
                }
                self.proof(out, inner, indent)
            }
            _ => self.chain(out, root, indent),
        }
    }

    fn calculation(
        &mut self,
        out: &mut String,
        calculation: &Calculation,
        indent: &str,
    ) -> Option<bool> {
        let lines = calculation::lines(&self.problem.theory, self.deriver.replay, calculation)?;
        let shown = if self.full { lines.len() } else { lines.len().min(SHOWN_ROWS) };
        let texts: Vec<String> =
            lines[..shown].iter().map(|line| "  ".repeat(line.depth) + &line.text).collect();
        let width = aligned_width(texts.iter());
        for (text, line) in texts.iter().zip(&lines) {
            let ground = match &line.ground {
                Ground::Step(step) => format!("by {}", self.cite(*step)),
                Ground::Words(words) => words.clone(),
            };
            push_line!(out, "{indent}{text:width$}   {ground}");
        }
        if shown < lines.len() {
            push_line!(
                out,
                "{indent}... and {} more lines, which --full shows",
                lines.len() - shown
            );
        }
        Some(shown == lines.len())
    }

    fn chain(&mut self, out: &mut String, root: u32, indent: &str) -> Option<bool> {
        let Chain { start, rewrites, omitted, end } = self.deriver.chain(
            root,
            if self.full { usize::MAX } else { WORKED_OUT },
            self.interrupt,
        )?;
        let gap = match rewrites.len() {
            length if omitted > 0 => SHOWN_FIRST..length,
            length if !self.full && length > SHOWN_FIRST + SHOWN_LAST + 2 => {
                SHOWN_FIRST..length - SHOWN_LAST
            }
            length => length..length,
        };
        let mut lines: Vec<(String, String)> = rewrites[..gap.start]
            .iter()
            .map(|&(step, term)| {
                (!self.interrupt.is_due()).then(|| (self.show(term), self.reason(step)))
            })
            .collect::<Option<_>>()?;
        if !gap.is_empty() {
            let reached = if omitted > 0 { end } else { rewrites[gap.end - 1].1 };
            lines.push((
                self.show(reached),
                format!("{} more rewrites, which --full shows", gap.len() + omitted),
            ));
            lines.extend(
                rewrites[gap.end..]
                    .iter()
                    .map(|&(step, term)| (self.show(term), self.reason(step))),
            );
        }
        let width = aligned_width(lines.iter().map(|(term, _)| term));
        push_line!(
            out,
            "{indent}  {}{}",
            self.show(start),
            if lines.is_empty() { "   is the same on both sides" } else { "" }
        );
        lines
            .iter()
            .for_each(|(term, reason)| push_line!(out, "{indent}= {term:width$}   by {reason}"));
        Some(gap.is_empty())
    }

    fn cite_local(&mut self, position: u32) -> String {
        self.locals.push(position as usize);
        self.problem.cite_local(position as usize)
    }

    /// Names a local; anything else becomes a numbered sub-proof.
    fn cite(&mut self, step: u32) -> String {
        let mut step = self.deriver.first_proof_of(step);
        while let Step::Sym(inner) = self.steps[step as usize] {
            step = inner;
        }
        match self.steps[step as usize] {
            Step::Assume(..) => "the case".to_owned(),
            Step::Local(position) => self.cite_local(position),
            _ => format!("({})", self.cited.insert_full(step).0 + 1),
        }
    }

    fn reason(&mut self, (step, backwards): Directed) -> String {
        let direction = if backwards { ", right to left" } else { "" };
        match self.steps[step as usize] {
            Step::Axiom(family, position, _) => {
                let family =
                    &self.problem.theory.families[&self.deriver.replay.types[family as usize]];
                self.problem.cite_axiom(&family.equations[position as usize]) + direction
            }
            Step::Apart(family, position, _, ref premises) => {
                let family =
                    &self.problem.theory.families[&self.deriver.replay.types[family as usize]];
                let axiom = self.problem.cite_axiom(&family.equations[position as usize]);
                let premises: Vec<String> =
                    premises.iter().map(|&premise| self.cite(premise)).collect();
                format!("{axiom}{direction}, given {}", premises.join(" and "))
            }
            Step::Arithmetic(ref calculation) if is_identity(calculation) => {
                "multiplying out".to_owned()
            }
            Step::Arithmetic(_) => format!("arithmetic {}", self.cite(step)),
            Step::Unpack(premise, _) => format!("a part of {}", self.cite(premise)),
            Step::Pack(_, ref premises) => {
                let premises: Vec<String> =
                    premises.iter().map(|&premise| self.cite(premise)).collect();
                if premises.is_empty() {
                    "having no parts".to_owned()
                } else {
                    format!("its parts, {}", premises.join(", "))
                }
            }
            Step::Lemma(position, _) => self.problem.cite_lemma(position as usize) + direction,
            Step::Eval(..) => format!("evaluation{direction}"),
            Step::Left(mut premise) | Step::Right(mut premise) => {
                while let Step::Left(inner) | Step::Right(inner) = self.steps[premise as usize] {
                    premise = inner;
                }
                format!("decomposing {}", self.cite(premise))
            }
            Step::Injective(premise, _) => format!("injectivity, from {}", self.cite(premise)),
            Step::Invert(premise, _) | Step::Strip(premise, _) => {
                format!("solving {}", self.cite(premise))
            }
            Step::Local(position) => self.cite_local(position) + direction,
            _ => self.cite(step),
        }
    }
}

fn aligned_width<'a>(texts: impl Iterator<Item = &'a String>) -> usize {
    texts
        .map(|text| text.chars().count())
        .filter(|&width| width <= ALIGNED_WIDTH)
        .max()
        .unwrap_or(0)
}

/// Whether its claim holds by its polynomial alone.
fn is_identity(calculation: &Calculation) -> bool {
    matches!(&calculation.rows[..], [Row::Sum(summands)] if summands.is_empty())
}
