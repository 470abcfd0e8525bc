-- | Reads GHC's wanteds: the equations that would solve each, and the evidence that follows from them.
module Famsat.Ghc.Wanteds (Wanted (..), Claim (..), readWanted, castClaim, assignment, withoutAmbiguityChecks) where

import Control.Monad (filterM, guard)
import Control.Monad.Trans.Maybe (MaybeT (..))
import Data.List (isPrefixOf)
import Data.Maybe (catMaybes)

import Language.Haskell.TH.LanguageExtensions (Extension (AllowAmbiguousTypes))

import GHC.Core.Class (classTyCon)
import GHC.Core.Predicate (EqRel (..), Pred (..), classifyPredType, eqRelRole, isIPClass)
import GHC.Data.Bag (listToBag)
import GHC.Plugins
  ( Coercion, CoreExpr, PredType, Role (Representational), TyCoVar, Type, defaultUserStyle, emptyTidyEnv, exprType
  , getDynFlags, initSDocContext, isTcTyVar, mkPrimEqPred, mkTyVarTy, showSDocOneLine, tyConAppTyCon_maybe
  , tyCoVarsOfTypesWellScoped, tyCoVarsOfTypeWellScoped, tyVarKind
  )
import GHC.Tc.Types (TcM)
import GHC.Tc.Types.Constraint (Ct, addSimples, ctEvExpr, ctEvidence, ctLoc, ctPred, emptyWC, insolubleWC)
import GHC.Tc.Types.Evidence (EvTerm, evCast, evCoercion)
import GHC.Tc.Utils.Monad (getErrCtxt, mkErrInfo, setCtLocM, xoptM)
import GHC.Tc.Utils.TcType (isTouchableMetaTyVar, isTyVarTyVar, strictlyDeeperThan, tcTyVarLevel)

import Famsat.Compat
import Famsat.Ghc.Entity
import Famsat.Ghc.Evidence
import Famsat.Ghc.Givens
import Famsat.Ghc.Types
import Famsat.Term

data Wanted = Wanted
  { constraint :: Ct
  , -- | The equation that it states, if it is an equality or a guard.
    stated :: Maybe (Equation Entity)
  , -- | Any one of them will do.
    claims :: [Claim]
  , -- | The given dictionaries that it may be equal to.
    candidates :: [Dictionary]
  , -- | The unification variables that may be bound for it.
    touchable :: [Entity]
  }

-- | An equation that would solve a wanted.
data Claim = Claim
  { sides :: Equation Entity
  , -- | From the coercions that the proof rests on: the evidence, and the further wanteds that it needs.
    evidence :: [Coercion] -> TcM (EvTerm, [Ct])
  }

readWanted :: Givens -> Ct -> TcM Wanted
readWanted givens ct = case classifyPredType whole of
  EqPred relation left right | kindOf left `tcEqType` kindOf right -> do
    let proof under = pure (evCoercion (coercion givens under (eqRelRole relation) left right), [])
    pure (stating (Claim (term left, term right) proof) [ty | relation == NomEq, ty <- [left, right]])
  ClassPred cls _ | not (isIPClass cls) -> do
    let isSameClass = (== Just (classTyCon cls)) . tyConAppTyCon_maybe . predicate
    simplifications <- mapM (runMaybeT . simplify) (rivals (term whole))
    pure unread {claims = catMaybes simplifications, candidates = filter isSameClass usable}
  IrredPred _ -> do
    unit <- emptyDictionary
    let trivial under = pure (cast givens under unit (exprType unit) whole, [])
    pure $ case guardCondition whole of
      Just condition -> stating (Claim (term condition, true) trivial) [condition]
      Nothing -> unread {claims = [Claim (term whole, term (exprType unit)) trivial], candidates = usable}
  _ -> pure unread
 where
  whole = ctPred ct
  term = readType givens
  -- A dictionary's superclass must not come from a dictionary that may be built from this one.
  usable = filter (\given -> not (prohibitedSuperClassSolve (location given) (ctLoc ct))) (dictionaries givens)
  unread = Wanted {constraint = ct, stated = Nothing, claims = [], candidates = [], touchable = []}
  stating claim types =
    let metas = filter (isTouchable givens) (tyCoVarsOfTypesWellScoped types)
     in unread {stated = Just (sides claim), claims = [claim], touchable = map TypeVariable metas}
  -- An instance may match once two equal arguments are written alike.
  simplify (call, part) = do
    [old, new, simpler] <- mapM wellKinded [call, part, replace (call, part) (term whole)]
    guard (kindOf old `tcEqType` kindOf new)
    pure . Claim (call, part) $ \under -> do
      fresh <- demand ct simpler
      pure (cast givens under (ctEvExpr (ctEvidence fresh)) simpler whole, [fresh])

-- | That the wanted is this given.
castClaim :: Givens -> Wanted -> Dictionary -> Claim
castClaim givens wanted given =
  Claim (readType givens whole, dictionaryTerm given) $ \under ->
    pure (cast givens under (dictionary given) (predicate given) whole, [])
 where
  whole = ctPred (constraint wanted)

cast :: Givens -> [Coercion] -> CoreExpr -> PredType -> PredType -> EvTerm
cast givens under source from to = evCast source (coercion givens under Representational from to)

coercion :: Givens -> [Coercion] -> Role -> Type -> Type -> Coercion
coercion givens under role left right = coercionUnder (under ++ concatMap (readingGrounds givens) [left, right]) role left right

-- | Whether it is a unification variable for any type, with no given equality between it and the wanted.
isTouchable :: Givens -> TyCoVar -> Bool
isTouchable givens variable =
  isMeta (TypeVariable variable)
    && isTouchableMetaTyVar level variable
    && not (isTyVarTyVar variable)
    && not (any (`strictlyDeeperThan` level) (equalityLevels givens))
 where
  level = tcTyVarLevel variable

-- | The equality that gives a unification variable its value, if GHC could take that.
assignment :: (Entity, Term Entity) -> MaybeT TcM PredType
assignment (name, value) = do
  TypeVariable variable <- pure name
  ty <- wellKinded value
  guard (tyVarKind variable `tcEqType` kindOf ty)
  let escapes own = not (isMeta (TypeVariable own)) && tcTyVarLevel own `strictlyDeeperThan` tcTyVarLevel variable
  guard (not (any escapes (filter isTcTyVar (tyCoVarsOfTypeWellScoped ty))))
  pure (mkPrimEqPred (mkTyVarTy variable) ty)

-- | With @AllowAmbiguousTypes@, GHC still checks each signature for ambiguity, and reports only what is insoluble.
withoutAmbiguityChecks :: [Ct] -> TcM [Ct]
withoutAmbiguityChecks cts = do
  isAllowed <- xoptM AllowAmbiguousTypes
  let isReported = not isAllowed || insolubleWC (addSimples emptyWC (listToBag cts))
  if isReported then pure cts else filterM (fmap not . isForAmbiguityCheck) cts

-- | Only the wording of its context shows such a wanted. If that changes, the plugin is slower but as right.
isForAmbiguityCheck :: Ct -> TcM Bool
isForAmbiguityCheck ct = do
  innermost <- mkErrInfo emptyTidyEnv . take 1 =<< setCtLocM (ctLoc ct) getErrCtxt
  flags <- getDynFlags
  pure ("In the ambiguity check" `isPrefixOf` showSDocOneLine (initSDocContext flags defaultUserStyle) innermost)
