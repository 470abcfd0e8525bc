//! The library on each workload, from text to verdicts: `cargo bench --bench workloads`.

#[path = "../tests/support/mod.rs"]
pub mod support;

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use famsat::{Engine, Options, Verdict};
use support::workloads::Workload;

fn prove_all(text: &str, options: &Options) {
    for problem in support::problems(text) {
        assert!(
            problem
                .solve(options)
                .answers()
                .iter()
                .all(|answer| answer.verdict() == Verdict::Proved)
        );
    }
}

fn group(criterion: &mut Criterion, title: &str, options: &Options, sizes: &[(&str, usize)]) {
    let mut group = criterion.benchmark_group(title);
    group
        .sample_size(10)
        .sampling_mode(SamplingMode::Flat)
        .warm_up_time(Duration::from_millis(100));
    for &(name, size) in sizes {
        let text = std::cell::LazyCell::new(|| Workload::new(name, size).eqs());
        group.bench_function(BenchmarkId::new(name, size), |bencher| {
            bencher.iter(|| prove_all(&text, options))
        });
    }
}

fn workloads(criterion: &mut Criterion) {
    let large = [
        ("congruence", 200_000),
        ("cascade", 100_000),
        ("ladder", 100_000),
        ("reverse", 632),
        ("instances", 50_000),
        ("batch", 100_000),
        ("loopy", 5000),
    ];
    group(criterion, "solve", &Options::new(), &large);
    group(criterion, "solve with evidence", &Options::new().evidence(true), &large);
    // The stock `Runner` is quadratic, so ten samples need small sizes. `ratios` has the large ones.
    let small = [("reverse", 100), ("ladder", 1000)];
    group(criterion, "worklist", &Options::new(), &small);
    group(criterion, "stock Runner", &Options::new().engine(Engine::StockRunner), &small);
}

criterion_group!(benches, workloads);
criterion_main!(benches);
