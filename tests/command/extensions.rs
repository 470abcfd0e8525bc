//! Modules in today's Haskell are read as GHC reads them, or else what they might affect is unknown.

use crate::assert_has;
use crate::haskell::check;

const IS_INT: &str = "type family IsInt a where { IsInt Int = True; IsInt a = False }";

#[test]
fn an_extension_that_famsat_does_not_know_makes_its_module_unknown() {
    for pragma in ["LANGUAGE DependentHaskell", "OPTIONS_GHC -Wall -XParallelArrays"] {
        let module = format!(
            "{{-# {pragma} #-}}\nmodule M where\ndata T\ntype family F a\ntype instance F T = Int"
        );
        let ran =
            check(&[("M.hs", &module)], &[("F T = Int", "unknown"), ("T = Maybe Int", "unknown")]);
        assert_has(
            &ran.stderr,
            "M.hs:1:1: warning: nothing in M.hs is relied on: famsat does not know what the extension",
        );
    }
}

#[test]
fn a_pragma_counts_only_outside_comments_and_before_the_code() {
    let body = "module M where\nimport Data.Proxy\ntype One = Proxy [Int]";
    for (header, verdict) in [
        ("{-# LANGUAGE NoListTuplePuns #-}", "proved"),
        ("{-# language DataKinds, -- the next one matters\n  NoListTuplePuns #-}", "proved"),
        ("{- {-# LANGUAGE NoListTuplePuns #-} -}", "refuted"),
        ("-- {-# LANGUAGE NoListTuplePuns #-}", "refuted"),
        ("{-# LANGUAGE NoListTuplePuns, ListTuplePuns #-}", "refuted"),
    ] {
        let module = format!(
            "{header}\n{body}\ntype family IsList (a :: *) where {{ IsList (Proxy (a : as)) = True; IsList a = False }}"
        );
        check(&[("M.hs", &module)], &[("IsList One = True", verdict)]);
    }
}

#[test]
fn an_associated_instance_is_for_the_family_of_its_class() {
    let modules = [
        (
            "M.hs",
            "module M where\nimport qualified Lib as L\nimport Lib (Store)\ndata Item\ndata Shelf
type family Key a
type Shop = Store
instance L.Store Item where
  type Item Item = Item
  type instance Key Item = Bool
  type Item <+> b = [b]
instance Shop Shelf",
        ),
        (
            "Lib.hs",
            "module Lib where\nclass Store s where\n  type Item s\n  type Key s\n  type Key s = ()\n  type s <+> b",
        ),
    ];
    let wanteds = [
        ("(L.Item Item, L.Key Item, Item L.<+> Int) = (Item, Bool, [Int])", "proved"),
        ("L.Key Shelf = ()", "proved"),
        ("L.Key Item = ()", "refuted"),
        ("Key Item = Bool", "stuck"),
    ];
    assert_eq!(check(&modules, &wanteds).stderr, "");
}

#[test]
fn an_instance_of_an_unread_class_is_for_no_family_in_scope() {
    let module = "module M where\nimport qualified Far as F\ntype family Item a\ninstance F.Store Int where\n  type Item Int = Bool";
    check(&[("M.hs", module)], &[("Item Int = Bool", "unknown")]);
}

#[test]
fn a_kind_argument_fills_the_quantifier_at_its_place() {
    let module = "module M where\nimport Data.Kind
type Second :: forall j. j -> forall k. k -> Type
type Second a @k b = k
type Both :: forall j. j -> forall k. [k] -> Type
type family Both a bs
type instance Both @j a @k bs = (j, k)
type Used = Both Int @Bool '[]";
    let wanteds = [
        ("Second Int True = Bool", "proved"),
        ("Second Int True = Type", "refuted"),
        ("Used = (Type, Bool)", "proved"),
    ];
    check(&[("M.hs", module)], &wanteds);
}

