//! Seeded package files in awkward styles. Cabal rejects some of them.

use fastrand::Rng;

enum Element {
    Field(&'static str, Vec<String>),
    Section(String, Vec<Element>),
}

struct Generator {
    rng: Rng,
    commons: usize,
}

/// Its library exposes `M` and `N` from some of `s1`, `s2` and `s3`, and may define the macros `A` and `B`.
pub fn package(seed: u64) -> String {
    let mut generator = Generator { rng: Rng::with_seed(seed), commons: 0 };
    let format = generator.pick(&["3.4", "3.0", "3.0", "2.4", "2.2", "2.0", ">=1.10"]);
    let mut text = format!("cabal-version: {format}\nname: p\nversion: 1\n");
    let elements = generator.top_level();
    generator.write(&elements, 0, &mut text);
    if generator.rng.u8(..4) == 0 {
        text = generator.shift_a_line(&text);
    }
    if generator.rng.u8(..8) == 0 { text.replace('\n', "\r\n") } else { text }
}

fn field(name: &'static str, value: &str) -> Element {
    Element::Field(name, vec![value.to_owned()])
}

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn top_level(&mut self) -> Vec<Element> {
        let mut elements = Vec::new();
        for _ in 0..self.rng.usize(..3) {
            let body = self.body(1);
            elements.push(Element::Section(format!("common c{}", self.commons), body));
            self.commons += 1;
        }
        let mut library = self.body(2);
        library.extend([
            field("exposed-modules", self.pick(&["M N", "M, N", "\"M\" N"])),
            field("hs-source-dirs", self.pick(&["s1", "s1/", "\"s1\"", "s2, s1", "./s1"])),
            field("build-depends", "base, dep"),
        ]);
        let turn = self.rng.usize(..4) / 3 * 3;
        library.rotate_right(turn);
        elements.push(Element::Section(self.pick(&["library", "Library"]).into(), library));
        let mut program = self.body(1);
        program.push(field("main-is", "Main.hs"));
        let others = ["executable e", "library inner", "x-notes"];
        elements.push(Element::Section(self.pick(&others).into(), program));
        for name in ["flag fast", "Flag Old-Base"] {
            let mut fields = vec![field("description", "default: False")];
            for _ in 0..self.rng.usize(..3) {
                let name = self.pick(&["default", "Default", "manual"]);
                fields.push(field(name, self.pick(&["True", "False", "false"])));
            }
            let at = self.rng.usize(..=elements.len());
            elements.insert(at, Element::Section(name.into(), fields));
        }
        elements
    }

    fn body(&mut self, depth: usize) -> Vec<Element> {
        let mut elements = Vec::new();
        for position in 0..self.rng.usize(1..6) {
            if self.commons > 0 && self.rng.usize(..2 + 8 * position) == 0 {
                elements.push(field("import", &format!("c{}", self.rng.usize(..self.commons))));
            } else if depth > 0 && self.rng.bool() {
                let mut heads = vec![format!("if {}", self.condition(2))];
                if self.rng.u8(..4) == 0 {
                    heads.push(format!("elif {}", self.condition(1)));
                }
                if self.rng.bool() {
                    heads.push(self.pick(&["else", "Else"]).to_owned());
                }
                for head in heads {
                    elements.push(Element::Section(head, self.body(depth - 1)));
                    if self.rng.u8(..12) == 0 {
                        elements.push(self.field());
                    }
                }
            } else {
                elements.push(self.field());
            }
        }
        elements
    }

    fn field(&mut self) -> Element {
        let (name, templates): (_, &[_]) = match self.rng.u8(..16) {
            0..=4 => (
                self.pick(&["cpp-options", "CPP-Options"]),
                &["-D@=T#", "\"-D@=T#\"", "-U@", "-D @=T#", "-DC=1,-D@=T#", "\"-DC=1 -D@=T#\""],
            ),
            5..=7 => (
                "ghc-options",
                &[
                    "-D@=T#",
                    "-optP-D@=T#",
                    "-optP -U@",
                    "-U@",
                    "-optc -D@=T#",
                    "-Wall",
                    "-cpp",
                    "-XNoCPP",
                ],
            ),
            8..=10 => ("default-extensions", &["CPP", "CPP", "CPP", "CPP", "DataKinds", "NoCPP"]),
            11 => ("hs-source-dirs", &["s2", "s3"]),
            12 | 13 => return field("build-depends", &format!("dep {}", self.range(2, true))),
            _ => (
                self.pick(&["cc-options", "ghcjs-options", "x-cpp-options", "cpp-option"]),
                &["-D@=T#", "else", "if"],
            ),
        };
        let word = |_| {
            let number = self.rng.u8(1..4).to_string();
            self.pick(templates).replace('@', self.pick(&["A", "B"])).replace('#', &number)
        };
        let count = if name == "default-extensions" { 1 } else { 2 };
        Element::Field(name, (0..count).map(word).collect())
    }

