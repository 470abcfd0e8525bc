//! The rules of version 2, each with a proof that the checker accepts and near misses that it rejects.

use famsat::evidence::Certificate;
use serde_json::{Value, json};

use crate::support::problem;

const THEORY: &str = "import std.nat
type family F a
type family IsZero n where { IsZero 0 = True; IsZero n = False }
type family Both a b where { Both a b = (Show a, a ~ b) }
";

/// Adds a type in prefix form, such as `+ a 1`, to the table.
fn read<'a>(words: &mut impl Iterator<Item = &'a str>, types: &mut Vec<Value>) -> usize {
    let word = words.next().unwrap();
    let (family, arity) = match word {
        "+" | "-" | "*" | "^" | "Div" | "Mod" | "<=?" | "AppendSymbol" => {
            (format!("GHC.TypeLits.{word}"), 2)
        }
        "Holds" => ("Std.Constraint.Holds".to_owned(), 1),
        "F" => (word.to_owned(), 1),
        _ => (String::new(), 0),
    };
    let entry = match word.chars().next().unwrap() {
        _ if arity > 0 => {
            let operands: Vec<usize> = (0..arity).map(|_| read(words, types)).collect();
            types.push(json!({"family": family}));
            json!({"call": [types.len() - 1, operands]})
        }
        '@' => json!({"app": [read(words, types), read(words, types)]}),
        '%' => json!({"family": &word[1..]}),
        '0'..='9' => json!({"nat": word}),
        'a'..='z' => json!({"var": word}),
        _ => json!({"con": word}),
    };
    types.push(entry);
    types.len() - 1
}

/// Replaces each string that starts with `$` by the position of its type.
fn intern(value: &mut Value, types: &mut Vec<Value>) {
    match value {
        Value::String(text) if text.starts_with('$') => {
            *value = read(&mut text[1..].split(' '), types).into()
        }
        Value::Array(items) => items.iter_mut().for_each(|item| intern(item, types)),
        Value::Object(fields) => fields.values_mut().for_each(|field| intern(field, types)),
        _ => {}
    }
}

/// Whether the last step proves the wanted.
fn proves(statements: &str, mut steps: Value) -> bool {
    let mut types = Vec::new();
    intern(&mut steps, &mut types);
    let claim = json!({"wanted": 0, "step": steps.as_array().unwrap().len() - 1});
    let certificate = json!({"version": 2, "file": "", "problem": "", "line": 0, "types": types, "steps": steps, "proved": [claim]});
    let certificate = Certificate::from_json(&certificate.to_string()).unwrap();
    certificate.verify(&problem(&format!("{THEORY}{statements}"))).is_ok()
}

/// Whether the rows give the conclusion from all the locals.
fn calculates(locals: &[&str], wanted: &str, [left, right]: [&str; 2], rows: Value) -> bool {
    let mut steps: Vec<Value> = (0..locals.len()).map(|local| json!({"local": local})).collect();
    let premises: Vec<usize> = (0..locals.len()).collect();
    let conclusion = [format!("${left}"), format!("${right}")];
    steps.push(
        json!({"arithmetic": {"conclusion": conclusion, "premises": premises, "rows": rows}}),
    );
    let locals: String = locals.iter().map(|local| format!("local {local}\n")).collect();
    proves(&format!("{locals}wanted {wanted}"), steps.into())
}

fn sum(summands: &[(u32, i32)]) -> Value {
    let summand = |&(row, weight): &(u32, i32)| json!({"row": row, "weight": weight.to_string()});
    json!({"sum": summands.iter().map(summand).collect::<Vec<_>>()})
}

const A_BELOW_B: [&str; 2] = ["<=? a b", "True"];

#[test]
fn ring_laws_need_no_premise() {
    let rows = || json!([sum(&[])]);
    assert!(calculates(&[], "a * (b + 1) = b * a + a", ["* a + b 1", "+ * b a a"], rows()));
    assert!(!calculates(&[], "a * (b + 1) = b * a + 1", ["* a + b 1", "+ * b a 1"], rows()));
    assert!(!calculates(&[], "(a - 1) + 1 = a", ["+ - a 1 1", "a"], rows()));
    assert!(!calculates(&[], "0 ^ a = 0", ["^ 0 a", "0"], rows()));
    assert!(!calculates(&[], "F (a + b) = F a", ["F + a b", "F a"], rows()));
    assert!(!calculates(&[], "a = a", ["a", "a"], json!([])));
}

