-- | All that depends on the version of GHC. No other module imports from the compiler.
module Famsat.Ghc
  ( -- * Names
    Entity (Unread)
  , spelling
  , builtinName
  , builtins

    -- * Kinds
  , signature
  , kindNames
  , star
  , arrow

    -- * Constraints
  , Task (..)
  , Wanted (..)
  , Claim (..)
  , Place

    -- * The plugin
  , Plugin
  , Solver (..)
  , Start (..)
  , Solution (..)
  , solverPlugin
  , abort
  ) where

import Control.Monad (filterM, guard)
import Data.List (isInfixOf, isPrefixOf)
import qualified Data.Map.Strict as Map
import Data.Maybe (isJust, mapMaybe)

import GHC.Builtin.Types.Literals
import GHC.Core.Class (classTyCon)
import GHC.Core.Coercion.Axiom (CoAxBranch (..), coAxiomBranches, fromBranches)
import GHC.Core.FamInstEnv (FamInst (..), FamInstEnvs, familyInstances)
import GHC.Core.Predicate (EqRel (..), Pred (..), classifyPredType, eqRelRole, isEqPredClass, isEqPrimPred, isIPClass)
import GHC.Core.TyCo.Rep (TyLit (..), Type (..), UnivCoProvenance (..))
import GHC.Data.Bag (mapBagM)
import GHC.Plugins hiding (Plugin, TcPlugin, arrow, (<>))
import GHC.Driver.Plugins (Plugin)
import GHC.Tc.Plugin
import GHC.Tc.Types (TcPlugin (..), TcPluginResult (..))
import GHC.Tc.Types.Constraint
  (Ct (..), CtEvidence (ctev_loc), ctEvCoercion, ctEvExpr, ctEvidence, ctLoc, ctLocSpan, ctPred, isDerivedCt, mkNonCanonical)
import GHC.Tc.Types.Evidence (EvTerm, evCast, evCoercion)
import GHC.Tc.Utils.Monad (getErrsVar, readTcRef, writeTcRef)
import GHC.Tc.Utils.TcType (isFskTyVar, isTyVarTyVar, tcEqType, tyCoVarsOfTypesList)
import GHC.Utils.Error (ErrDoc (..), ErrMsg (..))
import GHC.Utils.Panic (GhcException (..), throwGhcExceptionIO)

import Famsat.Term

-- | What a name in a term stands for.
data Entity
  = TypeVariable TyVar
  | TypeConstructor TyCon
  | -- | A type that famsat cannot look into, such as a @forall@, as a function of this many variables.
    Opaque Int Type
  | -- | The same function as this family, but without its equations.
    Unread Entity

instance Eq Entity where
  a == b = compare a b == EQ

-- | It differs from run to run, so it serves only for lookup.
instance Ord Entity where
  compare (TypeVariable a) (TypeVariable b) = nonDetCmpVar a b
  compare (TypeConstructor a) (TypeConstructor b) = nonDetCmpTc a b
  compare (Opaque m a) (Opaque n b) = compare m n <> nonDetCmpType a b
  compare (Unread a) (Unread b) = compare a b
  compare a b = compare (rank a) (rank b)
   where
    rank :: Entity -> Int
    rank = \case TypeVariable _ -> 0; TypeConstructor _ -> 1; Opaque _ _ -> 2; Unread _ -> 3

-- | As the source has it.
spelling :: Entity -> String
spelling = \case
  TypeVariable variable -> getOccString variable
  TypeConstructor constructor -> getOccString constructor
  Opaque _ _ -> "Opaque"
  Unread _ -> "Unread"

-- | GHC's own families and constructors, by the names that famsat has for them.
builtins :: [(String, Entity)]
builtins = map (fmap TypeConstructor) (numbers ++ symbols ++ outcomes)
 where
  numbers =
    [ ("+", typeNatAddTyCon), ("-", typeNatSubTyCon), ("*", typeNatMulTyCon), ("^", typeNatExpTyCon)
    , ("Div", typeNatDivTyCon), ("Mod", typeNatModTyCon), ("Log2", typeNatLogTyCon)
    , ("<=?", typeNatLeqTyCon), ("CmpNat", typeNatCmpTyCon)
    ]
  symbols = [("CmpSymbol", typeSymbolCmpTyCon), ("AppendSymbol", typeSymbolAppendTyCon)]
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
builtinName entity = lookup entity [(builtin, name) | (name, builtin) <- builtins]

