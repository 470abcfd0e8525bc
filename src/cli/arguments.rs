//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::api::{Engine, Options};
use crate::serve::Protocol;
use crate::syntax::ImportOptions;

const EXAMPLES: &str = "\
Examples:
  famsat check problems.eqs                    decide every wanted
  famsat check --format json --jobs 4 DIR      one line of JSON for each problem in a folder
  famsat check --evidence proofs.jsonl a.eqs   also write certificates
  famsat verify proofs.jsonl a.eqs             check them without the solver
  famsat explain a.eqs                         show each derivation

Exit status: 0 all proved, 1 something refuted, stuck or inconsistent, 2 bad input or usage, 3 something unknown";

/// Decides type-family equalities: do the wanted equations follow from the axioms and locals?
#[derive(Parser)]
#[command(name = "famsat", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Decide every wanted
    #[command(after_help = EXAMPLES)]
    Check(Check),
    /// Check certificates against the problems, without the solver
    #[command(after_help = "Example:\n  famsat verify proofs.jsonl problems.eqs")]
    Verify(Verify),
    /// Show derivations, contradictions and near misses
    #[command(after_help = "Example:\n  famsat explain --problem example-1 problems.eqs")]
    Explain(Explain),
    /// Draw the closure
    #[command(
        after_help = "Example:\n  famsat graph --problem example-1 -o closure.svg problems.eqs"
    )]
    Graph(Graph),
    /// Run the engines side by side
    #[command(
        after_help = "Example:\n  famsat compare --engines egraph,chr problems.eqs\n\nThe default for --max-nodes is 100000 here."
    )]
    Compare(Compare),
    /// Say whether saturation or the axioms must end, and what loops if not
    #[command(
        after_help = "Examples:\n  famsat termination --axioms families.eqs\n  famsat termination --axioms src/Data/Vec.hs\n  famsat termination --csv growth.csv --plot growth.svg problems.eqs"
    )]
    Termination(Termination),
    /// Write problems for another solver
    #[command(after_help = "Example:\n  famsat export --to smtlib problems.eqs | z3 -in")]
    Export(Export),
    /// Answer the GHC plugin, which runs this itself
    Serve {
        /// The version of the protocol
        #[arg(long, value_enum, default_value = "1")]
        protocol: Protocol,
    },
    /// List the built-in rule sets, or print one
    Rules {
        /// The set to print, such as std.list
        name: Option<String>,
    },
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  famsat completions bash > ~/.local/share/bash-completion/completions/famsat"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args, Clone)]
pub(super) struct Inputs {
    /// Problem files, folders to search for .eqs files, or - for standard input
    #[arg(required = true, value_name = "FILE|DIR|-")]
    pub paths: Vec<PathBuf>,
    /// A further folder to look for imports in
    #[arg(short, long, value_name = "DIR")]
    pub include: Vec<PathBuf>,
    /// Define a CPP macro for imported Haskell
    #[arg(short = 'D', long, value_name = "NAME[=VALUE]")]
    pub define: Vec<String>,
    /// Read imported Haskell as this version of GHC would [default: 9.14]
    #[arg(long, value_name = "X.Y[.Z]", value_parser = version)]
    pub ghc_version: Option<[u32; 3]>,
    /// List all warnings about imported Haskell, not only those that bear on a verdict
    #[arg(long)]
    pub warnings: bool,
    /// Take only the problems of this name
    #[arg(long, value_name = "NAME")]
    pub problem: Option<String>,
    /// Problems to work on at once [default: the number of cores]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Take only every Nth problem, starting from the Ith; 0/N is N/N
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(usize, usize)>,
    /// Whether Haskell is an input, and a folder also gives its rewrite systems and its files without a wanted.
    #[arg(skip)]
    pub takes_axioms_alone: bool,
    #[arg(skip)]
    pub by_induction: bool,
}

impl Inputs {
    pub fn search(&self) -> ImportOptions {
        let search = ImportOptions::new(&self.include);
        ImportOptions {
            defines: self.define.clone(),
            ghc: self.ghc_version.unwrap_or(search.ghc),
            ..search
        }
    }
}

#[derive(Args, Clone, Copy, Default)]
pub(super) struct Limits {
    /// E-nodes for each problem [default: a million plus ten times the input's]
    #[arg(long, value_name = "N")]
    pub max_nodes: Option<usize>,
    /// Time for each problem
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Go on to the limit even when every wanted is decided
    #[arg(long)]
    pub saturate: bool,
}

