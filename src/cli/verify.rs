//! `famsat verify`: pairs each certificate with its problem, and hands both to the checker.

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::arguments::Verify;
use super::session::{Posed, Report, Session, exit};
use super::{Exit, input};
use crate::api::Options;
use crate::error::counted;
use crate::evidence::{Certificate, Certified, replay};
use crate::report::style::push_line;
use crate::theory::Problem;

/// Of more certificates than this with one name, only those for a problem's own line are tried on it.
const MAX_TRIED: usize = 64;

struct StoredCertificate {
    /// Its line in the file of certificates.
    line: usize,
    certificate: Certificate,
}

/// The certificates, by the name of their problem. That of a file without `problem` lines has none,
/// so that the file may be renamed.
struct Archive {
    by_name: FxHashMap<Option<String>, Vec<StoredCertificate>>,
    /// The problem files that were given.
    files: FxHashSet<&'static str>,
}

impl Archive {
    /// Problems may share a name, and files may have moved or been edited. So a certificate is for the
    /// problem at its own file and line if it can be, and otherwise it is only tried.
    fn candidates<'a>(
        &'a self,
        problem: &'a Problem,
    ) -> impl Iterator<Item = &'a StoredCertificate> {
        let name = (problem.line > 0).then(|| problem.name.clone());
        let entries = self.by_name.get(&name).map_or(&[][..], Vec::as_slice);
        let at_line =
            &entries[entries.partition_point(|entry| entry.certificate.line < problem.line)..];
        let at_line =
            &at_line[..at_line.partition_point(|entry| entry.certificate.line == problem.line)];
        let is_own = |entry: &StoredCertificate| entry.certificate.file == problem.file.as_str();
        let has_own = at_line.iter().any(is_own);
        let pool = if has_own || entries.len() > MAX_TRIED { at_line } else { entries };
        pool.iter().filter(move |entry| {
            is_own(entry) || !has_own && !self.files.contains(entry.certificate.file.as_str())
        })
    }
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let result = if path == Path::new("-") {
        io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    result.map_err(|error| io::Error::other(format!("cannot read `{}`: {error}", path.display())))
}

pub(super) fn run(Verify { certificates, all, mut inputs }: Verify) -> io::Result<Exit> {
    let (bytes, path) = (read(&certificates)?, certificates.display());
    let (encoding, mark) =
        encoding_rs::Encoding::for_bom(&bytes).unwrap_or((encoding_rs::UTF_8, 0));
    let text = encoding.decode_without_bom_handling(&bytes[mark..]).0;
    let files = input::files(&inputs)
        .iter()
        .map(|(file, _)| input::context(file, &inputs).file.as_str())
        .collect();
    let mut archive = Archive { by_name: FxHashMap::default(), files };
    // For each certificate that is not valid, by its line, why not.
    let (mut faults, mut total) = (FxHashMap::<usize, String>::default(), 0);
    for (line, text) in (1..).zip(text.lines()).filter(|(_, text)| !text.trim().is_empty()) {
        total += 1;
        match Certificate::from_json(text) {
            Err(rejection) => _ = faults.insert(line, rejection.to_string()),
            Ok(certificate) => {
                inputs.by_induction |= certificate.is_by_induction();
                let name = (certificate.line > 0).then(|| certificate.problem.clone());
                let entries = archive.by_name.entry(name).or_default();
                entries.push(StoredCertificate { line, certificate });
            }
        }
    }
    for entries in archive.by_name.values_mut() {
        entries.sort_by_key(|entry| entry.certificate.line);
    }

    let (archive, is_partial) =
        (Arc::new(archive), inputs.problem.is_some() || inputs.shard.is_some());
    let (shared, mut session) = (Arc::clone(&archive), Session::new(inputs, Options::new()));
    let work = move |Posed { problem, .. }: Posed<'_>| {
        let (mut report, mut covered) =
            (Report::<Vec<(usize, Option<String>)>>::default(), vec![false; problem.wanteds.len()]);
        for entry in shared.candidates(problem) {
            let result = replay(&entry.certificate, problem).map(|replay| {
                for (known, now) in covered.iter_mut().zip(replay.wanteds) {
                    *known |= now != Certified::Nothing;
                }
            });
            let fault = result.err().map(|why| format!("problem {}: {why}", problem.name));
            report.extra.push((entry.line, fault));
        }
        for (wanted, _) in problem.wanteds.iter().zip(covered).filter(|&(_, covered)| !covered) {
            report.tally.remarks += 1;
            if all {
                let equation = problem.printer().brief_equation(wanted.sides);
                let (file, line) = (problem.file, wanted.line);
                push_line!(report.text, "{file}:{line}: no certificate: {equation}");
            }
        }
        Ok(report)
    };
    let mut valid = FxHashSet::default();
    let mut tally = session.run(work, |report| {
        for (line, fault) in report.extra.drain(..) {
            match fault {
                Some(fault) => _ = faults.entry(line).or_insert(fault),
                None => _ = valid.insert(line),
            }
        }
        Ok(())
    })?;
    faults.retain(|line, _| !valid.contains(line));
    for StoredCertificate { line, certificate } in archive.by_name.values().flatten() {
        if !is_partial && !valid.contains(line) {
            let name = &certificate.problem;
            faults.entry(*line).or_insert_with(|| {
                format!("the files have no problem `{name}`, which this certificate is for")
            });
        }
    }
    let (mut faults, mut text) = (Vec::from_iter(faults), String::new());
    faults.sort_unstable();
    faults.iter().for_each(|(line, fault)| push_line!(text, "{path}:{line}: rejected: {fault}"));
    if session.inputs.by_induction {
        text +=
            "The certificates are from --induction: a wanted may hold for finite values alone.\n";
    }
    tally.failures = faults.len() + if all { tally.remarks } else { 0 };
    let (certified, without) = (counted(tally.wanteds - tally.remarks, "wanted"), tally.remarks);
    let summary = format!(
        "{}: {} valid, {} rejected; {certified} certified, {without} without a certificate",
        counted(total, "certificate"),
        valid.len(),
        faults.len()
    );
    session.close(Some(text + &summary)).map(|()| exit(&tally))
}
