//! The `famsat` command.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// `mi_option_purge_delay`, which the bindings do not name. mimalloc keeps these numbers stable.
const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;

fn main() -> std::process::ExitCode {
    // By default mimalloc keeps the tables that an e-graph outgrows for a second. Returning them after
    // 10 ms takes the `instances` workload from about 550 bytes for each e-node to under 500.
    // SAFETY: the call only stores a number, and no other thread exists yet.
    #[allow(unsafe_code)]
    unsafe {
        libmimalloc_sys::mi_option_set_default(PURGE_DELAY, 10);
    }
    famsat::cli::main()
}
