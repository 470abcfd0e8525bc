//! Writes out one proof: its chains of rewrites, its calculations and its cases.

use indexmap::IndexSet;

use super::calculation::{self, Ground, given};
use super::derivation::{Chain, Directed, Unfolder};
use super::law::condition;
use super::style::push_line;
use crate::evidence::{Calculation, Certificate, Replay, Row, Step};
use crate::limits::Interrupt;
use crate::term::TermId;
use crate::theory::{Builtin, Problem, Theory, kept_apart};

/// Unless all is asked for: the rewrites worked out, those shown from each end, and the sub-proofs shown.
const WORKED_OUT: usize = 200;
const SHOWN_FIRST: usize = 24;
const SHOWN_LAST: usize = 6;
const SHOWN_ROWS: usize = 60;
const SUB_PROOFS: usize = 10;
/// Reasons line up in a column as long as the terms are no wider than this.
const ALIGNED_WIDTH: usize = 56;

#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub problem: &'a Problem,
    pub theory: &'a Theory,
    pub certificate: &'a Certificate,
    /// In a case of a proof by induction, how many of the locals are premises.
    pub premises: Option<usize>,
    pub full: bool,
    pub interrupt: &'a Interrupt,
}

impl Setting<'_> {
    /// What a law that is proved by induction is called: by its theorem, or else by a number.
    pub fn law_name(&self, law: usize) -> String {
        let claims = || self.certificate.induction.iter().flat_map(|induction| &induction.proved);
        let wanted = |law: usize| Some(claims().find(|claim| claim.1 as usize == law)?.0 as usize);
        match wanted(law) {
            Some(at) if self.problem.wanteds[at].is_theorem => self.problem.cite_theorem(at),
            Some(at) => format!("the wanted at line {}", self.problem.wanteds[at].line),
            None => format!("lemma {}", (0..=law).filter(|&law| wanted(law).is_none()).count()),
        }
    }
}

pub(super) struct Writer<'a> {
    setting: Setting<'a>,
    steps: &'a [Step],
    unfolder: Unfolder<'a>,
    /// The steps that get a numbered sub-proof.
    cited: IndexSet<u32>,
    pub locals: Vec<usize>,
}

impl<'a> Writer<'a> {
    pub fn new(setting: Setting<'a>, steps: &'a [Step], replay: &'a mut Replay, root: u32) -> Self {
        let unfolder = Unfolder::new(steps, replay, root);
        Self { setting, steps, unfolder, cited: IndexSet::new(), locals: Vec::new() }
    }

    /// The proof at `root`, and then its sub-proofs. Returns whether all of it is shown; `None` if the time runs out.
    pub fn whole(&mut self, out: &mut String, root: u32, indent: &str) -> Option<bool> {
        let mut is_whole = self.proof(out, root, indent)?;
        let mut next = 0;
        while let Some(&step) = self.cited.get_index(next) {
            next += 1;
            if next > SUB_PROOFS && !self.setting.full {
                push_line!(out, "{indent}... and more sub-proofs, which --full shows");
                return Some(false);
            }
            push_line!(out, "{indent}({next}) {}, because", self.show_conclusion(step));
            is_whole &= self.proof(out, step, &format!("{indent}    "))?;
        }
        Some(is_whole)
    }

    fn show(&self, term: TermId) -> String {
        let printer = self.setting.theory.printer(&self.unfolder.replay.terms);
        if self.setting.full { printer.full(term) } else { printer.brief(term) }
    }

    fn show_conclusion(&self, step: u32) -> String {
        let replay = &self.unfolder.replay;
        let printer = self.setting.theory.printer(&replay.terms);
        let sides = replay.conclusions[step as usize];
        if kept_apart(&replay.terms, sides.0).is_some() {
            return condition(&replay.terms, printer, sides);
        }
        printer.equation(sides, |out, term| out.push_str(&self.show(term)))
    }

