-- | Evidence that GHC's optimiser cannot move away from the givens that justify it.
module Famsat.Ghc.Evidence (coercionUnder, guardCoercion, emptyDictionary) where

import GHC.Builtin.Names (unsafeEqualityProofName, unsafeReflDataConName)
import GHC.Core.TyCo.Rep (UnivCoProvenance (..))
import GHC.Plugins
  ( AltCon (DataAlt), Coercion, CoreExpr, Expr (App, Coercion, Lam, Type, Var), Role, Type, anyTypeOfKind, boolTy
  , cTupleTyConName, dataConWrapId, exprType, manyDataConTy, mkAppTys, mkCoercionTy, mkCoVarCo, mkDefaultCase
  , mkFunctionType, mkPrimEqPred, mkSingleAltCase, mkTransCo, mkTyApps, mkTyConTy, mkUnivCo, mkWildValBinder
  , promotedTrueDataCon, tyConSingleDataCon
  )
import GHC.Tc.Types (TcM)
import GHC.Tc.Types.Evidence (EvBindsVar, EvTerm (EvExpr), mkGivenEvBind)
import GHC.Tc.Utils.Env (tcLookupDataCon, tcLookupId, tcLookupTyCon)
import GHC.Tc.Utils.Monad (addTcEvBind)
import GHC.Tc.Utils.TcMType (newEvVar)
import GHC.Types.Id.Make (noinlineId)

import Famsat.Compat (kindOf)

-- | A coercion that mentions these others. A bare one could be lifted out of the pattern match that justifies it,
-- or lend a dictionary from a dead branch to a live call.
--
-- It passes through the type @Any left right grounds@. The halves have two provenances, or GHC would join them again.
coercionUnder :: [Coercion] -> Role -> Type -> Type -> Coercion
coercionUnder [] role left right = mkUnivCo (PluginProv "famsat") role left right
coercionUnder grounds role left right =
  mkUnivCo (PluginProv "famsat") role left middle `mkTransCo` mkUnivCo (PluginProv "famsat, onwards") role middle right
 where
  middle = mkAppTys (anyTypeOfKind (foldr (mkFunctionType manyDataConTy . kindOf) (kindOf left) parts)) parts
  parts = left : right : map mkCoercionTy grounds

-- | A coercion for @condition ~ True@, from the dictionary of a guard, which holds none. It is bound by taking
-- @unsafeEqualityProof@ apart once the dictionary has a value.
--
-- The proof comes from an opaque function of the dictionary. GHC would drop a plain @case@ of a dictionary that it
-- knows to be evaluated, and then lift the rest out of the match that gave the guard.
guardCoercion :: EvBindsVar -> CoreExpr -> Type -> TcM Coercion
guardCoercion binds dictionary condition = do
  proofId <- tcLookupId unsafeEqualityProofName
  reflexivity <- tcLookupDataCon unsafeReflDataConName
  inner <- newEvVar (mkPrimEqPred condition true)
  outer <- newEvVar (mkPrimEqPred condition true)
  held <- newEvVar (exprType dictionary)
  let bare = mkTyApps (Var proofId) [boolTy, true, condition]
      prover = Lam held (mkDefaultCase (Var held) (wildcardFor dictionary) bare)
      proof = Var noinlineId `App` Type (exprType prover) `App` prover `App` dictionary
      opened = mkSingleAltCase proof (wildcardFor proof) (DataAlt reflexivity) [inner] (Coercion (mkCoVarCo inner))
  addTcEvBind binds (mkGivenEvBind outer (EvExpr opened))
  pure (mkCoVarCo outer)
 where
  true = mkTyConTy promotedTrueDataCon
  wildcardFor = mkWildValBinder manyDataConTy . exprType

-- | The evidence for the constraint @()@.
emptyDictionary :: TcM CoreExpr
emptyDictionary = Var . dataConWrapId . tyConSingleDataCon <$> tcLookupTyCon (cTupleTyConName 0)