-- | The types that famsat knows as kinds, and the constructors of lists.
kindNames :: [(String, Entity)]
kindNames =
  map (fmap TypeConstructor) $
    [("Nat", typeNatKindCon), ("Symbol", typeSymbolKindCon), ("Constraint", constraintKindTyCon)]
      ++ [("Bool", boolTyCon), ("Ordering", orderingTyCon)]
      ++ [("[]", listTyCon), ("'[]", promotedNilDataCon), ("(:)", promotedConsDataCon)]

-- | @Type@, and the ordinary arrow before its two arguments.
star, arrow :: Term Entity
star = toTerm liftedTypeKind
arrow = toTerm (mkTyConApp funTyCon [manyDataConTy, liftedRepTy, liftedRepTy])

signature :: Entity -> Signature Entity
signature = \case
  TypeVariable variable -> ofKind (tyVarKind variable)
  TypeConstructor constructor ->
    let (binders, body) = splitForAllTysInvis (tyConKind constructor)
        own = tyConDataCons constructor
        isPlain = not (isClassTyCon constructor) && all isVanillaDataCon own
     in (ofKind body)
          { hidden = map (TypeVariable . binderVar) binders
          , alternatives = [TypeConstructor (promoteDataCon one) | isPlain, one <- own]
          , isDataConstructor = isPromotedDataCon constructor
          }
  Opaque _ _ -> (ofKind liftedTypeKind) {isOpaque = True}
  Unread family -> signature family
 where
  ofKind ty = Signature {hidden = [], kind = toTerm ty, alternatives = [], isDataConstructor = False, isOpaque = False}

toTerm :: Type -> Term Entity
toTerm ty | Just unfolded <- tcView ty = toTerm unfolded
toTerm ty = case ty of
  TyVarTy variable -> Variable (TypeVariable variable)
  LitTy (NumTyLit number) -> Natural number
  -- GHC 9.0 orders NUL after the rest of ASCII, where famsat has U+0080.
  LitTy (StrTyLit symbol) | '\x80' `notElem` unpackFS symbol -> Symbol (map (swap '\0' '\x80') (unpackFS symbol))
  AppTy function argument -> Apply (toTerm function) (toTerm argument)
  -- One that is still being declared may turn out to be a family.
  -- Constraint is not apart from Type.
  TyConApp constructor arguments | not (isTcTyCon constructor), constructor /= constraintKindTyCon -> applied constructor arguments
  FunTy {ft_af = VisArg} | Just (function, arguments) <- repSplitTyConApp_maybe ty -> applied function arguments
  _ -> Call (Opaque (length free) closed) (map (toTerm . mkTyVarTy) free)
 where
  -- In an equation, its kind is compared too, and cannot escape the binders.
  closed = mkSpecForAllTys free (mkPrimEqPred ty ty)
  free = filter isTyVar (tyCoVarsOfTypeWellScoped ty)
  applied constructor arguments
    | isTypeFamilyTyCon constructor =
        let (own, further) = splitAt (tyConArity constructor) (map toTerm arguments)
         in foldl Apply (Call (TypeConstructor constructor) own) further
    | otherwise = foldl Apply (Constructor (TypeConstructor constructor)) (map toTerm arguments)

swap :: Char -> Char -> Char -> Char
swap old new c = if c == old then new else c

-- | A flattening skolem means nothing outside the solver, so it is no part of any type.
fromTerm :: Term Entity -> Maybe Type
fromTerm = \case
  Variable (TypeVariable variable) | not (isTcTyVar variable && isFskTyVar variable) -> Just (mkTyVarTy variable)
  Constructor (TypeConstructor constructor) -> Just (mkTyConApp constructor [])
  Apply function argument -> mkAppTy <$> fromTerm function <*> fromTerm argument
  Call (TypeConstructor family) arguments -> mkTyConApp family <$> mapM fromTerm arguments
  Natural number -> Just (mkNumLitTy number)
  Symbol symbol -> Just (mkStrLitTy (mkFastString (map (swap '\x80' '\0') symbol)))
  _ -> Nothing

