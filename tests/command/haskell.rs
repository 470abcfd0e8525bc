use crate::{Ran, Sandbox, assert_has};

/// Imports the first module, and checks each wanted's verdict and every proof.
#[track_caller]
pub fn check(modules: &[(&str, &str)], wanteds: &[(&str, &str)]) -> Ran {
    let sandbox = Sandbox::new(modules);
    sandbox.write(
        "a.eqs",
        format!(
            "import \"{}\"\n{}",
            modules[0].0,
            wanteds.iter().map(|(wanted, _)| format!("wanted {wanted}\n")).collect::<String>()
        ),
    );
    let ran = sandbox.run("check --warnings --format json --evidence e.jsonl -i . a.eqs");
    assert_eq!(
        ran.verdicts(),
        wanteds.iter().map(|(_, verdict)| *verdict).collect::<Vec<_>>().join(" "),
        "{}{}",
        ran.stdout,
        ran.stderr
    );
    assert_eq!(sandbox.run("verify -i . e.jsonl a.eqs").status, 0);
    ran
}

#[test]
fn declarations_among_ordinary_code() {
    let module = r#"{-# LANGUAGE TypeFamilies #-}
module Shapes where
import Data.Kind (Type)
-- | type instance Open Char = Int
data Nat = Z | S Nat deriving Show
infixr 5 +++, `plus`
type family (xs :: [k]) +++ (ys :: [k]) :: [k] where
  '[] +++ ys = ys -- a remark
  (x ': xs) +++ ys =
    x ': xs +++ ys
type Open :: Type -> Type
type family Open a
type instance Open Int = String
type Lens a = forall f. Functor f => a -> f a
plus :: Int -> Int -> Int
plus a b = let type' = "type instance Open Bool = Int" in a
class Container c where
  type Elem c :: Type
  type Index c key
  type Index c key = (c, key)
  empty :: c
instance Eq key => Container [key] where
  type Elem [key] = key
  empty = []
instance Container (Maybe a) where
  type instance Elem (Maybe a) = a
  type Index (Maybe a) k = ()
"#;
    let wanteds = [
        ("'[Z] +++ '[S Z] +++ xs = Z : 'S Z : xs", "proved"),
        ("Open Int = [Char]", "proved"),
        ("(Elem [a], Index [a] b, Index (Maybe a) b) = (a, ([a], b), ())", "proved"),
        ("Index [a] b = ()", "refuted"),
        ("Open Char = Int", "stuck"),
        ("Open Bool = Int", "stuck"),
        ("Lens a = Int", "unknown"),
    ];
    assert_eq!(check(&[("Shapes.hs", module)], &wanteds).stderr, "");
}

#[test]
fn the_module_system_keeps_names_apart() {
    let modules = [
        (
            "src/App/Main.hs",
            "module App.Main where\nimport App.Both hiding (Hidden)\nimport App.Peano qualified as P\nimport GHC.TypeLits as L (type (*))\nimport Extra (Colour(Red))",
        ),
        (
            "src/App/Both.hs",
            "module App.Both (module App.Lists, Hidden) where\nimport App.Lists\nimport App.Main ()\ntype Hidden = Int\ntype Private = Int",
        ),
        (
            "src/App/Lists.hs",
            "module App.Lists (type (+), N(..)) where\ndata N = Z\ninfixr 6 +\ntype family a + b where { a + b = [a, b] }",
        ),
        (
            "src/App/Peano.hs",
            "module App.Peano where\ndata N = Z | S N\ntype family a + b where\n  Z + b = b",
        ),
        ("Extra.hs", "module Extra where\ndata Colour = Red | Green"),
    ];
    let wanteds = [
        ("a + b + c = [a, [b, c]]", "proved"),
        ("P.Z P.+ b = b", "proved"),
        ("2 L.* 3 = 6", "proved"),
        ("Red = Extra.Red", "proved"),
        ("Green = Extra.Green", "refuted"),
        ("Z = P.Z", "refuted"),
        ("Hidden = Int", "refuted"),
        ("Private = Int", "refuted"),
        ("Z P.+ b = b", "stuck"),
    ];
    assert_has(&check(&modules, &wanteds).stdout, r#""residual":["Z P.+ b = b"]"#);
    let sandbox = Sandbox::new(&modules);
    sandbox
        .write("a.eqs", "import \"src/App/Lists.hs\"\nimport \"src/App/Peano.hs\"\nwanted Z = Z");
    assert_has(&sandbox.run("check a.eqs").stderr, "`Z` is ambiguous");
}

#[test]
fn the_families_of_base() {
    let module = "module M where\nimport GHC.TypeLits\nimport Data.Type.Bool\nimport Data.Type.Equality\nimport Data.Type.Ord
type family Safe (n :: Nat) :: Nat where\n  Safe 0 = TypeError ('Text \"no \" ':<>: 'ShowType 0 ':$$: 'Text \"here\")\n  Safe n = n";
    let wanteds = [
        ("If (1 <=? 2 && Not (Maybe Int == Maybe Bool)) a b = a", "proved"),
        ("(Max 3 5, Compare \"b\" \"a\", 'a' <? 'b') = (5, GT, True)", "proved"),
        ("Safe 0 = 0", "stuck"),
        ("(CharToNat 'a', NatToChar 955, CmpChar 'b' 'a') = (97, 'λ', GT)", "proved"),
        ("ConsSymbol 'λ' \"x\" = \"λx\"", "proved"),
        ("ConsSymbol 'a' \"b\" = \"ba\"", "refuted"),
        ("NatToChar 1114112 = 'a'", "stuck"),
    ];
    assert_has(&check(&[("M.hs", module)], &wanteds).stdout, "custom type error: no 0 / here");
}

#[test]
fn a_name_from_an_unread_module_is_no_constructor() {
    let modules = [
        (
            "M.hs",
            "module M where\nimport Other\nimport qualified Far.Away as F\ntype family Elem a\ntype instance Elem Text = Char\ntype instance Elem [a] = F.Thing a\ntype family Is a where { Is Text = True; Is a = False }",
        ),
        ("Other.hs", "module Other (Text) where\nimport Data.Rope (Text)"),
    ];
    let wanteds = [
        ("Elem Text = Char", "proved"),
        ("Text = Int", "unknown"),
        ("Elem [a] = Int", "unknown"),
        ("F.Thing Int = F.Thing Bool", "unknown"),
        ("Is Int = False", "unknown"),
        ("Int = Bool", "refuted"),
        ("Mine = Int", "refuted"),
    ];
    assert_has(
        &check(&modules, &wanteds).stderr,
        "Other.hs:2:1: warning: the module `Data.Rope` was not found",
    );
}

#[test]
fn literate_and_pasted_modules() {
    for (name, text) in [
        (
            "M.lhs",
            "type family F a, in prose.\r\n\r\n> module M where\r\n> type family F a where\r\n>   F (a -> b) = b\r\n",
        ),
        (
            "M.lhs",
            "Prose.\n\\begin{code}\ntype family F a\n\\end{code}\ntype instance F a = a\n\\begin{code}\ntype instance F (a -> b) = b\n\\end{code}\n",
        ),
        (
            "M.hs",
            "\u{FEFF}module M where\ntype family F (a ∷ *)\u{A0}∷ ★ where\n\t∀ a b. F (a → b) = b",
        ),
    ] {
        assert_eq!(check(&[(name, text)], &[("F (x -> y) = y", "proved")]).stderr, "");
    }
}

#[test]
fn a_type_in_a_module_may_be_deep() {
    let deep =
        |core: &str| ["Maybe (".repeat(100_000), core.to_owned(), ")".repeat(100_000)].concat();
    let module = format!(
        "module M where\nimport Data.Proxy\ntype family F a\ntype instance F [a] = {}\ntype Long = Proxy [{}Int]",
        deep("a"),
        "Int, ".repeat(100_000)
    );
    assert_eq!(
        check(&[("M.hs", &module)], &[(&format!("F [Long] = {}", deep("Long")), "proved")]).stderr,
        ""
    );
    let unclosed =
        format!("module M where\ntype family F a\ntype instance F a = {}", "(".repeat(100_000));
    assert_has(&check(&[("M.hs", &unclosed)], &[("F a = a", "unknown")]).stderr, "warning");
}
