//! Random safe programs that use proved equalities and cast dictionaries under pattern matches, in
//! live and in dead branches. Evidence that strays from its match makes `-O2` differ from `-O0`.
//!
//! `FAMSAT_PROGRAMS` says how many to try.

use std::process::Command;

use fastrand::Rng;

use crate::{Project, run, succeed};

/// Pairs of constraints that together force `n = a`, by reasoning that GHC lacks.
const FACTS: [(&str, &str); 9] = [
    ("n <= a", "a <= n"),
    ("(n <=? a) ~ 'True", "(a + 1) <= (1 + n)"),
    ("(n + n) ~ (a + a)", "()"),
    ("(3 * n + 1) ~ (1 + n + 2 * a)", "()"),
    ("Twice n ~ (a * 2)", "()"),
    ("(n + 2) ~ Spare n", "Spare n ~ (2 + a)"),
    ("(2 * n) <= (2 * a + 1)", "(3 * a) <= (3 * n + 2)"),
    ("Div (2 * n + 1) 2 ~ a", "()"),
    ("(2 ^ (n + 1)) ~ (2 * 2 ^ a)", "()"),
];

/// A type, and how a value of it is taken apart. No two have the same layout in memory.
#[derive(Clone, Copy)]
struct Payload {
    name: &'static str,
    value: &'static str,
    /// A case alternative that gives a `String`.
    alternative: &'static str,
}

const PAYLOADS: [Payload; 5] = [
    Payload { name: "Int", value: "12345", alternative: "x -> show (i + x)" },
    Payload {
        name: "Double",
        value: "0.5",
        alternative: "x -> show (fromIntegral i * x :: Double)",
    },
    Payload { name: "Pair", value: "Pair [7] [8]", alternative: "Pair x y -> show (i : x ++ y)" },
    Payload {
        name: "(String, String)",
        value: "(\"<\", \">\")",
        alternative: "(x, y) -> x ++ show i ++ y",
    },
    Payload {
        name: "(Int, Int, [Int])",
        value: "(1, 2, [3])",
        alternative: "(x, y, z) -> show (i : x : y : z)",
    },
];

fn pick<T: Copy>(random: &mut Rng, items: &[T]) -> T {
    items[random.usize(..items.len())]
}

fn pragma(random: &mut Rng, name: &str) -> String {
    match pick(random, &["INLINE", "INLINE", "NOINLINE", "INLINABLE", ""]) {
        "" => String::new(),
        word => format!("{{-# {word} {name} #-}}"),
    }
}

/// One way to bring the facts into scope.
struct Witness {
    /// Declares `Tag a n`, with the constructor `Other`, which says nothing.
    declaration: String,
    /// Both builds and matches the tag that holds the facts.
    pattern: &'static str,
}

fn witness(random: &mut Rng) -> Witness {
    let (first, second) = pick(random, &FACTS);
    let (constructor, pattern) = match random.usize(..4) {
        0 => (format!("({first}, {second}) => Tag a n"), "Same"),
        1 => (format!("Dict ({first}) -> Dict ({second}) -> Tag a n"), "(Same Dict Dict)"),
        2 => (format!("({first}) => !(Dict ({second})) -> Tag a n"), "(Same Dict)"),
        _ => ("Both a n => Tag a n".to_owned(), "Same"),
    };
    let declaration = format!(
        "class ({first}, {second}) => Both (a :: Nat) (n :: Nat)
instance ({first}, {second}) => Both a n
data Tag (a :: Nat) (n :: Nat) where {{ Same :: {constructor}; Other :: Tag a n }}"
    );
    Witness { declaration, pattern }
}

/// A `String` that needs `n = a`, and whether `a` must be a numeral for it to be well typed.
fn branch(random: &mut Rng, payload: Payload) -> (String, bool) {
    let alternative = payload.alternative;
    match random.usize(..7) {
        0 | 1 => (format!("case cell of {alternative}"), true),
        2 => (format!("case coerce hidden of Plain p -> case p @() of {alternative}"), true),
        3 => ("case Refl :: n :~: A of Refl -> show (size @n i)".to_owned(), true),
        4 => ("case Refl :: n :~: A of Refl -> concat (render @n [cell])".to_owned(), true),
        5 => ("show (size @n i)".to_owned(), false),
        _ => ("concat (render @n [cell, cell])".to_owned(), false),
    }
}

/// A function that takes the branch for each tag that holds the facts.
fn user(random: &mut Rng, name: &str, pattern: &str, number: usize, payload: Payload) -> String {
    let (body, needs_numeral) = branch(random, payload);
    let (quantifier, index) = if needs_numeral {
        ("forall n.", number.to_string())
    } else {
        ("forall a n. (KnownNat a, Shown a) =>", "a".to_owned())
    };
    let traversal = pick(
        random,
        &[
            "map step rows",
            "foldr (\\row rest -> step row : rest) [] rows",
            "[step row | row <- rows]",
            "let { go [] = []; go (row : rest) = step row : go rest } in go rows",
        ],
    );
    let body = body.replace(":~: A", &format!(":~: {index}"));
    let pragma = pragma(random, name);
    format!(
        "{name} :: {quantifier} Box n -> [(Tag {index} n, Int)] -> [String]
{name} (Box cell hidden) rows = {traversal}
 where
  step :: (Tag {index} n, Int) -> String
  step ({pattern}, i) = {body}
  step (Other, i) = show i
{pragma}
"
    )
}

