//! Any bytes, imported as a Haskell module and its package, give a theory or placed errors; and its proofs verify.
#![no_main]

use std::sync::LazyLock;

use famsat::{Options, Reader};
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| tempfile::tempdir().expect("a folder"));

/// The files that may follow the problems.
const OTHERS: [&str; 4] = ["p.cabal", "cabal.project", "h.h", "L.lhs"];

// Form feeds part the module, the problems and the other files.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // These would name files outside the folder.
    let is_outside = |pair: &[u8]| matches!(pair, b"\"/" | b"</" | b"..");
    let mut others = bytes.split(|&byte| byte == 0x0C).skip(2).take(2);
    if bytes.windows(2).any(is_outside) || others.any(|cabal| cabal.contains(&b'/')) {
        return;
    }
    let mut parts = bytes.split(|&byte| byte == 0x0C);
    let module = parts.next().unwrap_or_default();
    std::fs::write(FOLDER.path().join("M.hs"), module).expect("room for a file");
    let text = [b"import \"M.hs\"\n", parts.next().unwrap_or_default()].concat();
    for path in OTHERS.map(|name| FOLDER.path().join(name)) {
        match parts.next() {
            Some(part) => std::fs::write(path, part).expect("room for a file"),
            None => _ = std::fs::remove_file(path),
        }
    }
    for problem in Reader::new(&text[..], FOLDER.path().join("input.eqs"), &[]) {
        match problem {
            Ok(problem) => {
                let outcome = problem.solve(&Options::new().max_nodes(2000).evidence(true));
                let certificate = outcome.certificate().expect("evidence was asked for");
                certificate.verify(&problem).expect("the certificate is valid");
            }
            Err(error) => assert!(error.diagnostics().iter().all(|fault| fault.line() > 0)),
        }
    }
});
