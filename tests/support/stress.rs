//! Problems that are easy to solve in quadratic time by mistake. Their cost should follow their size.

use famsat::Verdict::{self, Proved, Refuted, Stuck};

pub struct Stress {
    pub name: &'static str,
    /// That of every wanted.
    pub verdict: Verdict,
    /// The size at which the benchmark runs it.
    pub size: usize,
    /// `LIST(a)` stands for `a0, a1, ...`. A line with `#` is repeated, with `#` counting and `$` one ahead.
    template: &'static str,
}

const fn stress(name: &'static str, verdict: Verdict, template: &'static str) -> Stress {
    Stress { name, verdict, size: 20_000, template }
}

pub const STRESSES: [Stress; 19] = [
    stress(
        "unknowns under a family",
        Proved,
        "type family G a
type family E a where E [x] = x
local G a# = b#
wanted (?x, E ?x) = ([a#], a#)",
    ),
    stress(
        "unknowns that stay unknown",
        Stuck,
        "type family G a
local G a# = a$
wanted G ?x = a#",
    ),
    Stress {
        size: 200,
        ..stress(
            "unknowns beside a loop",
            Proved,
            "type family F a where F [x] = (F [[x]], F [Maybe x])
local a = [F a]
wanted [?x] = [?y#]",
        )
    },
    stress(
        "unknowns bound to one long list",
        Proved,
        "local big = '[LIST(a)]
wanted ?x# = big",
    ),
    stress(
        "stuck against one long list",
        Stuck,
        "local big = '[LIST(a)]
wanted x# = big",
    ),
    stress(
        "stuck against one wide tuple",
        Stuck,
        "local big = (LIST(a))
wanted [x#] = [big]",
    ),
    stress(
        "elements of one long list",
        Refuted,
        "local big = '[LIST(a)]
wanted a# = big",
    ),
    stress(
        "two computed lists compared",
        Stuck,
        "import std.bool
import std.list
wanted (Map Maybe '[LIST(a)] == Map Maybe '[LIST(b)]) = True",
    ),
    stress(
        "two nearly equal lists compared",
        Stuck,
        "import std.bool
import std.list
wanted ('[LIST(a)] ++ '[] == Map f '[LIST(a)]) = True",
    ),
    stress(
        "lists that differ at the end",
        Proved,
        "import std.bool
import std.list
wanted (('[LIST(a)] ++ '[Int]) == ('[LIST(b)] ++ '[Bool])) = False",
    ),
    stress(
        "a wide non-linear pattern",
        Stuck,
        "import std.list
type family F a where { F '[SAME(a)] = Yes; F b = No }
wanted F (Map Maybe '[LIST(a)]) = Yes",
    ),
    stress(
        "a catch-all after many equations",
        Proved,
        "type family F a where
  F C# = #
  F a = Other
wanted F D# = Other",
    ),
    stress(
        "many equations that might match",
        Stuck,
        "type family F a where
  F C# = #
  F a = Other
wanted F x# = Other",
    ),
    stress(
        "a chain of lemmas",
        Proved,
        "type family F0 a
type family F$ a
lemma F# x = F$ x
wanted F0 a = FSIZE a",
    ),
    stress(
        "a chain of nested lemmas",
        Proved,
        "type family G a
type family F0 a
type family F$ a
lemma F# (G x) = F$ (G x)
wanted F0 (G a) = FSIZE (G a)",
    ),
    stress(
        "a lemma and locals in turn",
        Proved,
        "type family F a
lemma F [x] = [[x]]
local a0 = [Int]
local F a# = [a$]
wanted aSIZE = [Int]",
    ),
    stress(
        "a lemma with many near matches",
        Stuck,
        "type family G a
type family F a b c d e f
lemma F (G [a]) (G b) (G c) (G d) (G e) (G f) = Int
local G a# = t
wanted F t t t t t t = Int",
    ),
    stress(
        "a chain of preimages",
        Proved,
        "type family W a = r | r -> a
axiom W [a] = Maybe (W a)
axiom W Int = Bool
type family U a where U [a] = W a
local q0 = Bool
local W p# = Maybe q#, q$ = U p#
wanted qSIZE = Bool",
    ),
    stress(
        "hints among many families",
        Stuck,
        "type family Family# a
wanted Record# = x",
    ),
];

impl Stress {
    pub fn eqs(&self, size: usize) -> String {
        let list = |element: &dyn Fn(usize) -> String| {
            (0..size).map(element).collect::<Vec<_>>().join(", ")
        };
        let expand = |line: &str| -> String {
            if line.contains(['#', '$']) {
                let instance = |at: usize| {
                    line.replace('#', &at.to_string()).replace('$', &(at + 1).to_string())
                };
                return (0..size).map(|at| instance(at) + "\n").collect();
            }
            line.replace("LIST(a)", &list(&|at| format!("a{at}")))
                .replace("LIST(b)", &list(&|at| format!("b{at}")))
                .replace("SAME(a)", &list(&|_| "a".to_owned()))
                .replace("SIZE", &size.to_string())
                + "\n"
        };
        self.template.lines().map(expand).collect()
    }
}
