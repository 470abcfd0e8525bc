-- | What the names in a term stand for, and which of them famsat has built in.
module Famsat.Ghc.Entity (Entity (..), spelling, builtins, builtinName, kindNames, naturalTyCon) where

import Data.List (isPrefixOf)
import qualified Data.Map.Strict as Map
import Data.Tuple (swap)

import GHC.Builtin.Types.Literals
import GHC.Plugins
  ( TyCon, Type, TyVar, boolTyCon, charTyCon, getOccString, getUnique, listTyCon, mkNumLitTy, moduleName
  , moduleNameString, moduleUnit, nameModule_maybe, orderingTyCon, promotedConsDataCon, promotedEQDataCon
  , promotedFalseDataCon, promotedGTDataCon, promotedLTDataCon, promotedNilDataCon, promotedTrueDataCon, tyConAppTyCon
  , tyConName, typeSymbolKind, unitString
  )
import GHC.Types.Unique (nonDetCmpUnique)

import Famsat.Compat (characterFamilies, compareTypes, kindOf)

data Entity
  = TypeVariable TyVar
  | TypeConstructor TyCon
  | -- | The test @<=?@ on naturals, which is a family of its own only in GHC 9.0.
    AtMost
  | -- | A type that famsat cannot look into, such as a @forall@, as a function of this many variables.
    Opaque Int Type
  | -- | The same function as this family, but without its equations.
    Unread Entity
  | -- | A variable in place of a pattern that famsat cannot read.
    Wildcard Int
  | -- | A family without equations, by which given dictionaries are looked up.
    IsGiven
  | -- | A name that famsat has brought up by itself, as in a counterexample.
    Foreign String

instance Eq Entity where
  a == b = compare a b == EQ

-- | It differs from run to run, so it serves only for lookup.
instance Ord Entity where
  compare (TypeVariable a) (TypeVariable b) = nonDetCmpUnique (getUnique a) (getUnique b)
  compare (TypeConstructor a) (TypeConstructor b) = nonDetCmpUnique (getUnique a) (getUnique b)
  compare (Opaque m a) (Opaque n b) = compare m n <> compareTypes a b
  compare (Unread a) (Unread b) = compare a b
  compare (Wildcard a) (Wildcard b) = compare a b
  compare (Foreign a) (Foreign b) = compare a b
  compare a b = compare (rank a) (rank b)

rank :: Entity -> Int
rank = \case
  TypeVariable _ -> 0
  TypeConstructor _ -> 1
  AtMost -> 2
  Opaque _ _ -> 3
  Unread _ -> 4
  Wildcard _ -> 5
  IsGiven -> 6
  Foreign _ -> 7

-- | As the source has it.
spelling :: Entity -> String
spelling = \case
  TypeVariable variable -> getOccString variable
  TypeConstructor constructor -> getOccString constructor
  AtMost -> "<=?"
  Opaque _ _ -> "Opaque"
  Unread _ -> "Unread"
  Wildcard _ -> "any"
  IsGiven -> "IsGiven"
  Foreign name -> name

-- | GHC's own families and constructors, by the names that famsat has for them.
builtins :: [(String, Entity)]
builtins = ("<=?", AtMost) : map (fmap TypeConstructor) (numbers ++ symbols ++ characters ++ outcomes)
 where
  numbers =
    [ ("+", typeNatAddTyCon), ("-", typeNatSubTyCon), ("*", typeNatMulTyCon), ("^", typeNatExpTyCon)
    , ("Div", typeNatDivTyCon), ("Mod", typeNatModTyCon), ("Log2", typeNatLogTyCon), ("CmpNat", typeNatCmpTyCon)
    ]
  symbols = [("CmpSymbol", typeSymbolCmpTyCon), ("AppendSymbol", typeSymbolAppendTyCon)]
  characters = [("GHC.TypeLits." ++ getOccString family, family) | family <- characterFamilies]
  outcomes =
    [ ("True", promotedTrueDataCon), ("False", promotedFalseDataCon)
    , ("LT", promotedLTDataCon), ("EQ", promotedEQDataCon), ("GT", promotedGTDataCon)
    ]

-- | The name of what famsat has built in. The families of ghc-typelits-extra are those of @std.nat@.
builtinName :: Entity -> Maybe String
builtinName entity@(TypeConstructor constructor)
  | Just home <- nameModule_maybe (tyConName constructor)
  , moduleNameString (moduleName home) == "GHC.TypeLits.Extra"
  , any (`isPrefixOf` unitString (moduleUnit home)) ["ghc-typelits-extra", "ghc-typlts-xtr"]
  , spelling entity `elem` ["Max", "Min", "FLog", "CLog", "GCD", "LCM"] =
      Just (spelling entity)
builtinName entity = Map.lookup entity builtinNames

builtinNames :: Map.Map Entity String
builtinNames = Map.fromList (map swap builtins)

-- | The types that famsat knows as kinds, and the constructors of lists.
kindNames :: [(String, Entity)]
kindNames =
  map (fmap TypeConstructor) $
    [("Nat", naturalTyCon), ("Symbol", tyConAppTyCon typeSymbolKind), ("Char", charTyCon)]
      ++ [("Bool", boolTyCon), ("Ordering", orderingTyCon)]
      ++ [("[]", listTyCon), ("'[]", promotedNilDataCon), ("(:)", promotedConsDataCon)]

-- | The kind of the numerals.
naturalTyCon :: TyCon
naturalTyCon = tyConAppTyCon (kindOf (mkNumLitTy 0))
