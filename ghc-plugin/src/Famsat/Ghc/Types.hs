-- | From GHC's types to terms, and back.
module Famsat.Ghc.Types
  ( toTerm
  , fromTerm
  , wellKinded
  , inferred
  , isMeta
  , true
  , star
  , constraintTerm
  , arrowTerm
  , Signature (..)
  , signature
  ) where

import Control.Applicative (empty)
import Control.Monad (mfilter)
import Control.Monad.Trans.Class (lift)
import Control.Monad.Trans.Maybe (MaybeT (..))
import Data.Char (GeneralCategory (Surrogate), generalCategory)

import GHC.Builtin.Types.Literals (typeNatAddTyCon, typeNatCmpTyCon)
import GHC.Core.TyCo.Rep (Type (..))
import GHC.Plugins
  ( TyCon, binderType, constraintKind, isAbstractTyCon, isClassTyCon, isPredTy, isPromotedDataCon, isTcTyCon, isTcTyVar
  , isTypeFamilyTyCon, isTyVar, isVanillaDataCon, liftedTypeKind, mkAppTy, mkPrimEqPred, mkSpecForAllTys, mkTyConApp
  , mkTyVarTy, mkVisFunTyMany, piResultTys, promoteDataCon, promotedFalseDataCon, promotedTrueDataCon, splitAppTy
  , splitTyConApp_maybe, tyConAppArgs, tyConAppTyCon_maybe, tyConArity, tyConDataCons, tyConKind
  , tyCoVarsOfTypeWellScoped, tyVarKind
  )
import GHC.Tc.Types (TcM)
import GHC.Tc.Utils.TcType (isMetaTyVar)

import Famsat.Compat
import Famsat.Ghc.Entity
import Famsat.Term

toTerm :: Type -> Term Entity
toTerm ty | Just unfolded <- unfoldSynonym ty = toTerm unfolded
toTerm ty = case ty of
  TyVarTy variable -> Variable (TypeVariable variable)
  LitTy written | Just literal <- readLiteral written, isUnicode literal -> Literal literal
  AppTy function argument -> Apply (toTerm function) (toTerm argument)
  TyConApp constructor arguments | isTransparent constructor -> applied constructor arguments
  FunTy {ft_arg = argument}
    | not (isPredTy argument), Just (function, arguments) <- splitTyConApp_maybe ty -> applied function arguments
  _ -> opaque ty
 where
  applied constructor arguments
    | isTypeFamilyTyCon constructor =
        let (own, further) = splitAt (tyConArity constructor) (map toTerm arguments)
         in foldl Apply (call constructor own) further
    | otherwise = foldl Apply (Constructor (TypeConstructor constructor)) (map toTerm arguments)

-- | Whether it is a family for certain, or else apart from all other constructors. One that is still being declared
-- may turn out to be a family, one from a signature file may be a synonym, and @Constraint@ is not apart from @Type@.
isTransparent :: TyCon -> Bool
isTransparent constructor = not (isTcTyCon constructor || isAbstractTyCon constructor || isConstraintKind constructor)

isUnicode :: Literal -> Bool
isUnicode = \case
  Natural _ -> True
  Symbol characters -> all isScalar characters
  Character character -> isScalar character
 where
  isScalar = (/= Surrogate) . generalCategory

-- | An unknown function of the type's variables. Within an equation its kind is compared too, and stays under the binders.
opaque :: Type -> Term Entity
opaque ty = Call (Opaque (length free) (mkSpecForAllTys free (mkPrimEqPred ty ty))) (map (toTerm . mkTyVarTy) free)
 where
  free = filter isTyVar (tyCoVarsOfTypeWellScoped ty)

