//! Follows `docs/plugin.md`: each block with a `title` is a file, and each `sh title=build` block is run.

use std::path::Path;
use std::process::Command;

use crate::{FAMSAT, Project, ROOT, succeed};

#[test]
fn the_manual_leads_to_a_project_that_runs() {
    let project = Project::new(&[]);
    std::fs::create_dir(project.path("demo")).unwrap();
    std::os::unix::fs::symlink(ROOT, project.path("famsat")).unwrap();
    let page = std::fs::read_to_string(Path::new(ROOT).join("docs/plugin.md")).unwrap();
    let mut output = String::new();
    for (label, block) in
        page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
    {
        match label.split_once(" title=") {
            Some(("sh", _)) => {
                let mut shell = Command::new("sh");
                shell.args(["-ec", block]).current_dir(project.path("demo")).env("FAMSAT", FAMSAT);
                // With a configuration that names no repository, Cabal fetches nothing.
                std::fs::write(project.path("config"), "").unwrap();
                output += &succeed(shell.env("CABAL_DIR", project.0.path()));
            }
            Some((_, name)) => std::fs::write(project.path("demo").join(name), block).unwrap(),
            None => {}
        }
    }
    assert!(output.contains("\n\"abc\"\n"), "{output}");
}