#[test]
fn only_an_equation_takes_a_negative_weight() {
    let rows = |weight| json!([{"premise": 0}, {"premise": 1}, sum(&[(0, 1), (1, weight)])]);
    assert!(calculates(&["a <= c", "c <= b"], "a <= b", A_BELOW_B, rows(1)));
    assert!(calculates(&["a <= c", "b = c"], "a <= b", A_BELOW_B, rows(-1)));
    assert!(!calculates(&["a <= c", "b <= c"], "a <= b", A_BELOW_B, rows(-1)));
    assert!(!calculates(&["a <= c", "c <= b + 1"], "a <= b", A_BELOW_B, rows(1)));
    assert!(!calculates(&["a <= c", "c <= b"], "a < b", ["<=? b a", "False"], rows(1)));
    assert!(!calculates(&["a <= c", "c <= b"], "a = b", ["a", "b"], rows(1)));
    assert!(!calculates(&[], "a <= b", A_BELOW_B, json!([sum(&[(0, 1)])])));
}

#[test]
fn division_rounds_towards_the_weaker_claim() {
    let rows = || json!([{"premise": 0}, {"divide": 0}]);
    assert!(calculates(&["2 * a <= 2 * b + 1"], "a <= b", A_BELOW_B, rows()));
    assert!(!calculates(&["2 * a <= 2 * b + 2"], "a <= b", A_BELOW_B, rows()));
    assert!(calculates(&["2 * a = 2 * b + 1"], "0 = 1", ["0", "1"], rows()));
    assert!(!calculates(&["2 * a = 3 * b + 1"], "0 = 1", ["0", "1"], rows()));
}

#[test]
fn products_and_opposites() {
    let rows = || json!([{"premise": 0}, {"natural": "$c"}, {"product": [0, 1]}]);
    assert!(calculates(&["a <= b"], "a * c <= b * c", ["<=? * a c * b c", "True"], rows()));
    assert!(!calculates(&["a < b"], "a * c < b * c", ["<=? * b c * a c", "False"], rows()));
    let rows = || json!([{"premise": 0}, {"premise": 1}, {"both": [0, 1]}]);
    assert!(calculates(&["a <= b", "b <= a"], "a = b", ["a", "b"], rows()));
    assert!(!calculates(&["a <= b", "b <= a + 1"], "a = b", ["a", "b"], rows()));
}

#[test]
fn a_supposition_must_be_withdrawn() {
    let rows = |last: Value| json!([{"premise": 0}, {"suppose": ["$+ b 1", "$a"]}, sum(&[(0, 1), (1, 1)]), last]);
    assert!(calculates(&["a <= b"], "a <= b", A_BELOW_B, rows(json!({"negate": [1, 2]}))));
    assert!(!calculates(&["a <= b + 1"], "a <= b", A_BELOW_B, rows(json!({"negate": [1, 2]}))));
    assert!(!calculates(&["a <= b"], "0 = 1", ["0", "1"], rows(sum(&[(2, 1)]))));
    assert!(!calculates(
        &["a <= b"],
        "b < a",
        ["<=? a b", "False"],
        rows(json!({"negate": [0, 2]}))
    ));
    assert!(!calculates(&[], "a <= b", A_BELOW_B, json!([{"suppose": ["$a", "$b"]}])));
}

#[test]
fn a_law_needs_its_guards() {
    let subtracts = |local: &str, law: Value| {
        calculates(
            &[local],
            "(a - 1) + 1 = a",
            ["+ - a 1 1", "a"],
            json!([{"premise": 0}, {"law": law}]),
        )
    };
    assert!(subtracts("2 <= a", json!(["subtract", ["$a", "$1"], [0]])));
    assert!(!subtracts("1 <= a + b", json!(["subtract", ["$a", "$1"], [0]])));
    assert!(!subtracts("2 <= a", json!(["subtract", ["$a", "$1"], [null]])));
    assert!(!subtracts("2 <= a", json!(["subtract", ["$a", "$1"], []])));
    assert!(!subtracts("2 <= a", json!(["subtract", ["$a"], [0]])));
    assert!(!subtracts("2 <= a", json!(["subtracts", ["$a", "$1"], [0]])));
    let supposed = json!([{"suppose": ["$1", "$a"]}, {"law": ["subtract", ["$a", "$1"], [0]]}]);
    assert!(!calculates(&[], "(a - 1) + 1 = a", ["+ - a 1 1", "a"], supposed));
}