definition :: FamInstEnvs -> Entity -> Definition Entity
definition instances entity@(TypeConstructor family) =
  Definition
    { isClosed = isJust closed
    , injectivity = case tyConInjectivityInfo family of
        Injective determined -> determined
        NotInjective -> []
    , equations = case closed of
        Just axiom -> [equation (cab_lhs branch) (cab_rhs branch) | branch <- fromBranches (coAxiomBranches axiom)]
        Nothing -> [equation (fi_tys found) (fi_rhs found) | found <- familyInstances instances family]
    }
 where
  closed = isClosedSynFamilyTyConWithAxiom_maybe family
  equation patterns result = (Call entity (map toTerm patterns), toTerm result)
definition _ _ = Definition {isClosed = False, injectivity = [], equations = []}

type Place = RealSrcSpan

-- | An equation that would solve a wanted.
data Claim = Claim
  { sides :: Equation Entity
  , -- | With the further wanteds that it needs.
    evidence :: TcPluginM (EvTerm, [Ct])
  }

data Wanted = Wanted
  { constraint :: Ct
  , place :: Place
  , isEquality :: Bool
  , -- | Any one of them will do.
    claims :: [Claim]
  , -- | The unification variables that may be bound for it.
    touchable :: [Entity]
  }

-- | One call of the solver.
data Task = Task
  { locals :: [Equation Entity]
  , wanteds :: [Wanted]
  , definitionOf :: Entity -> Definition Entity
  , -- | Whether GHC can be asked to give the variable this value.
    isAssignable :: Entity -> Term Entity -> Bool
  }

data Solution = Solution {solved :: Wanted, by :: Claim, bindings :: [(Entity, Term Entity)]}

readTask :: [Ct] -> [Ct] -> TcPluginM Task
readTask givenCts wantedCts = do
  predicates <- mapM (zonkTcType . ctPred) givenCts
  let givens = zip givenCts predicates
      flattenings = [(cc_fsk ct, classifyPredType predicate) | (ct@CFunEqCan {}, predicate) <- givens]
      flattened = Map.fromList [(TypeVariable skolem, toTerm call) | (skolem, EqPred _ call _) <- flattenings]
      term = expand flattened . toTerm
      equalities = [(term left, term right) | EqPred NomEq left right <- map classifyPredType predicates]
  instances <- getFamInstEnvs
  found <- mapM (readWanted term givens) wantedCts
  pure
    Task
      { locals = filter (uncurry (/=)) equalities
      , wanteds = filter (not . null . claims) found
      , definitionOf = definition instances
      , isAssignable = \variable value -> isJust (assignment (variable, value))
      }

readWanted :: (Type -> Term Entity) -> [(Ct, PredType)] -> Ct -> TcPluginM Wanted
readWanted term givens ct = case classifyPredType (ctPred ct) of
  EqPred relation left right -> do
    let proof = evCoercion (coercion (eqRelRole relation) left right)
        takesAnyType variable = isTcTyVar variable && not (isTyVarTyVar variable)
        free = filter takesAnyType (tyCoVarsOfTypesList [left, right])
    metas <- filterM isTouchableTcPluginM (if relation == NomEq then free else [])
    let own = [Claim (term left, term right) (pure (proof, [])) | tcTypeKind left `tcEqType` tcTypeKind right]
    pure (wanted True own) {touchable = map TypeVariable metas}
  ClassPred cls _ | isEqPredClass cls || isIPClass cls -> pure (wanted False [])
  ClassPred cls _ -> do
    let isSameClass = (== Just (classTyCon cls)) . tyConAppTyCon_maybe
    pure (wanted False (casts isSameClass ++ mapMaybe simplify (rivals whole)))
  IrredPred _ -> do
    unit <- mkTyConTy <$> tcLookupTyCon (cTupleTyConName 0)
    pure (wanted False (Claim (whole, toTerm unit) (through unit) : casts isDictionary))
  ForAllPred {} -> pure (wanted False [])
 where
  wanted equality own =
    Wanted {constraint = ct, place = ctLocSpan (ctLoc ct), isEquality = equality, claims = own, touchable = []}
  whole = term (ctPred ct)
  castFrom source = evCast (ctEvExpr (ctEvidence source)) (coercion Representational (ctPred source) (ctPred ct))
  casts isAlike =
    [Claim (whole, term predicate) (pure (castFrom given, [])) | (given, predicate) <- givens, isAlike predicate]
  isDictionary predicate = case classifyPredType predicate of
    ClassPred _ _ -> True
    IrredPred _ -> True
    _ -> False
  -- An instance may match once two equal arguments are written alike.
  simplify (call, part) = do
    [old, new, simpler] <- mapM fromTerm [call, part, replace (call, part) whole]
    guard (tcTypeKind old `tcEqType` tcTypeKind new)
    Just (Claim (call, part) (through simpler))
  through predicate = (\fresh -> (castFrom fresh, [fresh])) <$> demand ct predicate
  coercion = coercionUnder [ctEvCoercion (ctEvidence given) | (given, predicate) <- givens, isEqPrimPred predicate]

