//! The engines side by side, and what their differences mean.

use serde::Serialize;

use super::check_json::{Stats, line};
use super::style::push_line;
use super::tally::Tally;
use crate::api::Engine;
use crate::outcome::{Status, Verdict};
use crate::theory::Problem;

pub(crate) struct EngineRun {
    pub engine: Engine,
    pub status: Status,
    pub verdicts: Vec<Verdict>,
    pub stats: Stats,
}

#[derive(Serialize)]
pub(crate) struct Difference {
    line: u32,
    /// Otherwise one engine only found less than another.
    pub contradiction: bool,
    message: String,
}

/// Whether `row` says something of the wanted that cannot stand beside what `other` says.
fn contradicts(row: &EngineRun, other: &EngineRun, wanted: usize, inconsistent: bool) -> bool {
    // Only the e-graph's closure is complete when it is saturated.
    let is_complete = row.engine == Engine::EGraph && row.status == Status::Saturated;
    match (row.verdicts[wanted], other.verdicts[wanted]) {
        (Verdict::Refuted, Verdict::Proved) => !inconsistent,
        (Verdict::Stuck, Verdict::Proved)
        | (Verdict::Proved | Verdict::Refuted | Verdict::Stuck, Verdict::Inconsistent) => {
            is_complete
        }
        _ => false,
    }
}

/// For each wanted, the engines that say less than the most decided one, or contradict another.
pub(crate) fn differences(problem: &Problem, rows: &[EngineRun]) -> Vec<Difference> {
    let strength = |verdict: Verdict| match verdict {
        Verdict::Unknown => 0,
        Verdict::Stuck => 1,
        Verdict::Proved | Verdict::Refuted => 2,
        Verdict::Inconsistent => 3,
    };
    let inconsistent = rows.iter().any(|row| row.status == Status::Inconsistent);
    let mut found = Vec::new();
    for (position, wanted) in problem.wanteds.iter().enumerate() {
        let Some(best) = rows.iter().rev().max_by_key(|row| strength(row.verdicts[position]))
        else {
            continue;
        };
        for row in rows {
            let rival = rows.iter().find(|other| contradicts(row, other, position, inconsistent));
            let other = rival.unwrap_or(best);
            if rival.is_some()
                || strength(row.verdicts[position]) < strength(best.verdicts[position])
            {
                let name = row.engine.name();
                let what = if rival.is_some() {
                    format!("CONTRADICTION: {name}")
                } else {
                    format!("{name} is incomplete here: it")
                };
                let [ours, theirs] = [row, other].map(|run| run.verdicts[position]);
                let message = format!("{what} says {ours}, {} says {theirs}", other.engine.name());
                found.push(Difference {
                    line: wanted.line,
                    contradiction: rival.is_some(),
                    message,
                });
            }
        }
    }
    found
}

pub(crate) fn table(
    out: &mut String,
    problem: &Problem,
    rows: &[EngineRun],
    differences: &[Difference],
) {
    const MAX_LISTED: usize = 12;
    *out += "  engine        status          steps     peak        ms  verdicts\n";
    for EngineRun { engine, status, verdicts, stats } in rows {
        let shown: Vec<String> = match verdicts.len() {
            ..=MAX_LISTED => verdicts.iter().map(Verdict::to_string).collect(),
            _ => {
                let mut tally = Tally::default();
                verdicts.iter().for_each(|&verdict| tally.count(verdict));
                tally.counts(false)
            }
        };
        let Stats { steps, peak, seconds, .. } = stats;
        let (name, ms, shown) = (engine.name(), seconds * 1e3, shown.join(", "));
        push_line!(out, "  {name:<13} {status:<12} {steps:>8} {peak:>8} {ms:>9.2}  {shown}");
    }
    for difference in differences {
        push_line!(out, "  {}:{}: {}", problem.file, difference.line, difference.message);
    }
}

pub(crate) fn json(problem: &Problem, rows: &[EngineRun], differences: &[Difference]) -> String {
    let engine = |EngineRun { engine, status, verdicts, stats }: &EngineRun| {
        let verdicts: Vec<&str> = verdicts.iter().map(|verdict| verdict.as_str()).collect();
        serde_json::json!({
            "engine": engine.name(), "status": status.as_str(), "verdicts": verdicts,
            "steps": stats.steps, "peak": stats.peak, "seconds": stats.seconds,
        })
    };
    let engines: Vec<_> = rows.iter().map(engine).collect();
    line(
        &serde_json::json!({"file": problem.file.as_str(), "problem": problem.name, "engines": engines, "differences": differences}),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(engine: Engine, status: Status, verdict: Verdict) -> EngineRun {
        EngineRun {
            engine,
            status,
            verdicts: vec![verdict],
            stats: Stats { steps: 0, peak: 0, cells: 0, seconds: 0.0 },
        }
    }

    // No input makes the real engines contradict each other, so the rule is tested on its own.
    #[test]
    fn only_an_impossible_pair_of_verdicts_is_a_contradiction() {
        use {Status::*, Verdict::*};
        for (status, ours, theirs, expected) in [
            (Saturated, Stuck, Proved, true),
            (Saturated, Refuted, Proved, true),
            (Saturated, Proved, Verdict::Inconsistent, true),
            (Stopped, Proved, Verdict::Inconsistent, false),
            (Saturated, Stuck, Refuted, false),
            (Limit, Unknown, Proved, false),
        ] {
            assert_eq!(
                contradicts(
                    &row(Engine::EGraph, status, ours),
                    &row(Engine::Naive, Saturated, theirs),
                    0,
                    false
                ),
                expected,
                "{ours} {theirs}"
            );
        }
        assert!(!contradicts(
            &row(Engine::Naive, Saturated, Stuck),
            &row(Engine::EGraph, Saturated, Proved),
            0,
            false
        ));
    }
}
