//! The naive closure: normalise the locals, and rewrite each with every other until nothing is new.
//!
//! For a local `s = t` where `s` is a family application, in either orientation, the local steps add
//! another local with `s` replaced by `t`: on its left (a) or its right (b). The literal variant also
//! replaces `t` by `s`, on the right (c) and on the left (d).

use super::machine::{Machine, Stop, is_open, open_findings};
use super::store::Store;
use super::wanted;
use crate::outcome::{Finding, Settings, Solution, Status};
use crate::theory::Problem;

pub(crate) fn solve(problem: &Problem, settings: &Settings, literal: bool) -> Solution {
    let mut machine = Machine::new(problem, settings);
    let mut store = Store::new(&problem.locals, literal);
    let mut findings = open_findings(problem);
    let ending = run(&mut machine, &mut store, &mut findings);
    machine.finish(ending, findings, store.locals())
}

/// The closure may be infinite, so it takes turns with the wanted step, each turn twice as long.
fn run(
    machine: &mut Machine<'_>,
    store: &mut Store,
    findings: &mut [Finding],
) -> Result<Status, Stop> {
    let (mut turn, mut grace_ends) = (2000 + 64 * machine.input, None);
    loop {
        let complete = store.close(machine, grace_ends.unwrap_or(machine.effort.spent() + turn))?;
        if grace_ends.is_some() {
            return Ok(if complete { Status::Saturated } else { Status::Stopped });
        }
        let (mut exhausted, wanteds) = (true, &machine.problem.wanteds);
        for (wanted, finding) in
            wanteds.iter().zip(findings.iter_mut()).filter(|pair| is_open(pair.1))
        {
            let searched;
            (*finding, searched) =
                wanted::solve(machine, store, wanted.sides, turn / wanteds.len() + 1000)?;
            exhausted &= searched;
        }
        if complete && exhausted {
            return Ok(Status::Saturated);
        } else if !machine.settings.saturate && !findings.iter().any(is_open) {
            grace_ends = Some(machine.effort.spent() + 16 * Settings::grace(machine.input));
        }
        turn *= 2;
    }
}