-- | A coercion that GHC cannot move out of the scope of these. A bare one names no given, so the optimiser
-- would lift it out of the pattern match that justifies it.
coercionUnder :: [Coercion] -> Role -> Type -> Type -> Coercion
coercionUnder [] role left right = mkUnivCo (PluginProv "famsat") role left right
coercionUnder grounds role left right =
  mkUnivCo (PluginProv "famsat") role left middle `mkTransCo` mkUnivCo (PluginProv "famsat, onwards") role middle right
 where
  middle = mkAppTys (anyTypeOfKind (foldr (mkVisFunTyMany . typeKind) (typeKind left) parts)) parts
  parts = left : right : map mkCoercionTy grounds

assignment :: (Entity, Term Entity) -> Maybe PredType
assignment (TypeVariable variable, value) = do
  ty <- fromTerm value
  guard (tyVarKind variable `tcEqType` tcTypeKind ty)
  Just (mkPrimEqPred (mkTyVarTy variable) ty)
assignment _ = Nothing

-- | A binding is a further wanted, which GHC solves by unification.
report :: [Solution] -> TcPluginM TcPluginResult
report solutions = do
  results <- mapM settle solutions
  pure (TcPluginOk (map fst results) (concatMap snd results))
 where
  settle one = do
    let ct = constraint (solved one)
    (proof, needed) <- evidence (by one)
    further <- mapM (demand ct) (mapMaybe assignment (bindings one))
    pure ((proof, ct), needed ++ further)

-- | A new constraint, at the place of the one that it serves.
demand :: Ct -> PredType -> TcPluginM Ct
demand origin predicate = do
  fresh <- (if isDerivedCt origin then newDerived else newWanted) (ctLoc origin) predicate
  pure (mkNonCanonical fresh {ctev_loc = ctLoc origin})

data Start = Start {options :: [String], moduleTitle :: String}

data Solver state = Solver
  { onStart :: Start -> IO state
  , onSolve :: state -> Task -> IO [Solution]
  , -- | What to add to a type error at this place.
    onError :: state -> Place -> IO [String]
  , onStop :: state -> IO ()
  }

solverPlugin :: Solver state -> Plugin
solverPlugin solver = defaultPlugin {tcPlugin = Just . install, pluginRecompile = flagRecompile}
 where
  install given = TcPlugin {tcPluginInit = start given, tcPluginSolve = step, tcPluginStop = stop}
  start given = do
    home <- unsafeTcPluginTcM getModule
    let title = moduleNameString (moduleName home)
    tcPluginIO (onStart solver Start {options = given, moduleTitle = title})
  -- Without a family, GHC has found all that there is to find.
  step state givens deriveds wanted
    | null open || all (isFamFreeTy . ctPred) (givens ++ open) = pure (TcPluginOk [] [])
    | otherwise = readTask givens open >>= tcPluginIO . onSolve solver state >>= report
   where
    -- Those of functional dependencies need no evidence, but are errors if they stay.
    open = wanted ++ filter (isEqPrimPred . ctPred) deriveds
  stop state = amendErrors (onError solver state) >> tcPluginIO (onStop solver state)

-- | By the time that a plugin stops, GHC has worded its errors but not yet shown them.
amendErrors :: (Place -> IO [String]) -> TcPluginM ()
amendErrors advice = unsafeTcPluginTcM $ do
  messages <- getErrsVar
  (warnings, errors) <- readTcRef messages
  writeTcRef messages =<< liftIO ((,) <$> mapBagM amend warnings <*> mapBagM amend errors)
 where
  amend message
    | RealSrcSpan at _ <- errMsgSpan message
    , any (`isInfixOf` show message) ["Couldn't match", "Could not deduce"] = do
        notes <- advice at
        let doc = errMsgDoc message
            important = errDocImportant doc ++ [vcat (map text notes) | not (null notes)]
        pure message {errMsgDoc = doc {errDocImportant = important}}
  amend message = pure message

-- | Ends the compilation of the module with this error alone.
abort :: String -> IO a
abort = throwGhcExceptionIO . ProgramError
