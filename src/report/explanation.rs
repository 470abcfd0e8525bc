//! What `famsat explain` prints for one problem.

use rustc_hash::FxHashMap;

use super::check_text::{local_lines, write_contradiction, write_details, write_verdict};
use super::induction::{Textbook, law_names};
use super::style::{Palette, push_line};
use super::writer::{Setting, Writer};
use crate::api::Engine;
use crate::cause::Wording;
use crate::evidence::{Certificate, Replay, replay};
use crate::limits::Interrupt;
use crate::outcome::{Detail, Settings, Solution};
use crate::solver::{self, Base};
use crate::theory::Problem;

const TOO_LATE: &str =
    "    the time limit passed before the proof was written out; raise it with --timeout";

pub(crate) fn render(
    out: &mut String,
    problem: &Problem,
    settings: &Settings,
    full: bool,
    palette: Palette,
) -> Solution {
    let settings = Settings { evidence: true, detail: Detail::NearMisses, ..settings.clone() };
    let solution = Engine::EGraph.solve(problem, &settings, &Base::default()).0;
    let mut proofs = Proofs::new(out, problem, &solution, full);
    let wording = Wording::new(problem, &solution.terms);
    palette.heading(out, &problem.name);
    let claims = solution.certificate.iter().flat_map(|certificate| &certificate.proved);
    let roots: FxHashMap<usize, u32> =
        claims.map(|claim| (claim.wanted as usize, claim.step)).collect();
    for (position, (wanted, finding)) in problem.wanteds.iter().zip(&solution.findings).enumerate()
    {
        write_verdict(out, problem, position, finding.verdict, palette);
        write_details(out, problem, wanted, finding, &wording);
        match (&mut proofs, roots.get(&position)) {
            (Some(proofs), Some(&root)) => proofs.write(out, root, &settings.interrupt),
            (Some(proofs), None) => proofs.write_induction(out, position, &settings.interrupt),
            (None, _) => {}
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
    *solution
}

struct Proofs<'a> {
    problem: &'a Problem,
    certificate: &'a Certificate,
    replay: Replay,
    full: bool,
    /// The positions of the laws whose proofs have been written out.
    written: Vec<usize>,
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
        Some(Self { problem, certificate, replay, full, written: Vec::new() })
    }

    fn write(&mut self, out: &mut String, root: u32, interrupt: &Interrupt) {
        if interrupt.is_due() || self.derive(out, root, interrupt).is_none() {
            push_line!(out, "{TOO_LATE}");
        }
    }

    fn write_induction(&mut self, out: &mut String, wanted: usize, interrupt: &Interrupt) {
        let parts = self
            .certificate
            .induction
            .as_deref()
            .zip(self.replay.induction.as_deref_mut())
            .zip(self.problem.goals.as_deref());
        let Some(((induction, (replay, laws)), goals)) = parts else { return };
        let names = law_names(self.problem, self.certificate);
        let setting = Setting {
            problem: self.problem,
            theory: &goals.theory,
            laws: &names,
            premises: None,
            full: self.full,
            interrupt,
        };
        let mut textbook =
            Textbook { setting, induction, replay, laws, written: &mut self.written };
        if textbook.write(out, wanted).is_none() {
            push_line!(out, "{TOO_LATE}");
        }
    }

    /// `None` if the time runs out.
    fn derive(&mut self, out: &mut String, root: u32, interrupt: &Interrupt) -> Option<()> {
        let laws = law_names(self.problem, self.certificate);
        let setting = Setting {
            problem: self.problem,
            theory: &self.problem.theory,
            laws: &laws,
            premises: None,
            full: self.full,
            interrupt,
        };
        let mut writer = Writer::new(setting, &self.certificate.steps, &mut self.replay, root);
        let is_whole = writer.whole(out, root, "    ")?;
        let mut locals =
            if is_whole { writer.locals } else { self.certificate.locals_behind(root) };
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