#[test]
fn signs_are_operators_where_ghc_takes_them_so() {
    let module = "{-# LANGUAGE LinearTypes #-}\nmodule M where\nimport Prelude hiding (type (~))
data a % b
type a → b = Either a b
type a ~ b = (b, a)
type Ratio = Int % 1 -> Bool
type Linear = Int %1 -> Bool
type Choice = Int → Bool
type Swapped = Int ~ Bool
type family Result f where Result (a -> b) = b";
    let wanteds = [
        ("Ratio = ((Int % 1) -> Bool)", "proved"),
        ("Linear = (Int -> Bool)", "refuted"),
        ("Choice = Either Int Bool", "proved"),
        ("Swapped = (Bool, Int)", "proved"),
    ];
    check(&[("M.hs", module)], &wanteds);
}

#[test]
fn a_star_is_type_until_the_extension_is_off() {
    let body = "module M where\nimport GHC.TypeLits\nimport Data.Kind\ntype Op f b = f * b";
    check(&[("M.hs", body)], &[("Op Either Int = Either Type Int", "proved")]);
    check(
        &[("M.hs", &format!("{{-# LANGUAGE NoStarIsType #-}}\n{body}"))],
        &[("Op 2 3 = 6", "proved")],
    );
}

#[test]
fn a_fixity_may_be_for_one_namespace() {
    let module =
        "module M where\ndata a :+ b = a :+ b\ninfixr 5 data :+\ntype Three = Int :+ Bool :+ Char";
    check(&[("M.hs", module)], &[("Three = (Int :+ Bool) :+ Char", "proved")]);
}

#[test]
fn operands_are_unknown_beside_an_operator_of_unknown_fixity() {
    let module = "module M where\nimport Far\ntype family Null xs where { Null '[] = True; Null (x : xs) = False }
type Guessed a b = a <+> b : '[]\ntype Bracketed a b = (a <+> b) : '[]";
    let wanteds = [
        ("Null (Guessed a b) = False", "unknown"),
        ("Null (Bracketed a b) = False", "proved"),
        ("Null (a <+> b : '[]) = False", "unknown"),
        ("a <+> b <+> c = (a <+> b) <+> c", "unknown"),
        ("(a <+> b -> c) = ((a <+> b) -> c)", "proved"),
    ];
    check(&[("M.hs", module)], &wanteds);
}

#[test]
fn a_name_that_nothing_declares_is_no_new_constructor() {
    let module = format!("module M where\nimport GHC.Exts\n{IS_INT}\ntype Newer = FromALaterBase");
    let ran = check(&[("M.hs", &module)], &[("IsInt Newer = False", "unknown")]);
    assert_has(&ran.stdout, "famsat finds nothing that declares it for M.hs:4");
}

#[test]
fn a_splice_in_a_type_is_not_an_operator() {
    let module = "{-# LANGUAGE TemplateHaskell #-}\nmodule M where\ntype f $ a = f a\ntype Applied a = Maybe $ a\ntype Spliced a = Maybe $(a)";
    check(
        &[("M.hs", module)],
        &[("Applied Int = Maybe Int", "proved"), ("Spliced Int = Maybe Int", "unknown")],
    );
    let module = "{-# LANGUAGE TemplateHaskell #-}\nmodule M where\ntype family F a\nfmap concat (mapM f [1]) :: Q [Dec]";
    check(&[("M.hs", module)], &[("F Int = Int", "unknown")]);
}

#[test]
fn what_stands_under_an_undecided_condition_is_not_relied_on() {
    for (first, second, wanted) in [
        ("data T", "type T = Int", "IsInt T = False"),
        ("import A (T)", "import B (T)", "IsInt T = False"),
        ("infixr 5 +", "infixl 5 +", "Three = Either Int (Either Int Int)"),
        ("instance C Int", "instance C Int where type D Int = Int", "D Int = ()"),
    ] {
        let module = format!(
            "{{-# LANGUAGE CPP #-}}\nmodule M where\n#if UNDECIDED\n{first}\n#else\n{second}\n#endif\n{IS_INT}
type a + b = Either a b\ntype Three = Int + Int + Int\nclass C a where {{ type D a; type D a = () }}"
        );
        let modules = [
            ("M.hs", &*module),
            ("A.hs", "module A where\ndata T"),
            ("B.hs", "module B where\ntype T = Int"),
        ];
        check(&modules, &[(wanted, "unknown"), ("IsInt Int = True", "proved")]);
    }
    let module = format!(
        "{{-# LANGUAGE CPP #-}}\n#if UNDECIDED\n{{-# LANGUAGE NoListTuplePuns #-}}\n#endif\nmodule M where\n{IS_INT}"
    );
    assert_has(
        &check(&[("M.hs", &module)], &[("IsInt Int = True", "unknown")]).stderr,
        "may or may not have the extension",
    );
}

