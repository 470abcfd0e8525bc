-- | What is particular to GHC 9.0. The module of this name for later compilers has the same exports.
module Famsat.Compat
  ( -- * Types
    unfoldSynonym
  , kindOf
  , hiddenVariables
  , isConstraintKind
  , isArbitrary
  , compareTypes
  , tcEqType

    -- * Literals and comparisons
  , readLiteral
  , literalType
  , characterFamilies
  , libraryName
  , atMostType

    -- * The solver
  , solverPlugin
  , zonk
  , filling
  , demand
  , standIn
  , prohibitedSuperClassSolve
  , amendErrors
  ) where

import Control.Monad (guard)

import GHC.Builtin.Types.Literals (typeNatLeqTyCon)
import GHC.Core.TyCo.Rep (TyLit (..), Type (..))
import GHC.Data.Bag (mapBagM)
import GHC.Plugins
  ( Kind, PredType, RealSrcSpan, SDoc, SrcSpan (RealSrcSpan), TyCon, TyVar, WarningFlag (Opt_WarnDeferredTypeErrors)
  , WarnReason (Reason), anyTyCon, binderType, binderVars, constraintKindTyCon, isTcTyVar, mkFastString, mkNumLitTy
  , mkStrLitTy, mkTyConApp, nonDetCmpType, splitForAllTysInvis, tcTypeKind, tcView, unpackFS
  )
import GHC.Tc.Plugin (getEvBindsTcPluginM, unsafeTcPluginTcM)
import GHC.Tc.Solver.Monad (prohibitedSuperClassSolve)
import GHC.Tc.Types (TcM, TcPlugin (..), TcPluginResult (..))
import GHC.Tc.Types.Constraint
import GHC.Tc.Types.Evidence (EvBindsVar, EvTerm)
import GHC.Tc.Utils.Monad (getErrsVar, readTcRef, writeTcRef)
import GHC.Tc.Utils.TcMType (isFilledMetaTyVar_maybe, newWanted, zonkTcType)
import GHC.Tc.Utils.TcType (isEqPrimPred, tcEqType)
import GHC.Utils.Error (ErrDoc (..), errMsgDoc, errMsgReason, errMsgSpan)

import Famsat.Term (LibraryName (..), Literal (..))

unfoldSynonym :: Type -> Maybe Type
unfoldSynonym = tcView

kindOf :: Type -> Kind
kindOf = tcTypeKind

-- | The variables of a kind that no argument is written for, and the rest of it.
hiddenVariables :: Kind -> ([TyVar], Kind)
hiddenVariables kind = let (binders, body) = splitForAllTysInvis kind in (binderVars binders, body)

-- | Whether this is the head of @Constraint@.
isConstraintKind :: TyCon -> Bool
isConstraintKind = (== constraintKindTyCon)

-- | Whether this heads the type that GHC puts for a unification variable that nothing has determined.
isArbitrary :: TyCon -> Bool
isArbitrary = (== anyTyCon)

-- | An order for look-up. GHC 9.0's own takes @Constraint@ for @Type@, so ties are broken by where it stands.
compareTypes :: Type -> Type -> Ordering
compareTypes a b = nonDetCmpType a b <> compare (constraints a) (constraints b)
 where
  constraints ty | Just unfolded <- tcView ty = constraints unfolded
  constraints ty = case ty of
    TyConApp constructor arguments -> isConstraintKind constructor : concatMap constraints arguments
    AppTy function argument -> constraints function ++ constraints argument
    FunTy {ft_arg = argument, ft_res = result} -> constraints argument ++ constraints result
    ForAllTy binder body -> constraints (binderType binder) ++ constraints body
    CastTy inner _ -> constraints inner
    _ -> []

-- | GHC 9.0 orders NUL after the rest of ASCII, so it becomes U+0080. The controls there move up to make room.
readLiteral :: TyLit -> Maybe Literal
readLiteral (NumTyLit number) = Just (Natural number)
readLiteral (StrTyLit symbol) = Symbol (map recode text) <$ guard ('\x9F' `notElem` text)
 where
  text = unpackFS symbol
  recode c
    | c == '\0' = '\x80'
    | '\x80' <= c && c < '\x9F' = succ c
    | otherwise = c

literalType :: Literal -> Maybe Type
literalType = \case
  Natural number -> Just (mkNumLitTy number)
  Symbol text -> mkStrLitTy (mkFastString (map decode text)) <$ guard ('\0' `notElem` text)
  Character _ -> Nothing
 where
  decode c
    | c == '\x80' = '\0'
    | '\x80' < c && c <= '\x9F' = pred c
    | otherwise = c

characterFamilies :: [TyCon]
characterFamilies = []

libraryName :: TyCon -> Maybe LibraryName
libraryName constructor = NatAtMost <$ guard (constructor == typeNatLeqTyCon)

-- | @a <=? b@, on naturals.
atMostType :: Type -> Type -> TcM Type
atMostType low high = pure (mkTyConApp typeNatLeqTyCon [low, high])

-- | The step gets the givens and the wanteds, and gives those that it has solved and further wanteds.
solverPlugin ::
  TcM state -> (state -> EvBindsVar -> [Ct] -> [Ct] -> TcM ([(EvTerm, Ct)], [Ct])) -> (state -> TcM ()) -> TcPlugin
solverPlugin start step stop =
  TcPlugin {tcPluginInit = unsafeTcPluginTcM start, tcPluginSolve = solve, tcPluginStop = unsafeTcPluginTcM . stop}
 where
  solve state givens deriveds wanteds = do
    binds <- getEvBindsTcPluginM
    -- The equalities of functional dependencies need no evidence, but are errors if they stay.
    let open = wanteds ++ filter (isEqPrimPred . ctPred) deriveds
    uncurry TcPluginOk <$> unsafeTcPluginTcM (step state binds givens open)

zonk :: Type -> TcM Type
zonk = zonkTcType

-- | The value that a unification variable has been given.
filling :: TyVar -> TcM (Maybe Type)
filling variable = if isTcTyVar variable then isFilledMetaTyVar_maybe variable else pure Nothing

-- | A new constraint, at the place of the one that it serves.
demand :: Ct -> PredType -> TcM Ct
demand origin predicate
  | isDerivedCt origin = pure (mkNonCanonical (CtDerived predicate (ctLoc origin)))
  | otherwise = do
      fresh <- newWanted (ctOrigin origin) Nothing predicate
      pure (mkNonCanonical fresh {ctev_loc = ctLoc origin})

-- | The solver puts a variable for each call in a given. This is the given that defines one.
standIn :: Ct -> Maybe TyVar
standIn CFunEqCan {cc_fsk = variable} = Just variable
standIn _ = Nothing

-- | Adds lines to each type error, by its place. When a plugin stops, GHC has not yet shown them.
amendErrors :: (RealSrcSpan -> TcM [SDoc]) -> TcM ()
amendErrors notesAt = do
  messages <- getErrsVar
  (warnings, errors) <- readTcRef messages
  let amendIfDeferred message = if isDeferred (errMsgReason message) then amend message else pure message
  writeTcRef messages =<< ((,) <$> mapBagM amendIfDeferred warnings <*> mapBagM amend errors)
 where
  isDeferred (Reason Opt_WarnDeferredTypeErrors) = True
  isDeferred _ = False
  amend message | RealSrcSpan place _ <- errMsgSpan message = do
    let doc = errMsgDoc message
    notes <- notesAt place
    pure message {errMsgDoc = doc {errDocImportant = errDocImportant doc ++ notes}}
  amend message = pure message