impl Limits {
    pub fn options(self) -> Options {
        let options = Options::new().saturate(self.saturate);
        let options = self.max_nodes.into_iter().fold(options, Options::max_nodes);
        self.timeout.into_iter().fold(options, Options::timeout)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum CheckFormat {
    Text,
    Json,
    Summary,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    #[value(alias = "table")]
    Text,
    Json,
}

#[derive(Args)]
pub(super) struct Check {
    /// Text for people, a line of JSON for each problem, or the counts alone
    #[arg(long, default_value = "text")]
    pub format: CheckFormat,
    /// The algorithm
    #[arg(long, default_value = "egraph", value_parser = engine())]
    pub engine: Engine,
    /// Also write a certificate for each proved wanted and each inconsistent problem
    #[arg(long, value_name = "OUT.jsonl")]
    pub evidence: Option<PathBuf>,
    /// Let the variables of every wanted range over finite values, as those of a theorem do
    #[arg(long)]
    pub induction: bool,
    /// Show each step with its rule, and the final locals C' and wanteds W'
    #[arg(long)]
    pub trace: bool,
    /// Add the steps, the size and the time of each problem
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub inputs: Inputs,
}

#[derive(Args)]
pub(super) struct Verify {
    /// What `check --evidence` wrote
    #[arg(value_name = "OUT.jsonl")]
    pub certificates: PathBuf,
    /// Fail unless every wanted is certified
    #[arg(long)]
    pub all: bool,
    #[command(flatten)]
    pub inputs: Inputs,
}

#[derive(Args)]
pub(super) struct Explain {
    /// Abridge nothing
    #[arg(long, alias = "all")]
    pub full: bool,
    /// Let the variables of every wanted range over finite values, as those of a theorem do
    #[arg(long)]
    pub induction: bool,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub inputs: Inputs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum PictureFormat {
    Dot,
    Svg,
}

#[derive(Args)]
pub(super) struct Graph {
    /// [default: svg if the output ends in .svg, else dot]
    #[arg(long)]
    pub format: Option<PictureFormat>,
    /// Write to a file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Draw at most this many classes, those nearest to the wanteds
    #[arg(long, value_name = "N", default_value_t = 80)]
    pub max_classes: usize,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub inputs: Inputs,
}

#[derive(Args)]
pub(super) struct Compare {
    /// A table, or a line of JSON for each problem
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// The engines to run
    #[arg(long, value_delimiter = ',', default_value = "egraph,naive,naive-literal,chr", value_parser = engine())]
    pub engines: Vec<Engine>,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub inputs: Inputs,
}

#[derive(Args)]
pub(super) struct Termination {
    /// Ask whether the equations terminate on all terms; also reads Haskell modules, packages and .ari rewrite systems
    #[arg(long)]
    pub axioms: bool,
    /// Text, or a line of JSON for each problem
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Write each engine's size after each step
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// Plot the same as SVG, for the first 24 problems
    #[arg(long, alias = "svg", value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// The limit for the runs behind --csv and --plot
    #[arg(long, value_name = "N", default_value_t = 2000)]
    pub growth_nodes: usize,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub inputs: Inputs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Target {
    Smtlib,
    Haskell,
}

#[derive(Args)]
pub(super) struct Export {
    /// The language to write
    #[arg(long)]
    pub to: Target,
    /// Write to a file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub inputs: Inputs,
}

fn engine() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(Engine::ALL.map(Engine::name)).map(|name| {
        Engine::ALL.into_iter().find(|engine| engine.name() == name).unwrap_or_default()
    })
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or("expected a positive number of seconds, such as 0.5")
}

fn version(text: &str) -> Result<[u32; 3], &'static str> {
    match text.split('.').map(str::parse).collect::<Result<Vec<u32>, _>>().as_deref() {
        Ok(&[major, minor]) => Ok([major, minor, 1]),
        Ok(&[major, minor, patch]) => Ok([major, minor, patch]),
        _ => Err("expected a version such as 9.0.2"),
    }
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    numbers
        .filter(|&(index, count)| count > 0 && index <= count)
        .ok_or("expected I/N with I no larger than N, such as 2/8")
}
