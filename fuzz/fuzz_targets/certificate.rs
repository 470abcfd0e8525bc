//! No certificate crashes the checker, or proves one of these wanteds, none of which follows.
#![no_main]

use std::sync::LazyLock;

use famsat::evidence::Certificate;
use famsat::{Problem, Theory};

const SAMPLE: &str = include_str!("../../tests/compatibility/sample.eqs");
const NUMBERS: &str = include_str!("../../tests/compatibility/numbers.eqs");
const THEOREMS: &str = include_str!("../../tests/compatibility/theorems.eqs");

/// Each is a near miss of a stored problem, whose certificate seeds the search.
const STATEMENTS: [(&str, &str); 7] = [
    (
        SAMPLE,
        "lemma x + y = y + x
        local S Int = Int, m a = Maybe b, 2 + k = 6, Tag p = Int
        wanted S [Int] = [Bool], Same a c = False, k = 3, (?x, ?x) = (Int, Bool), a = c",
    ),
    (
        NUMBERS,
        "given 1 <= n, a <= b, b <= a, c <= d
        wanted (n - 2) + 2 = n, a = c, a * d <= b * c, Max x y = Min y x, Div (2 * x + 2) 2 = x
        wanted IsZero a = False",
    ),
    (
        NUMBERS,
        "wanted If (a <=? b) b a = If (b <=? a) b a
        wanted If (a <=? b) (If (b <=? a) Int Bool) Bool = Bool, a <= b, True = False",
    ),
    (
        NUMBERS,
        "given All Show [a, b], AppendSymbol \"a\" s ~ \"ab\"
        wanted All Show [b, c], s = \"a\"",
    ),
    (NUMBERS, "given 2 * a ~ 2 * b + 2\nwanted a = b"),
    (
        THEOREMS,
        "theorem Plus n n = n\ntheorem Plus m n = Plus n n\ntheorem Elem x xs = False\nwanted Plus a Z = Z",
    ),
    (
        THEOREMS,
        "theorem forall (n :: Peano). Z = n\ntheorem Elem x (y : xs) = True => Elem x xs = True",
    ),
];

static PROBLEMS: LazyLock<[Problem; 7]> = LazyLock::new(|| {
    STATEMENTS.map(|(file, statements)| {
        let theory = Theory::parse(&file[..file.find("\nproblem").unwrap()]).unwrap();
        theory.parse_problem(statements).unwrap()
    })
});

libfuzzer_sys::fuzz_target!(|line: &str| {
    let Ok(certificate) = Certificate::from_json(line) else { return };
    for covered in PROBLEMS.iter().filter_map(|problem| certificate.verify(problem).ok()) {
        assert!(!covered.contains(&true));
    }
});
