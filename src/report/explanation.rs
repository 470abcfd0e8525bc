//! What `famsat explain` prints for one problem.

use rustc_hash::FxHashMap;

use super::check_text::{local_lines, write_contradiction, write_details, write_verdict};
use super::induction::Textbook;
use super::style::{Palette, push_line};
use super::writer::{Setting, Writer};
use crate::api::Engine;
use crate::cause::Wording;
use crate::evidence::{Replay, replay};
use crate::limits::Interrupt;
use crate::outcome::{Detail, Settings, Solution};
use crate::solver::{self, Base};
use crate::theory::Problem;

fn note_if_late(out: &mut String, written: Option<()>) {
    if written.is_none() {
        *out +=
            "    the time limit passed before the proof was written out; raise it with --timeout\n";
    }
}

pub(crate) fn render(
    out: &mut String,
    problem: &Problem,
    settings: &Settings,
    full: bool,
    palette: Palette,
) -> Solution {
    let settings = Settings { evidence: true, detail: Detail::NearMisses, ..settings.clone() };
    let solution = Engine::EGraph.solve(problem, &settings, &Base::default()).0;
    let interrupt = &settings.interrupt;
    let mut proofs = Proofs::new(out, problem, &solution, full, interrupt);
    let wording = Wording::new(problem, &solution.terms);
    palette.heading(out, &problem.name);
    let claims = solution.certificate.iter().flat_map(|certificate| &certificate.proved);
    let roots: FxHashMap<usize, u32> =
        claims.map(|claim| (claim.wanted as usize, claim.step)).collect();
    for (position, (wanted, finding)) in problem.wanteds.iter().zip(&solution.findings).enumerate()
    {
        write_verdict(out, problem, position, finding.verdict, palette);
        write_details(out, problem, wanted, finding, &wording);
        if let Some(proofs) = &mut proofs {
            let written = match roots.get(&position) {
                Some(&root) => proofs.write(out, root),
                None => proofs.write_induction(out, position),
            };
            note_if_late(out, written);
        }
    }
    if let Some(conflict) = &solution.conflict {
        write_contradiction(out, problem, &solution);
        // The derivation should use the minimal set alone.
        let narrowed = problem.restrict(&conflict.locals);
        let quiet = Settings { detail: Detail::Verdicts, ..settings.clone() };
        let trial = Settings { saturate: true, stop_on_divergence: true, ..quiet };
        let again = solver::solve(&narrowed, &trial, &Base::default()).0;
        let mut candidates = [(&narrowed, &again), (problem, &solution)].into_iter();
        let found = candidates.find_map(|(problem, solution)| {
            let contradiction = solution.certificate.as_ref()?.contradiction?;
            Some((contradiction, Proofs::new(out, problem, solution, full, interrupt)?))
        });
        if let Some((contradiction, mut proofs)) = found {
            let written = proofs.write(out, contradiction.step());
            note_if_late(out, written);
        }
    }
    drop(proofs);
    *solution
}

struct Proofs<'a> {
    setting: Setting<'a>,
    replay: Replay,
    /// The positions of the laws whose proofs have been written out.
    written: Vec<usize>,
}

impl<'a> Proofs<'a> {
    fn new(
        out: &mut String,
        problem: &'a Problem,
        solution: &'a Solution,
        full: bool,
        interrupt: &'a Interrupt,
    ) -> Option<Self> {
        let certificate = solution.certificate.as_ref()?;
        let replay = replay(certificate, problem)
            .map_err(|fault| {
                push_line!(out, "famsat rejects its own proof, which is a bug: {fault}")
            })
            .ok()?;
        let theory = &problem.theory;
        let setting = Setting { problem, theory, certificate, premises: None, full, interrupt };
        Some(Self { setting, replay, written: Vec::new() })
    }

    /// `None` if the time runs out.
    fn write_induction(&mut self, out: &mut String, wanted: usize) -> Option<()> {
        if let Some(induction) = &self.setting.certificate.induction
            && let Some((replay, laws)) = self.replay.induction.as_deref_mut()
            && let Some(goals) = &self.setting.problem.goals
        {
            let setting = Setting { theory: &goals.theory, ..self.setting };
            let written = &mut self.written;
            Textbook { setting, induction, replay, laws, written }.write(out, wanted)?;
        }
        Some(())
    }

    /// `None` if the time runs out.
    fn write(&mut self, out: &mut String, root: u32) -> Option<()> {
        let Setting { problem, certificate, full, interrupt, .. } = self.setting;
        if interrupt.is_due() {
            return None;
        }
        let mut writer = Writer::new(self.setting, &certificate.steps, &mut self.replay, root);
        let is_whole = writer.whole(out, root, "    ")?;
        let mut locals = if is_whole { writer.locals } else { certificate.locals_behind(root) };
        locals.sort_unstable();
        locals.dedup();
        let most = if full { usize::MAX } else { 20 };
        match locals.is_empty() {
            true => push_line!(out, "    uses no local"),
            false => push_line!(out, "    uses {}", local_lines(problem, &locals, most)),
        }
        Some(())
    }
}
