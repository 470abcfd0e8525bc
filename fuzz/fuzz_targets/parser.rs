//! Any bytes give problems or placed errors.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // With these left out and no such folder, nothing is imported but rule sets.
    if bytes.windows(2).any(|pair| pair == b"\"/" || pair == b"..") {
        return;
    }
    for error in famsat::Reader::new(bytes, "no such folder/input.eqs", &[]).filter_map(Result::err)
    {
        assert!(error.diagnostics().iter().all(|fault| fault.line() > 0 && fault.column() > 0));
    }
});
