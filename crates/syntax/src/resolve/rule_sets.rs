//! The rule sets in `rules/`, built into the library.

use std::borrow::Cow;

pub struct RuleSet {
    pub name: &'static str,
    pub text: &'static str,
}

pub const RULE_SETS: [RuleSet; 9] = [
    RuleSet { name: "std.bool", text: include_str!("../../rules/bool.eqs") },
    RuleSet { name: "std.bool.laws", text: include_str!("../../rules/bool.laws.eqs") },
    RuleSet { name: "std.peano", text: include_str!("../../rules/peano.eqs") },
    RuleSet { name: "std.peano.laws", text: include_str!("../../rules/peano.laws.eqs") },
    RuleSet { name: "std.list", text: include_str!("../../rules/list.eqs") },
    RuleSet { name: "std.list.laws", text: include_str!("../../rules/list.laws.eqs") },
    RuleSet { name: "std.maybe", text: include_str!("../../rules/maybe.eqs") },
    RuleSet { name: "std.maybe.laws", text: include_str!("../../rules/maybe.laws.eqs") },
    RuleSet { name: "std.nat", text: include_str!("../../rules/nat.eqs") },
];

impl RuleSet {
    /// What keeps its names apart from a user's: `Std.List.` for `std.list`.
    pub fn qualifier(&self) -> String {
        self.name
            .split('.')
            .flat_map(|word| [word[..1].to_uppercase(), word[1..].to_owned(), ".".to_owned()])
            .collect()
    }

    /// The text as an import has it. The tests prove each theorem, so here it is a lemma, which costs no time
    /// and needs no kinds. What follows the theorems serves only to prove them.
    pub fn imported(&self) -> Cow<'static, str> {
        let Some(last) = self.text.rfind("\ntheorem ") else { return self.text.into() };
        let end =
            self.text[last + 1..].find('\n').map_or(self.text.len(), |length| last + 1 + length);
        self.text[..end].replace("\ntheorem ", "\nlemma ").into()
    }

    /// Its first comment line.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches("-- ")
    }
}
