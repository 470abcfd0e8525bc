//! `deriving Generic` gives the `Rep` that GHC gives.

use crate::assert_has;
use crate::haskell::check;

const MODULE: &str = "{-# LANGUAGE GADTs #-}
module Shop where
import GHC.Generics
data Item a = Item { price, weight :: !Int, tag :: {-# UNPACK #-} !a } | a :& [a] | None deriving Generic
infixr 5 :&
newtype Name = Name [Char] deriving (Eq, Generic)
data Empty
deriving instance Generic Empty
data Box :: * -> * where
  Box :: b -> Box b
  deriving stock Generic
data Plain = Plain
type Lazy name = MetaSel name NoSourceUnpackedness NoSourceStrictness DecidedLazy
type Strict unpacking name = MetaSel (Just name) unpacking SourceStrict DecidedStrict
";

#[test]
fn the_rep_has_the_shape_and_the_metadata_of_ghc() {
    let item = "Rep (Item x) = D1 (MetaData \"Item\" \"Shop\" \"main\" False) \
        (C1 (MetaCons \"Item\" PrefixI True) (S1 (Strict NoSourceUnpackedness \"price\") (Rec0 Int) \
        :*: S1 (Strict NoSourceUnpackedness \"weight\") (Rec0 Int) :*: S1 (Strict SourceUnpack \"tag\") (Rec0 x)) \
        :+: C1 (MetaCons \":&\" (InfixI RightAssociative 5) False) (S1 (Lazy Nothing) (Rec0 x) :*: S1 (Lazy Nothing) (Rec0 [x])) \
        :+: C1 (MetaCons \"None\" PrefixI False) U1)";
    let name = |is_newtype: &str| {
        format!(
            "Rep Name = D1 (MetaData \"Name\" \"Shop\" \"main\" {is_newtype}) (C1 (MetaCons \"Name\" PrefixI False) (S1 (Lazy Nothing) (Rec0 [Char])))"
        )
    };
    let wanteds = [
        (item, "proved"),
        (&name("True"), "proved"),
        (&name("False"), "refuted"),
        ("Rep Empty = D1 (MetaData \"Empty\" \"Shop\" \"main\" False) V1", "proved"),
        ("Rep (Box Int) = D1 ?meta (C1 ?constructor (S1 ?field (Rec0 Int)))", "proved"),
        ("Rep Plain = D1 ?meta ?sum", "unknown"),
    ];
    check(&[("Shop.hs", MODULE)], &wanteds);
}

#[test]
fn what_depends_on_the_build_is_unknown() {
    let module = "module Shop where\nimport GHC.Generics\ndata T = T !Int deriving Generic
type family Package f where Package (D1 (MetaData n m p t) f) = p
type family Module f where Module (D1 (MetaData n m p t) f) = m
type family Decided f where Decided (D1 d (C1 c (S1 (MetaSel n u s decided) f))) = decided";
    let package = "cabal-version: 2.4\nname: shop\nversion: 1\nlibrary\n  exposed-modules: Shop\n  default-language: GHC2021\n";
    let wanteds = [
        ("Module (Rep T) = \"Shop\"", "proved"),
        ("Package (Rep T) = \"main\"", "unknown"),
        ("Decided (Rep T) = DecidedStrict", "unknown"),
    ];
    let ran = check(&[("Shop.hs", module), ("shop.cabal", package)], &wanteds);
    assert_has(&ran.stdout, "whether GHC unpacks a strict field depends on the build");
}

#[test]
fn data_instances_that_differ_by_kind_alone_are_not_confused() {
    let module = "module Shop where\nimport GHC.Generics\ndata family D (a :: k)
data instance D (a :: Bool) = First\ndata instance D (a :: Ordering) = Second
deriving instance Generic (D (a :: Ordering))";
    let wanted = "Rep (D LT) = D1 ?meta (C1 (MetaCons \"First\" PrefixI False) U1)";
    check(&[("Shop.hs", module)], &[(wanted, "unknown")]);
}
