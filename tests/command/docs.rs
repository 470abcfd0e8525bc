//! Runs the `console` blocks of the manual. `[..]` in the expected output stands for any text on its
//! line. A block with a `title` is a file of that name for the commands after it. A picture that a
//! command draws must be the one of its name in `docs/img`.

use std::path::Path;

use crate::Sandbox;

fn matches(expected: &str, found: &str) -> bool {
    match expected.split_once("[..]") {
        None => expected == found,
        Some((start, rest)) => found.strip_prefix(start).is_some_and(|tail| {
            (0..=tail.len()).any(|at| tail.get(at..).is_some_and(|end| matches(rest, end)))
        }),
    }
}

#[test]
fn the_manual_shows_what_the_command_prints() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = |folder: &str| {
        std::fs::read_dir(root.join(folder))
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.is_file())
    };
    let (mut commands, mut pictures) = (0, 0);
    for page in files("docs").chain([root.join("README.md")]) {
        let (text, sandbox) = (std::fs::read_to_string(&page).unwrap(), Sandbox::new::<&str>(&[]));
        files("examples").for_each(|path| {
            sandbox.write(
                &format!("examples/{}", path.file_name().unwrap().display()),
                std::fs::read(&path).unwrap(),
            )
        });
        for (language, block) in
            text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
        {
            if let Some(name) = language.strip_prefix("haskell title=") {
                sandbox.write(name, block);
            }
            if language != "console" {
                continue;
            }
            for example in format!("\n{block}").split("\n$ famsat ").skip(1) {
                let (arguments, expected) = example.split_once('\n').unwrap_or((example, ""));
                let ran = sandbox.run(arguments);
                let found = ran.stderr + &ran.stdout;
                let agree = expected.lines().count() == found.lines().count()
                    && expected
                        .lines()
                        .zip(found.lines())
                        .all(|(expected, found)| matches(expected, found));
                assert!(agree, "{}: famsat {arguments} prints:\n{found}", page.display());
                commands += 1;
            }
        }
        for entry in std::fs::read_dir(sandbox.0.path()).unwrap() {
            let name = entry.unwrap().file_name().into_string().unwrap();
            if name.ends_with(".svg") {
                let shown = std::fs::read_to_string(root.join("docs/img").join(&name)).unwrap();
                assert!(sandbox.read(&name) == shown, "docs/img/{name} is out of date");
                pictures += 1;
            }
        }
    }
    assert!(commands >= 15 && pictures >= 3);
}