#[test]
fn a_semicolon_ends_a_method_but_not_its_instance() {
    for method in ["m = let y = id in y", "m x = case x of { y -> y }", "m x | let y = x, True = y"]
    {
        let module = format!(
            "module M where\nclass C a where {{ type T a; type T a = (); m :: a -> a }}
instance C Char where\n  {method}; type T Char = Int\ntype family F a where {{\nF a = T a\n}}"
        );
        check(&[("M.hs", &module)], &[("F Char = Int", "proved")]);
    }
}

#[test]
fn a_pattern_matches_no_more_than_it_does_in_ghc() {
    let module = "{-# LANGUAGE MagicHash #-}\nmodule M where\nimport Data.Kind\nimport GHC.Exts\nimport GHC.Generics\nimport GHC.TypeLits
type family Applies (a :: Type) where { Applies ((f :: Type -> Type) x) = True; Applies a = False }
type family Result a where { Result (a -> b) = b; Result a = () }
type family IsEquality (c :: Constraint) where { IsEquality (a ~ b) = True; IsEquality c = False }
type Unboxed = Int#\ndata T = T Unboxed deriving Generic";
    for (wanted, verdict) in [
        ("Applies Type = False", "proved"),
        ("Result (Int -> Int) = Int", "proved"),
        ("Result (Int# -> Int) = Int", "unknown"),
        ("IsEquality (Int ~ Int) = True", "proved"),
        ("IsEquality (1 <= 2) = True", "unknown"),
        ("Rep T = D1 ?d (C1 ?c (S1 ?s (Rec0 ?field)))", "unknown"),
        ("Type = TYPE (BoxedRep Lifted)", "proved"),
    ] {
        check(&[("M.hs", module)], &[(wanted, verdict)]);
    }
}

#[test]
fn an_application_may_not_split_where_a_kind_has_a_quantifier() {
    let module = "module M where\nimport Data.Kind
type family IsApp (a :: k) :: Bool where { IsApp (f x) = True; IsApp a = False }
type family KindOf (a :: k) :: Type where KindOf (a :: k) = k
newtype Punned k (a :: [k]) = Punned Int
type Late :: Type -> forall k. k -> Type\ndata Late a b
type Dependent = forall k -> k -> Type\ntype Hidden :: Dependent\ndata Hidden k a";
    for (wanted, verdict) in [
        ("IsApp (Maybe Bool) = True", "proved"),
        ("IsApp (Punned Bool) = True", "unknown"),
        ("IsApp (Late Int :: Bool -> Type) = True", "unknown"),
        ("IsApp (Hidden Bool) = True", "unknown"),
        ("KindOf ('(,) @Bool @Type) = (Bool -> Type -> (Bool, Type))", "proved"),
    ] {
        check(&[("M.hs", module)], &[(wanted, verdict)]);
    }
}

#[test]
fn a_newtype_may_be_unlifted_through_a_synonym() {
    let module = "{-# LANGUAGE MagicHash, UnliftedNewtypes #-}\nmodule M where\nimport Data.Kind\nimport GHC.Exts
type family IsLifted (a :: k) :: Bool where { IsLifted (a :: Type) = True; IsLifted a = False }
type Unboxed = Int#\nnewtype N = N Unboxed";
    check(&[("M.hs", module)], &[("IsLifted N = True", "unknown")]);
}

#[test]
fn a_context_holds_constraints_without_puns_too() {
    let module = "{-# LANGUAGE NoListTuplePuns #-}\nmodule M where\nclass C a where type T a
instance (Show a, a Prelude.~ Int) => C (Maybe a) where type T (Maybe a) = a";
    check(&[("M.hs", module)], &[("T (Maybe a) = a", "proved")]);
}

#[test]
fn an_odd_blank_stays_in_a_literal() {
    let module = "module M where\ntype\u{a0}Text = \"a\u{a0}b\"";
    check(&[("M.hs", module)], &[("Text = \"a\\160b\"", "proved"), ("Text = \"a b\"", "refuted")]);
}
