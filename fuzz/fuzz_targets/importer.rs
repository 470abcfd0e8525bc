//! Any bytes, imported as a Haskell module, give a theory or placed errors; and its proofs verify.
#![no_main]

use std::sync::LazyLock;

use famsat::{Options, Reader};
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| tempfile::tempdir().expect("a folder"));

// The problems follow the module, after a form feed.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.windows(2).any(|pair| matches!(pair, b"\"/" | b"</" | b"..")) {
        return;
    }
    let end = bytes.iter().position(|&byte| byte == 0x0C).unwrap_or(bytes.len());
    std::fs::write(FOLDER.path().join("M.hs"), &bytes[..end]).expect("room for a file");
    let text = [b"import \"M.hs\"\n", &bytes[end..]].concat();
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