-- | Comparisons of naturals read the same on every compiler. At another kind, @Compare@ need be no order.
call :: TyCon -> [Term Entity] -> Term Entity
call family arguments = case (libraryName family, arguments) of
  (Just NatAtMost, _) -> Call AtMost arguments
  (Just Compare, [kind', a, b]) | kind' == Constructor (TypeConstructor naturalTyCon) -> Call compareNaturals [a, b]
  (Just OrdCond, _ : Call comparison [a, b] : outcomes)
    | comparison == compareNaturals, Just test <- lookup outcomes (tests a b) -> test
  _ -> Call (TypeConstructor family) arguments
 where
  compareNaturals = TypeConstructor typeNatCmpTyCon
  next number = Call (TypeConstructor typeNatAddTyCon) [number, Literal (Natural 1)]
  tests a b =
    [ ([true, true, false], Call AtMost [a, b])
    , ([false, true, true], Call AtMost [b, a])
    , ([true, false, false], Call AtMost [next a, b])
    , ([false, false, true], Call AtMost [next b, a])
    ]

-- | It fails for a name or a literal that GHC does not have.
fromTerm :: Term Entity -> MaybeT TcM Type
fromTerm = \case
  Variable (TypeVariable variable) -> pure (mkTyVarTy variable)
  Constructor (TypeConstructor constructor) -> pure (mkTyConApp constructor [])
  Apply function argument -> mkAppTy <$> fromTerm function <*> fromTerm argument
  Call family arguments -> called family =<< mapM fromTerm arguments
  Literal literal -> MaybeT (pure (literalType literal))
  _ -> empty
 where
  called (TypeConstructor family) arguments = pure (mkTyConApp family arguments)
  called (Unread family) arguments = called family arguments
  called AtMost [low, high] = lift (atMostType low high)
  called (Opaque arity equation) arguments
    | length arguments == arity = pure (last (tyConAppArgs (piResultTys equation arguments)))
  called _ _ = empty

-- | The type, if GHC could take it as it stands. Where famsat has rewritten a kind, the types of that kind lack a cast.
wellKinded :: Term Entity -> MaybeT TcM Type
wellKinded = mfilter isWellKinded . fromTerm
 where
  isWellKinded = \case
    TyConApp constructor arguments -> takes (tyConKind constructor) arguments
    AppTy function argument -> isWellKinded function && takes (kindOf function) [argument]
    FunTy {ft_arg = argument, ft_res = result} -> isWellKinded argument && isWellKinded result
    _ -> True
  takes _ [] = True
  takes function (argument : rest) =
    isWellKinded argument && any (`tcEqType` kindOf argument) (parameter function) && takes (piResultTys function [argument]) rest
  parameter ty | Just unfolded <- unfoldSynonym ty = parameter unfolded
  parameter (ForAllTy binder _) = Just (binderType binder)
  parameter FunTy {ft_arg = argument} = Just argument
  parameter _ = Nothing

-- | With the values that GHC has since found for unification variables. In the end it puts @Any@ for the rest.
inferred :: Term Entity -> TcM (Term Entity)
inferred term@(Variable (TypeVariable variable)) = do
  value <- filling variable
  case value of
    Just ty | not (any isArbitrary (tyConAppTyCon_maybe ty)) -> inferred (toTerm ty)
    _ -> pure term
inferred term = descend inferred term

isMeta :: Entity -> Bool
isMeta (TypeVariable variable) = isTcTyVar variable && isMetaTyVar variable
isMeta _ = False

true, false :: Term Entity
true = Constructor (TypeConstructor promotedTrueDataCon)
false = Constructor (TypeConstructor promotedFalseDataCon)

-- | @Type@, @Constraint@, and the ordinary arrow before its two arguments.
star, constraintTerm, arrowTerm :: Term Entity
star = toTerm liftedTypeKind
constraintTerm = toTerm constraintKind
arrowTerm = toTerm (fst (splitAppTy (fst (splitAppTy (mkVisFunTyMany liftedTypeKind liftedTypeKind)))))

-- | What source text would declare of a name.
data Signature = Signature
  { -- | The variables of the kind. Their values are the first arguments.
    hidden :: [Entity]
  , kind :: Term Entity
  , -- | All constructors of a data type, or none.
    alternatives :: [Entity]
  , isDataConstructor :: Bool
  }

signature :: Entity -> Signature
signature = \case
  TypeVariable variable -> ofKind (tyVarKind variable)
  TypeConstructor constructor ->
    let own = tyConDataCons constructor
        isPlain = not (isClassTyCon constructor) && all isVanillaDataCon own
        (binders, body) = hiddenVariables (tyConKind constructor)
     in (ofKind body)
          { hidden = map TypeVariable binders
          , alternatives = [TypeConstructor (promoteDataCon one) | isPlain, one <- own]
          , isDataConstructor = isPromotedDataCon constructor
          }
  Unread family -> signature family
  _ -> ofKind liftedTypeKind
 where
  ofKind ty = Signature {hidden = [], kind = toTerm ty, alternatives = [], isDataConstructor = False}
