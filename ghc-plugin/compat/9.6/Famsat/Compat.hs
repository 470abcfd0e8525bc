{-# LANGUAGE CPP #-}
{-# LANGUAGE TemplateHaskellQuotes #-}

-- | What is particular to GHC 9.6 to 9.10. The module of this name for GHC 9.0 has the same exports.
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

import qualified Data.Type.Ord as Ord
import qualified GHC.TypeError as TypeError
import qualified Language.Haskell.TH.Syntax as TH

import GHC.Builtin.Types.Literals
import GHC.Builtin.Types.Prim (cONSTRAINTTyCon)
import GHC.Core.TyCo.Compare (nonDetCmpType, tcEqType)
import GHC.Core.TyCo.Rep (TyLit (..))
import GHC.Iface.Env (lookupOrig)
import GHC.Plugins
  ( Kind, Module, OccName, PredType, RealSrcSpan, SDoc, SrcSpan (RealSrcSpan), TyCon, Type, TyVar, binderVars, coreView
  , empty, emptyUFM, getOccString, isEmpty, isWiredIn, mkCharLitTy, mkFastString, mkModule, mkModuleName, mkNumLitTy
  , mkStrLitTy, mkTcOcc, mkTyConApp, nameModule_maybe, nameOccName, naturalTy, sdocWithContext
  , splitForAllInvisTyBinders, stringToUnit, tyConName, typeKind, unpackFS, vcat, ($$)
  )
import GHC.Tc.Errors.Types (ErrInfo (..), TcRnMessage (..), TcRnMessageDetailed (..))
import GHC.Tc.Plugin (zonkTcType)
import GHC.Tc.Solver.InertSet (prohibitedSuperClassSolve)
import GHC.Tc.Types (TcM, TcPlugin (..), TcPluginSolveResult (..), runTcPluginM, unsafeTcPluginTcM)
import GHC.Tc.Types.Constraint (Ct, ctLoc, mkNonCanonical)
import GHC.Tc.Types.Evidence (EvBindsVar, EvTerm)
import GHC.Tc.Utils.Env (tcLookupTyCon)
import GHC.Tc.Utils.Monad (getErrsVar, readTcRef, writeTcRef)
import GHC.Tc.Utils.TcMType (isFilledMetaTyVar_maybe, newWantedWithLoc)
import GHC.Types.Error (MsgEnvelope (..), getMessages, mkMessages)

import Famsat.Term (LibraryName (..), Literal (..))

unfoldSynonym :: Type -> Maybe Type
unfoldSynonym = coreView

kindOf :: Type -> Kind
kindOf = typeKind

-- | The variables of a kind that no argument is written for, and the rest of it.
hiddenVariables :: Kind -> ([TyVar], Kind)
hiddenVariables kind = let (binders, body) = splitForAllInvisTyBinders kind in (binderVars binders, body)

-- | Whether this is the head of @Constraint@.
isConstraintKind :: TyCon -> Bool
isConstraintKind = (== cONSTRAINTTyCon)

-- | Whether this heads the type that GHC puts for a unification variable that nothing has determined.
isArbitrary :: TyCon -> Bool
isArbitrary constructor = isWiredIn constructor && getOccString constructor `elem` ["Any", "ZonkAny"]

-- | An order for look-up.
compareTypes :: Type -> Type -> Ordering
compareTypes = nonDetCmpType

readLiteral :: TyLit -> Maybe Literal
readLiteral = \case
  NumTyLit number -> Just (Natural number)
  StrTyLit symbol -> Just (Symbol (unpackFS symbol))
  CharTyLit character -> Just (Character character)

literalType :: Literal -> Maybe Type
literalType = \case
  Natural number -> Just (mkNumLitTy number)
  Symbol symbol -> Just (mkStrLitTy (mkFastString symbol))
  Character character -> Just (mkCharLitTy character)

characterFamilies :: [TyCon]
characterFamilies = [typeCharCmpTyCon, typeConsSymbolTyCon, typeCharToNatTyCon, typeNatToCharTyCon]

libraryName :: TyCon -> Maybe LibraryName
libraryName constructor = lookup (nameModule_maybe name, nameOccName name) libraryNames
 where
  name = tyConName constructor

-- | A quoted name says which package defines it, and that differs between these compilers.
libraryNames :: [((Maybe Module, OccName), LibraryName)]
libraryNames =
  [ (origin ''TypeError.Assert, Assert)
  , (origin ''Ord.OrdCond, OrdCond)
  , (origin ''Ord.Compare, Compare)
#if __GLASGOW_HASKELL__ >= 908
  , (origin ''TypeError.Unsatisfiable, Unsatisfiable)
#endif
  ]

origin :: TH.Name -> (Maybe Module, OccName)
origin name = (home, mkTcOcc (TH.nameBase name))
 where
  home = mkModule <$> fmap stringToUnit (TH.namePackage name) <*> fmap mkModuleName (TH.nameModule name)

-- | @a <=? b@, on naturals.
atMostType :: Type -> Type -> TcM Type
atMostType low high = do
  (Just home, name) <- pure (origin ''(Ord.<=?))
  synonym <- tcLookupTyCon =<< lookupOrig home name
  pure (mkTyConApp synonym [naturalTy, low, high])

-- | The step gets the givens and the wanteds, and gives those that it has solved and further wanteds.
solverPlugin ::
  TcM state -> (state -> EvBindsVar -> [Ct] -> [Ct] -> TcM ([(EvTerm, Ct)], [Ct])) -> (state -> TcM ()) -> TcPlugin
solverPlugin start step stop =
  TcPlugin
    { tcPluginInit = unsafeTcPluginTcM start
    , tcPluginSolve = \state binds givens wanteds -> uncurry TcPluginOk <$> unsafeTcPluginTcM (step state binds givens wanteds)
    , tcPluginRewrite = const emptyUFM
    , tcPluginStop = unsafeTcPluginTcM . stop
    }

zonk :: Type -> TcM Type
zonk = runTcPluginM . zonkTcType

-- | The value that a unification variable has been given.
filling :: TyVar -> TcM (Maybe Type)
filling = isFilledMetaTyVar_maybe

-- | A new constraint, at the place of the one that it serves.
demand :: Ct -> PredType -> TcM Ct
demand served predicate = mkNonCanonical <$> newWantedWithLoc (ctLoc served) predicate

-- | These compilers leave the calls in a given as they are.
standIn :: Ct -> Maybe TyVar
standIn _ = Nothing

-- | Adds lines to each type error, by its place. When a plugin stops, GHC has not yet shown them.
amendErrors :: (RealSrcSpan -> TcM [SDoc]) -> TcM ()
amendErrors notesAt = do
  messages <- getErrsVar
  writeTcRef messages . mkMessages =<< mapM amend . getMessages =<< readTcRef messages
 where
  amend message
    | RealSrcSpan place _ <- errMsgSpan message
    , TcRnMessageWithInfo units (TcRnMessageDetailed info report@TcRnSolverReport {}) <- errMsgDiagnostic message = do
        notes <- vcat <$> notesAt place
        pure message {errMsgDiagnostic = TcRnMessageWithInfo units (TcRnMessageDetailed (append notes info) report)}
  amend message = pure message
  -- The lines join the last part that has any, since a part of their own would start with a bullet.
  append notes (ErrInfo context supplement) =
    let choose ifEmpty ifNot = sdocWithContext (\style -> if isEmpty style supplement then ifEmpty else ifNot)
     in ErrInfo (choose (context $$ notes) context) (choose empty (supplement $$ notes))