#[test]
fn a_number_is_apart_from_one_that_it_exceeds() {
    let steps = || json!([{"local": 0}, {"apart": ["$%IsZero", 1, ["$a"], [0]]}]);
    assert!(proves("local 0 < a\nwanted IsZero a = False", steps()));
    assert!(!proves("local 0 <= a\nwanted IsZero a = False", steps()));
    assert!(!proves("local 0 < b\nwanted IsZero a = False", steps()));
    assert!(!proves("local a < 1\nwanted IsZero a = False", steps()));
}

#[test]
fn cases_withdraw_their_own_assumptions_alone() {
    let statements = "axiom F True = Int\naxiom F False = Int\nwanted F (a <=? b) = Int";
    let steps = |comparison: &str, [first, second]: [u32; 2]| {
        json!([
            {"assume": ["$<=? a b", "$True"]}, {"call": ["$%F", [0]]}, {"axiom": ["$%F", 0, []]}, {"trans": [1, 2]},
            {"assume": ["$<=? a b", "$False"]}, {"call": ["$%F", [4]]}, {"axiom": ["$%F", 1, []]}, {"trans": [5, 6]},
            {"cases": [comparison, first, second]},
        ])
    };
    assert!(proves(statements, steps("$<=? a b", [3, 7])));
    assert!(!proves(statements, steps("$<=? a b", [3, 3])));
    assert!(!proves(statements, steps("$<=? a b", [7, 3])));
    assert!(!proves(statements, steps("$<=? b a", [3, 7])));
    assert!(!proves("wanted a = b", json!([{"assume": ["$a", "$b"]}])));
    // A variable need be neither `True` nor `False`.
    let mut on_a_variable = steps("$a", [3, 7]);
    on_a_variable[0] = json!({"assume": ["$a", "$True"]});
    on_a_variable[4] = json!({"assume": ["$a", "$False"]});
    assert!(!proves(&statements.replace("(a <=? b)", "a"), on_a_variable));
}

#[test]
fn anything_follows_from_a_contradiction_alone() {
    let steps = || json!([{"local": 0}, {"absurd": [{"clash": 0}, "$a", "$b"]}]);
    assert!(proves("local 0 = 1\nwanted a = b", steps()));
    assert!(!proves("local c = 1\nwanted a = b", steps()));
    let assumed = json!([{"assume": ["$0", "$1"]}, {"absurd": [{"clash": 0}, "$a", "$b"]}]);
    assert!(!proves("wanted a = b", assumed));
}

#[test]
fn a_shared_affix_is_stripped() {
    let steps = || json!([{"local": 0}, {"strip": [0, 1]}]);
    assert!(proves("local AppendSymbol \"a\" s = \"ab\"\nwanted s = \"b\"", steps()));
    assert!(!proves("local AppendSymbol \"b\" s = \"ab\"\nwanted s = \"a\"", steps()));
    assert!(!proves("local AppendSymbol t s = \"ab\"\nwanted s = \"b\"", steps()));
}

#[test]
fn constraints_are_taken_apart_and_put_together() {
    let unpacks = |position: u32| json!([{"local": 0}, {"local": 1}, {"call": ["$%Std.Constraint.Holds", [1]]}, {"sym": 2}, {"trans": [3, 0]}, {"unpack": [4, position]}]);
    assert!(proves("local c a, c a = (a ~ b)\nwanted a = b", unpacks(0)));
    assert!(!proves("local c a, c a = (a ~ b)\nwanted a = b", unpacks(1)));
    assert!(!proves("local c a, c a = Coercible a b\nwanted a = b", unpacks(0)));
    let packs = |premises: Value| json!([{"local": 0}, {"local": 1}, {"pack": ["$@ @ ~ a b", premises]}, {"call": ["$%Std.Constraint.Holds", [1]]}, {"trans": [3, 2]}]);
    assert!(proves("local a = b, c a = (a ~ b)\nwanted c a", packs(json!([0]))));
    assert!(!proves("local a = d, c a = (a ~ b)\nwanted c a", packs(json!([0]))));
    assert!(!proves("local a = b, c a = (a ~ b)\nwanted c a", packs(json!([]))));
}
