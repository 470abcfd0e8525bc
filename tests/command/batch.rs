use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};

use crate::support::random::{Features, Random};
use crate::support::workloads::Workload;
use crate::{Sandbox, assert_has, json};

fn mixed() -> Sandbox {
    let problems: String = (0..600)
        .map(|seed| format!("problem p{seed}\n{}", Random::new(seed, Features::Everything).text()))
        .collect();
    Sandbox::new(&[
        ("a.eqs", problems + "problem faulty\nwanted ("),
        ("b.eqs", Workload::new("batch", 700).eqs()),
    ])
}

pub fn piped(sandbox: &Sandbox, arguments: &str) -> Child {
    sandbox
        .command(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

#[test]
fn output_is_the_same_for_any_number_of_jobs() {
    let sandbox = mixed();
    let run = |jobs: usize| {
        (sandbox.run(&format!("check --format json --max-nodes 1000 --evidence e.jsonl --jobs {jobs} a.eqs b.eqs")).stdout, sandbox.read("e.jsonl"))
    };
    let alone = run(1);
    assert_eq!(alone.0.lines().count(), 1301);
    assert!(alone == run(2) && alone == run(7));
}

#[test]
fn the_shards_together_equal_the_whole() {
    let sandbox = mixed();
    let run = |shard: &str| {
        sandbox
            .run(&format!("check --format json --max-nodes 1000 --shard {shard} a.eqs b.eqs"))
            .records()
    };
    let (whole, shards) = (run("1/1"), ["1/3", "2/3", "3/3"].map(run));
    assert_eq!(shards.iter().map(Vec::len).sum::<usize>(), whole.len());
    assert!(
        whole
            .iter()
            .enumerate()
            .all(|(position, record)| *record == shards[position % 3][position / 3])
    );
    assert_eq!(run("0/3"), shards[2]);
}

#[test]
fn a_tool_can_keep_one_process_open() {
    let sandbox = Sandbox::new::<&str>(&[]);
    let mut child = piped(&sandbox, "check --format json -");
    let (mut input, mut lines) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (text, answer) in [
        ("import std.list\nproblem one\nwanted Length '[a] = 1\nend\n", "proved"),
        ("problem two\nwanted a = b\nproblem three\n", "stuck"),
    ] {
        input.write_all(text.as_bytes()).unwrap();
        assert_has(&lines.next().unwrap().unwrap(), answer);
    }
    drop(input);
    assert_eq!((lines.count(), child.wait().unwrap().code()), (1, Some(1)));
}

#[test]
fn only_a_problem_may_follow_end() {
    assert_eq!(json("problem a\nwanted x = f\n  end\nend\n\n-- a remark\nproblem b\nwanted x = x\nend\nwanted y = y").verdicts(), "stuck proved error");
}

#[test]
fn a_closed_pipe_is_quiet() {
    let sandbox = Sandbox::new(&[("a.eqs", Workload::new("batch", 5000).eqs())]);
    let mut child = piped(&sandbox, "check a.eqs");
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(141), Vec::new()));
}

/// Names and round brackets: mostly a type, but at times with a token too few or too many.
fn plain_type(rng: &mut fastrand::Rng, depth: usize) -> String {
    let pick = |rng: &mut fastrand::Rng, words: &str| {
        rng.choice(words.split(' ').collect::<Vec<_>>()).unwrap().to_owned()
    };
    let (head, arguments) = match rng.u32(..if depth == 0 { 100 } else { 200 }) {
        0..4 => (pick(rng, "forall ( ) () = F G Twice 1 [a] _ ?m a.b Data.Kind.Type é \n"), 0),
        4..100 => (pick(rng, "a b a' abcdefgh abcdefghi local A Abcdefgh Abcdefghi Z Unit"), 0),
        100..160 => (pick(rng, "F F L f Twice"), 1),
        160..190 => (pick(rng, "G P"), 2),
        _ => (pick(rng, "F G H"), 3),
    };
    let whole = (0..arguments).fold(head, |so_far, _| so_far + " " + &plain_type(rng, depth - 1));
    if arguments > 0 || rng.u32(..8) == 0 { format!("({whole})") } else { whole }
}

#[test]
fn plain_equations_are_read_like_any_others() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut text = "type family F a\ntype family G a b\ntype family H a b c\ntype family Z\n\
                    type Unit = A\ntype Twice a = P a a\naxiom F (L a) = a\n"
        .to_owned();
    for number in 0..3000 {
        text += &format!("problem p{number}\n");
        for keyword in ["local", "given", "wanted"].into_iter().skip(rng.usize(..3)) {
            let [left, right] = [3, 1].map(|depth| plain_type(&mut rng, depth));
            let bare = left.strip_prefix('(').and_then(|inside| inside.strip_suffix(')'));
            let left = bare.filter(|_| rng.bool()).unwrap_or(&left);
            let end = rng.choice(["", "", "", " ", " -- note", "  b", "\n  b", ", a = a"]).unwrap();
            text += &format!("{keyword} {left} = {right}{end}\n");
        }
    }
    // A tab is a blank too, but not a plain one.
    let tabbed = ["\nlocal", "\ngiven", "\nwanted"]
        .into_iter()
        .fold(text.clone(), |text, word| text.replace(&format!("{word} "), &format!("{word}\t")));
    let [plain, full] = [text, tabbed].map(json);
    let errors = plain.verdicts().matches("error").count();
    assert!((300..2000).contains(&errors), "{errors}");
    assert_eq!(plain.stdout.lines().count(), full.stdout.lines().count());
    plain.stdout.lines().zip(full.stdout.lines()).for_each(|(plain, full)| assert_eq!(plain, full));
}
