//! Seeded modules that make awkward use of CPP. GHC rejects some of them.

use fastrand::Rng;

/// Every name that a type may hold, whether or not its macro is expanded.
pub const TYPES: &str = "{-# LANGUAGE DataKinds, PolyKinds, TypeFamilies #-}
module Types where
import GHC.TypeLits
type family F (n :: Nat)
data S (s :: Symbol)
data P a\ndata Q a\ndata Cat a\ndata Str a\ndata A\ndata C'\ndata X'\ndata Y'\ndata YY'\ndata B\ndata C\ndata X\ndata Y
data XX\ndata XY\ndata YX\ndata YY\n";

/// Its instances are of `F 0` and so on, below this.
pub const INSTANCES: usize = 8;

pub struct Source {
    pub is_literate: bool,
    pub module: String,
    pub header: String,
}

struct Generator {
    rng: Rng,
    instances: usize,
    header: String,
}

/// The module includes its header by this name.
pub fn source(seed: u64, header: &str) -> Source {
    let mut generator =
        Generator { rng: Rng::with_seed(seed), instances: 0, header: header.into() };
    let mut module =
        generator.pick(&["", "", "", "#!/usr/bin/env runghc\n", "{- c -}\n"]).to_owned();
    module.push_str(generator.pick(&[
        "{-# LANGUAGE CPP #-}\n",
        "{-# language DataKinds,\n  CPP #-}\n",
        "{-# OPTIONS_GHC -cpp -DV=2 #-}\n",
        "{-# OPTIONS_GHC -XCPP -DA=X -optP-DW -DV -UV #-}\n",
        "{-# LANGUAGE CPP #-}\n{-# OPTIONS_GHC \"-DB=[ Y ]\" -optP -DV=010 #-}\n",
    ]));
    module.push_str("module M where\nimport Types\n");
    module.push_str("#define Cat(a,b) a/**/b\n#define INSTANCE(n, t) type instance F n = t\n");
    for _ in 0..4 {
        module.push_str(&generator.definition());
    }
    module.push_str(&generator.block(12, 2));
    let guard = generator.pick(&["#ifndef H\n#define H\n", "#pragma once\n#if 1\n", "#if !V\n"]);
    let header = format!("{guard}{}{}#endif\n", generator.definition(), generator.definition());
    let is_literate = generator.rng.u8(..8) == 0;
    if is_literate {
        module = format!("F 0 = A\n#define C Y\n \\begin{{code}} \n{module}\\end{{code}} F\n");
    }
    for _ in 0..generator.rng.usize(..3) {
        module = generator.continue_a_line(&module);
    }
    if generator.rng.u8(..10) == 0 {
        module = module.replace('\n', "\r\n");
    }
    Source { is_literate, module, header }
}

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    /// Breaks a line after the module's header anywhere, even within a word.
    fn continue_a_line(&mut self, text: &str) -> String {
        let start = text.find("import Types\n").unwrap() + 13;
        let end = text.find("\\end{code}").unwrap_or(text.len()) - 1;
        let (before, after) = text.split_at(self.rng.usize(start..end));
        format!("{before}{}{after}", self.pick(&["\\\n", "\\\n", "\\ \n", "\\\t \n"]))
    }

    fn gap(&mut self) -> &'static str {
        self.pick(&[" ", " ", " ", " ", "  ", "\t", " /* ' */ ", " /* a\n#endif */ "])
    }

    fn hash(&mut self) -> &'static str {
        self.pick(&["#", "#", "#", "#", "# ", "#\t", "#/**/"])
    }

    /// A type over these names.
    fn kinded(&mut self, names: &[&'static str], depth: usize) -> String {
        let gap = self.gap();
        match self.rng.u8(..if depth == 0 { 4 } else { 11 }) {
            0..=3 => self.pick(names).to_owned(),
            4 => format!("[{}]", self.kinded(names, depth - 1)),
            5 | 6 => {
                format!(
                    "({},{gap}{})",
                    self.kinded(names, depth - 1),
                    self.kinded(names, depth - 1)
                )
            }
            7 => format!("(P{gap}({}))", self.kinded(names, depth - 1)),
            8 => format!("(Q({},{gap}{}))", self.kinded(names, depth - 1), self.pick(names)),
            9 => format!("(Cat({},{}))", self.pick(&["X", "Y"]), self.pick(&["X", "Y"])),
            _ => self
                .pick(&["(S \"A /* B */\")", "(S \"\\\"A'\")", "(Str(X))", "(Y', B, Y')"])
                .to_owned(),
        }
    }

    fn definition(&mut self) -> String {
        let (hash, gap) = (self.hash(), self.gap());
        let rest = match self.rng.u8(..12) {
            0 => format!("undef{gap}{}", self.pick(&["A", "B", "P", "V", "W /* gone */", "XY"])),
            1 => format!("define{gap}A {}", self.kinded(&["B", "C", "X"], 1)),
            2 => format!("define B{gap}{}", self.kinded(&["C", "Y"], 1)),
            3 => {
                format!("define {} {}", self.pick(&["C", "XY"]), self.pick(&["X", "Y/**/Y", "Y"]))
            }
            4 => format!(
                "define P({gap}x){gap}{}",
                self.pick(&["[x]", "(x, x)", "(x, S \"x\")", "X"])
            ),
            5 => format!(
                "define Q(x,{gap}A) {}",
                self.pick(&["(A, x)", "P(x)", "(Y', x, C, Y')", "[A] /* x */"])
            ),
            6 => "define Str(a) S \"a\"".to_owned(),
            7 => format!("define MAX(a,b) {}", self.pick(&["((a)>(b)?(a):(b))", "a > b ? a : b"])),
            8 | 9 => format!("define W{gap}{}", self.expression(&["V", "U"], 1)),
            _ => format!("define V{gap}{}", self.expression(&["U"], 1)),
        };
        format!("{hash}{rest}\n")
    }

    fn expression(&mut self, names: &[&'static str], depth: usize) -> String {
        const LITERALS: [&str; 18] = [
            "0",
            "0",
            "1",
            "1",
            "2",
            "7",
            "010",
            "0x1F",
            "0b11",
            "3u",
            "1L",
            "64",
            "'a'",
            "'\\n'",
            "'\\x41'",
            "0xFFFFFFFFFFFFFFFF",
            "9223372036854775807",
            "18446744073709551615ULL",
        ];
        const OPERATORS: [&str; 22] = [
            "||", "||", "&&", "&&", "|", "^", "&", "==", "==", "!=", "<", ">", "<=", ">=", "<<",
            ">>", "+", "-", "-", "*", "/ 3 +", "% 5 *",
        ];
        const TESTS: [&str; 14] = [
            "defined A",
            "defined(P)",
            "defined ( V )",
            "defined W",
            "defined(linux_HOST_OS)",
            "defined mingw32_HOST_OS",
            "defined(MIN_VERSION_text)",
            "defined(VERSION_base)",
            "__GLASGOW_HASKELL__ >= 902",
            "__GLASGOW_HASKELL_PATCHLEVEL1__",
            "__GLASGOW_HASKELL_TH__",
            "MIN_VERSION_base(4,15,2)",
            "MIN_VERSION_containers(0, 6, 4)",
            "MIN_VERSION_GLASGOW_HASKELL(9,0,2,1)",
        ];
        let choice = self.rng.u8(..if depth == 0 { 5 } else { 16 });
        let mut inner =
            || if depth > 0 { self.expression(names, depth - 1) } else { String::new() };
        let [a, b, c] = [inner(), inner(), inner()];
        let gap = self.gap();
        match choice {
            0..=2 => self.pick(&LITERALS).to_owned(),
            3 => self.pick(names).to_owned(),
            4 => self.pick(&TESTS).to_owned(),
            5 | 6 => format!("{} {a}", self.pick(&["!", "-", "~", "+"])),
            7 => format!("({a})"),
            8 => format!("{a} ? {b} :{gap}{c}"),
            9 if depth > 1 => format!("({a}, {b})"),
            _ => format!("{a}{gap}{} {b}", self.pick(&OPERATORS)),
        }
    }

    fn condition(&mut self) -> String {
        let condition = self.expression(&["V", "W", "U"], 3);
        match self.rng.u8(..12) {
            0 => format!("defined(MAX) && 1 || {condition}"),
            1..=3 => format!("({condition}) {}", self.pick(&["< 0", "& 1", "> 2", "% 3"])),
            _ => condition,
        }
    }

    fn conditional(&mut self, depth: usize) -> String {
        let opening = match self.rng.u8(..8) {
            0 => format!("ifdef{}{}", self.gap(), self.pick(&["A", "P", "V", "H", "U"])),
            1 => format!("ifndef {}{}", self.pick(&["B", "W", "__GLASGOW_HASKELL__"]), self.gap()),
            2 => format!(
                "ifdef MAX\n#if MAX({}, 2) == 2\n#undef A\n#endif",
                self.expression(&["V"], 1)
            ),
            _ => format!("if{}{}", self.gap(), self.condition()),
        };
        let mut text = format!("{}{opening}\n{}", self.hash(), self.block(2, depth));
        if self.rng.u8(..3) == 0 {
            text += &format!("{}elif {}\n{}", self.hash(), self.condition(), self.block(2, depth));
        }
        if self.rng.bool() {
            text += &format!("{}else{}\n{}", self.hash(), self.gap(), self.block(2, depth));
        }
        format!("{text}{}endif{}\n", self.hash(), self.pick(&["", " /* V */", " // V"]))
    }

    fn instance(&mut self) -> String {
        let (number, right) = (self.instances, self.kinded(&["A", "B", "C", "X"], 2));
        self.instances += 1;
        match self.rng.u8(..8) {
            0 => format!("INSTANCE({number},{right})\n"),
            1 => format!("INSTANCE\n({number},\n{right}\n)\n"),
            2 => format!("type instance F {number} =\n  {right} -- isn't /* P\n"),
            3 => format!("type/**/ inst/* */ance F {number} = {right}\n"),
            4 => format!("type instance F {number} = ({right}, C', A, P(B))\n"),
            _ => format!("type instance F {number} = {right}\n"),
        }
    }

    fn block(&mut self, length: usize, depth: usize) -> String {
        let mut text = String::new();
        for _ in 0..length {
            text += &match self.rng.u8(..16) {
                0..=6 if self.instances < INSTANCES => self.instance(),
                0..=9 if depth > 0 => self.conditional(depth - 1),
                10 | 11 => self.definition(),
                12 => format!("#include \"{}\"\n", self.header),
                13 if self.instances < INSTANCES => {
                    let open =
                        self.pick(&["-- a/*b\n", "-- c:\\\n", "-- it's /*\n", "-- \"/*\"\n"]);
                    format!("{open}{}-- */\n", self.instance())
                }
                _ => self
                    .pick(&[
                        "\n",
                        "#\n",
                        "# 7 \"M.y\"\n",
                        "#line 90\n",
                        "#pragma other\n",
                        "-- P\n\n",
                        "#warning don't\n",
                        "#if 0\n#error no\n#bad ' /*\n#endif\n",
                    ])
                    .to_owned(),
            };
        }
        text
    }
}