    fn condition(&mut self, depth: usize) -> String {
        let gap = self.pick(&[" ", " ", "  ", "\t"]);
        match self.rng.u8(..if depth == 0 { 6 } else { 10 }) {
            0 => format!("flag({})", self.pick(&["fast", "FAST", "old-base", " Old-Base "])),
            1 => format!("os({})", self.pick(&["linux", "Linux", "windows", "darwin", "nonesuch"])),
            2 => self
                .pick(&[
                    "arch(x86_64)",
                    "arch(amd64)",
                    "arch (i386)",
                    "true",
                    "False",
                    "impl(ghcjs)",
                ])
                .to_owned(),
            3..=5 => format!("impl({} {})", self.pick(&["ghc", "GHC"]), self.range(1, false)),
            6 => format!("!({})", self.condition(depth - 1)),
            7 => format!("! {}", self.condition(0)),
            8 => format!("{}{gap}&& {}", self.condition(depth - 1), self.condition(depth - 1)),
            _ => format!("{}{gap}|| {}", self.condition(depth - 1), self.condition(depth - 1)),
        }
    }

    fn version(&mut self, is_dependency: bool) -> &'static str {
        match is_dependency {
            true => self.pick(&["1", "2", "2.0", "2.1", "2.1.0", "2.1.1", "2.0.3", "2.2", "3"]),
            false => self
                .pick(&["9", "9.0", "9.0.2", "9.0.2.0", "8.10", "9.2", "9.10", "9.10.3", "9.4.8"]),
        }
    }

    fn range(&mut self, depth: usize, is_dependency: bool) -> String {
        let (gap, version) = (self.pick(&["", " "]), self.version(is_dependency));
        let mut inner = || self.range(depth.saturating_sub(1), is_dependency);
        let (left, right) = if depth > 0 { (inner(), inner()) } else { Default::default() };
        match self.rng.u8(..if depth == 0 { 25 } else { 40 }) {
            0 if is_dependency => format!("{} {{ {version}, 2.2 }}", self.pick(&["==", "^>="])),
            0..=4 => format!("=={gap}{version}.*"),
            5..=24 => format!("{}{gap}{version}", self.pick(&["==", ">=", ">", "<", "<=", "^>="])),
            25..=29 => format!("{left} && {right}"),
            30..=36 => format!("{left} || {right}"),
            _ => format!("({left} || {right})"),
        }
    }

    fn write(&mut self, elements: &[Element], indentation: usize, text: &mut String) {
        let margin = " ".repeat(indentation);
        for element in elements {
            text.push_str(self.pick(&[
                "",
                "",
                "",
                "",
                "\n",
                "-- if true\n",
                "   -- a: {\n",
                " \t\n",
            ]));
            match element {
                Element::Field(name, words) => {
                    let gaps = [" ", " ", "\n@ ", "\n-- c\n@   ", "\n\n@ "];
                    let gap = self.pick(&gaps).replace('@', &margin);
                    let (colon, value) = (self.pick(&[":", ":", " :"]), words.join(&gap));
                    if self.rng.u8(..10) == 0 && !value.contains('{') {
                        text.push_str(&format!("{margin}{name}{colon} {{{gap}{value} }}\n"));
                    } else {
                        text.push_str(&format!("{margin}{name}{colon}{gap}{value}\n"));
                    }
                }
                Element::Section(head, body) => self.write_section(head, body, &margin, text),
            }
        }
    }

    fn write_section(&mut self, head: &str, body: &[Element], margin: &str, text: &mut String) {
        if text.ends_with("}\n") && head.starts_with("el") && self.rng.bool() {
            text.pop();
            text.push_str(&format!(" {head}"));
        } else {
            text.push_str(&format!("{margin}{head}"));
        }
        let inner = margin.len() + self.rng.usize(1..5);
        match (self.rng.u8(..8), body) {
            (0..=3, [Element::Field(name, words)]) if !words[0].contains('{') => {
                text.push_str(&format!(" {{ {name}: {} }}\n", words.join(" ")))
            }
            (0 | 1, _) => {
                text.push_str(self.pick(&[" {\n", "\n{\n", " { -- }\n"]));
                let indentation = self.rng.usize(..=inner);
                self.write(body, indentation, text);
                text.push_str(&format!("{margin}}}\n"));
            }
            _ => {
                text.push_str(self.pick(&["\n", "\n", " -- && false\n", "  \n"]));
                self.write(body, inner, text);
            }
        }
    }

    /// A change of indentation moves a line into another section, or into the value above it.
    fn shift_a_line(&mut self, text: &str) -> String {
        let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
        let at = self.rng.usize(3..lines.len());
        let margin = self.pick(&["", " ", "  ", "   ", "\t", "      "]);
        lines[at] = format!("{margin}{}", lines[at].trim_start());
        lines.join("\n")
    }
}