    /// Returns whether all of it is shown; `None` if the time runs out.
    fn proof(&mut self, out: &mut String, root: u32, indent: &str) -> Option<bool> {
        match self.steps[root as usize] {
            Step::Arithmetic(ref calculation) if !is_identity(calculation) => {
                self.calculation(out, calculation, indent)
            }
            Step::Cases(comparison, first, second) => {
                let comparison = self.unfolder.replay.types[comparison as usize];
                let (_, [a, b]) = Builtin::applied(&self.unfolder.replay.terms, comparison)?;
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
                    let absurdity = self.show_conclusion(inner);
                    push_line!(out, "{indent}this cannot be, since it gives {absurdity}:");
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
        let lines = calculation::lines(self.setting.theory, self.unfolder.replay, calculation)?;
        let shown = if self.setting.full { lines.len() } else { lines.len().min(SHOWN_ROWS) };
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
            let more = lines.len() - shown;
            push_line!(out, "{indent}... and {more} more lines, which --full shows");
        }
        Some(shown == lines.len())
    }

    fn chain(&mut self, out: &mut String, root: u32, indent: &str) -> Option<bool> {
        let Setting { full, interrupt, .. } = self.setting;
        let limit = if full { usize::MAX } else { WORKED_OUT };
        let Chain { start, rewrites, omitted, end } =
            self.unfolder.chain(root, limit, interrupt)?;
        let gap = match rewrites.len() {
            length if omitted > 0 => SHOWN_FIRST..length,
            length if !full && length > SHOWN_FIRST + SHOWN_LAST + 2 => {
                SHOWN_FIRST..length - SHOWN_LAST
            }
            length => length..length,
        };
        let mut lines: Vec<(String, String)> = Vec::new();
        for (position, &(step, term)) in rewrites.iter().enumerate() {
            if position < gap.start && interrupt.is_due() {
                return None;
            } else if !gap.contains(&position) {
                lines.push((self.show(term), self.reason(step)));
            } else if position + 1 == gap.end {
                let reached = self.show(if omitted > 0 { end } else { term });
                let more = gap.len() + omitted;
                lines.push((reached, format!("{more} more rewrites, which --full shows")));
            }
        }
        let width = aligned_width(lines.iter().map(|(term, _)| term));
        let remark = if lines.is_empty() { "   is the same on both sides" } else { "" };
        push_line!(out, "{indent}  {}{remark}", self.show(start));
        for (term, reason) in &lines {
            push_line!(out, "{indent}= {term:width$}   by {reason}");
        }
        Some(gap.is_empty())
    }

    fn cite_local(&mut self, position: u32) -> String {
        self.locals.push(position as usize);
        match self.setting.premises {
            Some(1) if position == 0 => "the premise".to_owned(),
            Some(premises) if (position as usize) < premises => format!("premise {}", position + 1),
            Some(_) => "the case".to_owned(),
            None => self.setting.problem.cite_local(position as usize),
        }
    }

    /// Names a local; anything else becomes a numbered sub-proof.
    fn cite(&mut self, step: u32) -> String {
        let mut step = self.unfolder.first_proof_of(step);
        while let Step::Sym(inner) = self.steps[step as usize] {
            step = inner;
        }
        match self.steps[step as usize] {
            Step::Assume(..) => "the case".to_owned(),
            Step::Local(position) => self.cite_local(position),
            _ => format!("({})", self.cited.insert_full(step).0 + 1),
        }
    }

    fn cite_premises(&mut self, step: u32) -> Vec<String> {
        self.steps[step as usize].premises().map(|premise| self.cite(premise)).collect()
    }

    fn reason(&mut self, (step, backwards): Directed) -> String {
        let direction = if backwards { ", right to left" } else { "" };
        match self.steps[step as usize] {
            Step::Axiom(family, position, _) | Step::Apart(family, position, ..) => {
                let family =
                    &self.setting.theory.families()[&self.unfolder.replay.types[family as usize]];
                let axiom = self.setting.problem.cite_axiom(&family.equations[position as usize]);
                axiom + direction + &given(&self.cite_premises(step))
            }
            Step::Arithmetic(ref calculation) if is_identity(calculation) => {
                "multiplying out".to_owned()
            }
            Step::Arithmetic(_) => format!("arithmetic {}", self.cite(step)),
            Step::Unpack(premise, _) => format!("a part of {}", self.cite(premise)),
            Step::Pack(_, ref premises) if premises.is_empty() => "having no parts".to_owned(),
            Step::Pack(..) => format!("its parts, {}", self.cite_premises(step).join(", ")),
            Step::Lemma(position, _) => {
                self.setting.problem.cite_lemma(position as usize) + direction
            }
            Step::Theorem(law, ..) => {
                self.setting.law_name(law as usize) + direction + &given(&self.cite_premises(step))
            }
            Step::Hypothesis(..) => {
                format!("the hypothesis{direction}{}", given(&self.cite_premises(step)))
            }
            Step::Irreflexive(premise) => {
                format!("{}, since no type is apart from itself", self.cite(premise))
            }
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
    let widths = texts.map(|text| text.chars().count());
    widths.filter(|&width| width <= ALIGNED_WIDTH).max().unwrap_or(0)
}

/// Whether its claim holds by its polynomial alone.
fn is_identity(calculation: &Calculation) -> bool {
    matches!(&calculation.rows[..], [Row::Sum(summands)] if summands.is_empty())
}
