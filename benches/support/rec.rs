//! Specifications of the Rewrite Engines Competition, written for famsat and for Maude.
//!
//! Sorts are dropped. A term is its symbols in prefix order, since some results are too deep to recurse on.

use std::collections::HashMap;
use std::path::Path;

pub type Symbols = Vec<String>;

struct Condition {
    sides: [Symbols; 2],
    is_equality: bool,
}

struct Rule {
    left: Symbols,
    right: Symbols,
    conditions: Vec<Condition>,
}

#[derive(Default)]
pub struct Specification {
    arities: HashMap<String, usize>,
    /// In the order of their declarations.
    symbols: Symbols,
    /// Every operation has an entry, and no constructor.
    rules: HashMap<String, Vec<Rule>>,
    questions: Vec<Symbols>,
}

pub fn symbols(text: &str) -> Symbols {
    let words = text.split(|c: char| !c.is_alphanumeric() && !"_'\"".contains(c));
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

fn rule(line: &str) -> Rule {
    let line = line.replace('\t', " ").replace(" and-if ", " if ");
    let mut parts = line.split(" if ");
    let (left, right) =
        parts.next().and_then(|sides| sides.split_once("->")).expect("a rule has an arrow");
    let condition = |text: &str| {
        let sides = text.split_once('=').or(text.split_once("<>")).expect("a condition compares");
        Condition { sides: [sides.0, sides.1].map(symbols), is_equality: text.contains('=') }
    };
    Rule { left: symbols(left), right: symbols(right), conditions: parts.map(condition).collect() }
}

impl Specification {
    /// Adds the file, and those that it includes.
    pub fn read(&mut self, path: &Path) {
        let text = std::fs::read_to_string(path).expect("the specification is there");
        let mut section = "";
        let mut asked = Symbols::new();
        for line in text.lines().map(|line| line.split('#').next().unwrap_or_default().trim()) {
            match line.split_whitespace().next() {
                None => {}
                Some("REC-SPEC") => {
                    for name in line.split(':').skip(1).flat_map(str::split_whitespace) {
                        self.read(&path.with_file_name(name.to_lowercase() + ".rec"));
                    }
                }
                Some(
                    word @ ("SORTS" | "CONS" | "OPNS" | "VARS" | "RULES" | "EVAL" | "META"
                    | "END-SPEC"),
                ) => section = word,
                Some(_) if section == "CONS" || section == "OPNS" => {
                    self.declare(line, section == "OPNS")
                }
                Some(_) if section == "RULES" => {
                    let rule = rule(line);
                    self.rules.entry(rule.left[0].clone()).or_default().push(rule);
                }
                Some(_) if section == "EVAL" => asked.extend(symbols(line)),
                Some(_) => {}
            }
        }
        self.questions.clear();
        let mut rest = &asked[..];
        while !rest.is_empty() {
            let (first, later) = rest.split_at(self.length(rest));
            self.questions.push(first.to_vec());
            rest = later;
        }
    }

    fn declare(&mut self, line: &str, is_operation: bool) {
        let (name, sorts) = line.split_once(':').expect("a declaration has sorts");
        let name = name.trim().to_owned();
        let arity = sorts.split("->").next().unwrap_or_default().split_whitespace().count();
        if is_operation {
            self.rules.entry(name.clone()).or_default();
        }
        if self.arities.insert(name.clone(), arity).is_none() {
            self.symbols.push(name);
        }
    }

    fn arity(&self, symbol: &str) -> usize {
        self.arities.get(symbol).copied().unwrap_or(0)
    }

    /// That of the first term.
    fn length(&self, symbols: &[String]) -> usize {
        let mut missing = 1;
        1 + symbols
            .iter()
            .position(|symbol| {
                missing += self.arity(symbol);
                missing -= 1;
                missing == 0
            })
            .expect("the term is whole")
    }

    fn name(&self, symbol: &str) -> String {
        let prefix = match () {
            () if self.rules.contains_key(symbol) => 'F',
            () if self.arities.contains_key(symbol) => 'C',
            () => 'v',
        };
        format!("{prefix}{}", symbol.replace('_', "'u").replace('"', "'q"))
    }

    fn show(&self, term: &[String], is_for_maude: bool) -> String {
        let mut text = String::new();
        let mut missing: Vec<usize> = Vec::new();
        for symbol in term {
            let name = self.name(symbol);
            if self.arity(symbol) > 0 {
                text += &if is_for_maude { format!("{name}(") } else { format!("({name} ") };
                missing.push(self.arity(symbol));
                continue;
            }
            text += &if is_for_maude && name.starts_with('v') { name + ":U" } else { name };
            while missing.pop_if(|count| *count == 1).is_some() {
                text.push(')');
            }
            if let Some(count) = missing.last_mut() {
                *count -= 1;
                text += if is_for_maude { ", " } else { " " };
            }
        }
        text
    }

    /// Repeated variables are taken as distinct.
    fn overlap(&self, mut first: &[String], mut second: &[String]) -> bool {
        while let (Some(own), Some(other)) = (first.first(), second.first()) {
            if own == other {
                (first, second) = (&first[1..], &second[1..]);
            } else if self.arities.contains_key(own) && self.arities.contains_key(other) {
                return false;
            } else {
                (first, second) = (&first[self.length(first)..], &second[self.length(second)..]);
            }
        }
        true
    }

    /// The family for an operation's rules from `start` on. Each condition is a helper, which goes on or
    /// falls back on the family for the later rules.
    fn family(&self, operation: &str, start: usize) -> String {
        let rules = &self.rules[operation][start..];
        let name = |from: usize| {
            if from == 0 {
                self.name(operation)
            } else {
                format!("{}_{from}", self.name(operation))
            }
        };
        let is_closed = (0..rules.len()).any(|at| {
            rules[..at].iter().any(|earlier| self.overlap(&earlier.left, &rules[at].left))
        });
        let parameters: String = (0..self.arity(operation)).map(|at| format!(" a{at}")).collect();
        let mut text = format!(
            "type family {}{parameters}{}\n",
            name(start),
            if is_closed { " where" } else { "" }
        );
        let mut helpers = String::new();
        for (rule, later) in rules.iter().zip((start + 1..).map(name)) {
            let left = self.show(&rule.left, false);
            let patterns = left.split_once(' ').map_or("", |(_, rest)| &rest[..rest.len() - 1]);
            let is_new = |&(at, symbol): &(usize, &String)| {
                !self.arities.contains_key(symbol) && !rule.left[..at].contains(symbol)
            };
            let variables: String = rule
                .left
                .iter()
                .enumerate()
                .filter(is_new)
                .map(|(_, symbol)| format!(" {}", self.name(symbol)))
                .collect();
            let mut result = self.show(&rule.right, false);
            for (position, Condition { sides, is_equality }) in
                rule.conditions.iter().enumerate().rev()
            {
                let helper = format!("{later}_if{position}");
                let otherwise = format!("{later} {patterns}");
                let [same, apart] =
                    if *is_equality { [&result, &otherwise] } else { [&otherwise, &result] };
                helpers += &format!(
                    "type family {helper} a b{variables} where\n  {helper} a a{variables} = {same}\n  {helper} a b{variables} = {apart}\n"
                );
                result = format!(
                    "{helper} {} {}{variables}",
                    self.show(&sides[0], false),
                    self.show(&sides[1], false)
                );
            }
            text += &format!(
                "{}{} {patterns} = {result}\n",
                if is_closed { "  " } else { "axiom " },
                name(start)
            );
        }
        if start == 0 { text + &helpers } else { text }
    }

    /// Without `results`, each wanted asks for the value.
    pub fn eqs(&self, results: &[Symbols]) -> String {
        let mut text = String::new();
        for operation in self.symbols.iter().filter(|&symbol| self.rules.contains_key(symbol)) {
            let conditional = self.rules[operation]
                .iter()
                .zip(1..)
                .filter(|(rule, _)| !rule.conditions.is_empty());
            text.extend(
                [0].into_iter()
                    .chain(conditional.map(|(_, next)| next))
                    .map(|start| self.family(operation, start)),
            );
        }
        for (position, question) in self.questions.iter().enumerate() {
            let result = results
                .get(position)
                .map_or_else(|| "?x".to_owned(), |result| self.show(result, false));
            text += &format!("wanted {} = {result}\n", self.show(question, false));
        }
        text
    }

    pub fn maude(&self) -> String {
        let mut text = "fmod REC is sort U .\n".to_owned();
        text.extend(self.symbols.iter().map(|symbol| {
            format!("op {} : {}-> U .\n", self.name(symbol), "U ".repeat(self.arity(symbol)))
        }));
        for Rule { left, right, conditions } in
            self.symbols.iter().filter_map(|symbol| self.rules.get(symbol)).flatten()
        {
            let show = |Condition { sides, is_equality }: &Condition| {
                format!(
                    "{} {} {}",
                    self.show(&sides[0], true),
                    if *is_equality { "=" } else { "=/=" },
                    self.show(&sides[1], true)
                )
            };
            let sides = format!("{} = {}", self.show(left, true), self.show(right, true));
            text += &match conditions.iter().map(show).collect::<Vec<String>>().join(" /\\ ") {
                none if none.is_empty() => format!("eq {sides} .\n"),
                all => format!("ceq {sides} if {all} .\n"),
            };
        }
        text += "endfm\nset show command off .\n";
        text.extend(
            self.questions.iter().map(|question| format!("red {} .\n", self.show(question, true))),
        );
        text + "quit\n"
    }
}