/// The module `Pseed`. The facts hold at the index `live`, and cannot at `dead`.
fn program(seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let live = random.usize(..6);
    let dead = (live + random.usize(1..6)) % 6;
    let mut payloads = PAYLOADS;
    random.shuffle(&mut payloads);
    let [held, other, ..] = payloads;
    let Witness { declaration, pattern } = witness(random);
    let mut text = format!(
        "module P{seed} where
import Common
type family Cell (n :: Nat) where {{ Cell {live} = {}; Cell n = {} }}
newtype Hidden n = Hidden (forall (t :: Type). Cell n)
newtype Plain = Plain (forall (t :: Type). {})
data Box n = Box !(Cell n) !(Hidden n)
{declaration}
class Shown (n :: Nat) where {{ shown :: Cell n -> String; width :: Int }}
render :: forall n. Shown n => [Cell n] -> [String]
render [] = []
render (c : cs) = shown @n c : show (width @n) : render @n cs
size :: forall n. KnownNat n => Int -> Integer
size 0 = natVal (Proxy @n)
size steps = size @n (steps - 1)
",
        held.name, other.name, held.name
    );
    let mut calls = Vec::new();
    for (index, Payload { value, alternative, .. }) in [(live, held), (dead, other)] {
        text += &format!(
            "instance Shown {index} where {{ shown c = let i = 0 :: Int in case c of {{ {alternative} }}; width = {index} }}\n"
        );
        calls.push(format!("render @{index} [{value}]"));
        calls.push(format!("[show (size @{index} 3)]"));
    }
    for function in 0..random.usize(1..4) {
        let name = format!("use{function}");
        text += &user(random, &name, pattern, live, held);
        for (index, payload, tag) in [(live, held, pattern), (dead, other, "Other")] {
            // The optimiser sees the indices here, but not which tags will come.
            let caller = format!("{name}At{index}");
            let value = payload.value;
            text += &format!(
                "{caller} :: [(Tag {live} {index}, Int)] -> [String]
{caller} = {name} (Box ({value}) (Hidden ({value})))
{{-# NOINLINE {caller} #-}}
"
            );
            calls.push(format!("{caller} [(Other, 1), ({tag}, 2), (Other, 3), ({tag}, 4)]"));
        }
    }
    random.shuffle(&mut calls);
    text + &format!("results :: [[String]]\nresults = [{}]\n", calls.join(", "))
}

/// A collection between two results follows the pointers that a stray cast has made.
const COMMON: &str = "\
module Common (module Common, module Export) where
import Data.Coerce as Export (coerce)
import Data.Kind as Export (Type)
import Data.Proxy as Export
import Data.Type.Equality as Export
import GHC.TypeLits as Export
import System.Mem (performGC)
data Pair = Pair [Int] [Int]
data Dict c = c => Dict
type family Twice n :: Nat where Twice n = n + n
type family Spare (n :: Nat) :: Nat
type instance Spare n = n + 2
report :: [[String]] -> IO ()
report = mapM_ (\\rows -> print (take 1 rows) >> performGC >> print rows)
";

const FLAGS: &str = "-v0 -w -dcore-lint -fplugin=Famsat -XHaskell2010 -XAllowAmbiguousTypes \
-XConstraintKinds -XDataKinds -XFlexibleContexts -XFlexibleInstances -XGADTs \
-XMultiParamTypeClasses -XNoStarIsType -XRankNTypes -XScopedTypeVariables -XTypeApplications \
-XTypeFamilies -XTypeOperators -XUndecidableInstances -XUndecidableSuperClasses";

/// One executable holds all the programs, and runs the one that its argument names.
fn dispatcher(count: u64) -> String {
    let imports: String = (0..count).map(|seed| format!("import qualified P{seed}\n")).collect();
    let programs: Vec<String> = (0..count).map(|seed| format!("P{seed}.results")).collect();
    format!(
        "import Common\nimport System.Environment\n{imports}\
         main = getArgs >>= \\[seed] -> report ([{}] !! read seed)\n",
        programs.join(", ")
    )
}

#[test]
fn optimised_programs_print_what_unoptimised_ones_do() {
    let count: u64 = std::env::var("FAMSAT_PROGRAMS").map_or(20, |text| text.parse().unwrap());
    let project = Project::new(&[("Common.hs", COMMON), ("Main.hs", &dispatcher(count))]);
    for seed in 0..count {
        std::fs::write(project.path(&format!("P{seed}.hs")), program(seed)).unwrap();
    }
    for level in ["O0", "O2"] {
        succeed(
            &mut project.ghc(&format!("{FLAGS} -{level} -outputdir {level}.d -o {level} Main")),
        );
    }
    let execute = |level: &str, seed: u64| {
        run(Command::new("timeout").arg("10").arg(project.path(level)).arg(seed.to_string()))
    };
    let differs = |&seed: &u64| {
        let (succeeded, plain) = execute("O0", seed);
        assert!(succeeded && plain.lines().count() >= 12, "{}\n{plain}", program(seed));
        execute("O2", seed) != (true, plain)
    };
    let wrong: Vec<u64> = (0..count).filter(differs).collect();
    assert!(wrong.is_empty(), "{} differ: {wrong:?}\n{}", wrong.len(), program(wrong[0]));
}
