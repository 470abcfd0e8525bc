//! What compiles with the plugin, and what must not: the modules under `modules/`.
//!
//! A line that ends in `-- marked` is one that the folder's test speaks of. Comments ask for more:
//!
//! | comment | meaning |
//! |---|---|
//! | `-- ghc: 9.4`, `-- ghc below: 9.2` | only for those compilers |
//! | `-- prints: "1\n"` | the program prints this JSON string, optimised or not |
//! | `-- says: TEXT`, `-- never says: TEXT` | what famsat adds to the errors, over both options |
//! | `-- asks: nothing` | famsat is not started |

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use crate::{FAMSAT, Project, ROOT, VERSION, error_lines, run, succeed, version};

const PLUGIN: &str = "-fplugin=Famsat";
const INDUCTION: &str = "-fplugin=Famsat -fplugin-opt=Famsat:induction";
const EQUALITIES: &str = include_str!("modules/accepted/Equalities.hs");

struct Module {
    file: String,
    text: String,
    project: Project,
}

/// Those of the folder that are for this compiler.
fn modules(folder: &str) -> Vec<Module> {
    let entries = std::fs::read_dir(Path::new(ROOT).join("tests/plugin/modules").join(folder));
    let all = entries.unwrap().map(|entry| {
        let entry = entry.unwrap();
        let file = entry.file_name().into_string().unwrap();
        let text = std::fs::read_to_string(entry.path()).unwrap();
        Module { project: Project::new(&[(&file, &text)]), file, text }
    });
    let modules: Vec<Module> = all.filter(Module::suits_compiler).collect();
    assert!(!modules.is_empty());
    modules
}

impl Module {
    fn comments(&self, key: &str) -> impl Iterator<Item = &str> {
        let prefix = format!("-- {key}: ");
        self.text.lines().filter_map(move |line| line.strip_prefix(&prefix))
    }

    fn suits_compiler(&self) -> bool {
        self.comments("ghc").all(|least| *VERSION >= version(least))
            && self.comments("ghc below").all(|end| *VERSION < version(end))
    }

    fn marked(&self) -> BTreeSet<usize> {
        let lines = (1..).zip(self.text.lines());
        lines.filter(|(_, line)| line.ends_with("-- marked")).map(|(number, _)| number).collect()
    }

    /// Any module may import an accepted one.
    fn ghc(&self, options: &str) -> Command {
        let mut command = self.project.ghc(&format!("-fforce-recomp -outputdir out {options}"));
        command.arg(format!("-i{ROOT}/tests/plugin/modules/accepted")).arg(&self.file);
        command
    }

    /// All that GHC says, with type errors as warnings.
    fn diagnose(&self, options: &str) -> String {
        succeed(&mut self.ghc(&format!("-fno-code -fdefer-type-errors {options}")))
    }

    fn compiles_and_runs(&self, options: &str) {
        let printed = self.comments("prints").next();
        let levels: &[&str] = if printed.is_some() { &["-O0", "-O", "-O2"] } else { &["-O0"] };
        for level in levels {
            let mut command = self.ghc(&format!("-dcore-lint {level} {options}"));
            if self.comments("asks").any(|what| what == "nothing") {
                command.env("FAMSAT", "./absent");
            }
            succeed(&mut command);
            if let Some(printed) = printed {
                let program = self.project.path(self.file.trim_end_matches(".hs"));
                let expected: String = serde_json::from_str(printed).unwrap();
                assert_eq!(succeed(&mut Command::new(program)), expected, "{} {level}", self.file);
            }
        }
    }

    fn is_described_by(&self, output: &str) {
        let reasons: Vec<&str> = output.lines().filter(|line| line.contains("famsat:")).collect();
        let says = |text: &str| reasons.iter().any(|reason| reason.contains(text));
        for text in self.comments("says") {
            assert!(says(text), "{} lacks {text:?}: {reasons:#?}", self.file);
        }
        for text in self.comments("never says").chain(["could not be read"]) {
            assert!(!says(text), "{} has {text:?}: {reasons:#?}", self.file);
        }
    }
}

#[test]
fn the_plugin_accepts_marked_lines_that_ghc_alone_rejects() {
    for module in modules("accepted") {
        module.compiles_and_runs(PLUGIN);
        let alone = error_lines(&module.diagnose("-XAllowAmbiguousTypes"), &module.file);
        assert!(alone.is_superset(&module.marked()), "{}: {alone:?}", module.file);
    }
}

#[test]
fn evidence_stays_under_its_givens_when_optimised() {
    modules("optimised").iter().for_each(|module| module.compiles_and_runs(PLUGIN));
}

#[test]
fn marked_laws_need_the_option_induction_and_the_error_says_so() {
    for module in modules("induction") {
        let output = module.diagnose(PLUGIN);
        assert_eq!(error_lines(&output, &module.file), module.marked(), "{}", module.file);
        assert!(output.contains("so -fplugin-opt=Famsat:induction would prove it"), "{output}");
        module.compiles_and_runs(INDUCTION);
    }
}

#[test]
fn marked_lines_are_the_only_errors_with_either_option() {
    for module in modules("rejected") {
        let outputs = [PLUGIN, INDUCTION].map(|options| module.diagnose(options));
        for output in &outputs {
            assert_eq!(error_lines(output, &module.file), module.marked(), "{output}");
        }
        module.is_described_by(&outputs.concat());
    }
}

#[test]
fn reasons_join_the_error_that_they_explain() {
    let project = Project::new(&[("Rejected.hs", include_str!("modules/rejected/Rejected.hs"))]);
    let (compiled, output) = run(&mut project.ghc("-fno-code -fplugin=Famsat Rejected.hs"));
    let error = output.split("\n\n").find(|error| error.contains("unguarded _ = Refl")).unwrap();
    assert!(!compiled && error.contains("Couldn't match type"), "{error}");
    assert!(error.contains("famsat: it fails for n = 0"), "{error}");
    assert!(error.contains("famsat: it holds if `1 <= n`"), "{error}");
}

#[test]
fn dumped_problems_can_be_checked_and_are_the_same_in_every_build() {
    let project = Project::new(&[("Main.hs", EQUALITIES)]);
    let verdicts = ["1000", "5000000"].map(|first| {
        let options = format!("-dinitial-unique={first} -fplugin-opt=Famsat:dump={first}");
        succeed(&mut project.ghc(&format!("-fno-code -fplugin=Famsat {options} Main.hs")));
        run(Command::new(FAMSAT).args(["check", "."]).current_dir(project.path(first))).1
    });
    assert!(verdicts[0].contains("proved: ") && !verdicts[0].contains("error"), "{}", verdicts[0]);
    assert_eq!(verdicts[0], verdicts[1]);
}

#[test]
fn a_kind_error_stays_a_kind_error() {
    let text = "import Data.Proxy\nimport GHC.TypeLits\nf :: forall n. Proxy n -> Proxy 3\nf _ = Proxy :: Proxy (n + 1)";
    let project = Project::new(&[("Main.hs", &format!("{text}\nmain = pure ()"))]);
    let extensions = "-XDataKinds -XPolyKinds -XScopedTypeVariables -XTypeOperators";
    let (compiled, output) =
        run(&mut project.ghc(&format!("-fno-code -fplugin=Famsat {extensions} Main.hs")));
    assert!(!compiled && output.contains("Main.hs:4:") && !output.contains("panic"), "{output}");
}
