-- | Reads GHC's givens: the equations that they state, and the dictionaries that may be cast.
module Famsat.Ghc.Givens
  ( Givens (..)
  , Local (..)
  , Dictionary (..)
  , readGivens
  , guardCondition
  , Homes
  , noHomes
  , noteHomes
  ) where

import Control.Applicative ((<|>))
import Control.Monad (guard)
import Data.Graph (SCC (..), stronglyConnComp)
import qualified Data.Map as Map
import Data.Maybe (isJust, isNothing, mapMaybe)
import qualified Data.Set as Set

import GHC.Builtin.Names (errorMessageTypeErrorFamName)
import GHC.Core.Predicate (EqRel (..), Pred (..), classifyPredType, isIPClass)
import GHC.Plugins
  ( Coercion, CoreExpr, PredType, Type, VarEnv, emptyVarEnv, extendVarEnvList, lookupVarEnv, splitTyConApp_maybe
  , tyConAppTyCon_maybe, tyConName
  )
import GHC.Tc.Types (TcM)
import GHC.Tc.Types.Constraint (Ct, CtLoc, ctEvCoercion, ctEvExpr, ctEvId, ctEvidence, ctLoc, ctLocLevel, ctPred)
import GHC.Tc.Types.Evidence (EvBindsVar, isCoEvBindsVar, lookupEvBind)
import GHC.Tc.Utils.Monad (getTcEvBindsMap, getTcLevel)
import GHC.Tc.Utils.TcType (TcLevel, sameDepthAs)

import Famsat.Compat
import Famsat.Ghc.Entity
import Famsat.Ghc.Evidence (guardCoercion)
import Famsat.Ghc.Types
import Famsat.Term

data Givens = Givens
  { locals :: [Local]
  , dictionaries :: [Dictionary]
  , -- | A type as a term, with the call in place of each variable that stands in for one.
    readType :: Type -> Term Entity
  , -- | The coercions that this reading of a type rests on.
    readingGrounds :: Type -> [Coercion]
  , -- | The level of each given that may hold an equality. Under it, no outer variable may be inferred.
    equalityLevels :: [TcLevel]
  }

-- | An equation, and the coercions that a proof from it must mention.
data Local = Local {statement :: Equation Entity, grounds :: TcM [Coercion]}

data Dictionary = Dictionary
  {position :: Int, location :: CtLoc, dictionary :: CoreExpr, predicate :: PredType, dictionaryTerm :: Term Entity}

readGivens :: Homes -> EvBindsVar -> [Ct] -> TcM Givens
readGivens homes binds cts = do
  givens <- zip cts <$> mapM (zonk . ctPred) cts
  let standIns = readStandIns givens
      term = substitute (fmap fst standIns) . toTerm
      beneath ty = concat [own | name <- variables (toTerm ty), Just (_, own) <- [Map.lookup name standIns]]
      local (ct, ty) = case classifyPredType ty of
        EqPred NomEq left right -> Just (Local (term left, term right) (pure (coercionOf ct : beneath ty)))
        _ -> do
          condition <- guardCondition ty
          home <- homeOf homes ct <|> (binds <$ guard (not (isCoEvBindsVar binds)))
          Just (Local (term condition, true) ((: beneath ty) <$> guardCoercion home (evidenceOf ct) condition))
  pure
    Givens
      { locals = filter (uncurry (/=) . statement) (mapMaybe local givens)
      , dictionaries =
          [Dictionary n (ctLoc ct) (evidenceOf ct) ty (term ty) | (n, (ct, ty)) <- zip [0 ..] givens, isDictionary ty]
      , readType = term
      , readingGrounds = beneath
      , equalityLevels = [ctLocLevel (ctLoc ct) | (ct, ty) <- givens, isNothing (standIn ct), mayHoldEquality ty]
      }
 where
  evidenceOf = ctEvExpr . ctEvidence
  isDictionary ty = case classifyPredType ty of
    ClassPred cls _ -> not (isIPClass cls)
    IrredPred _ -> True
    _ -> False
  mayHoldEquality ty = case classifyPredType ty of
    EqPred {} -> True
    IrredPred _ -> True
    _ -> False

coercionOf :: Ct -> Coercion
coercionOf = ctEvCoercion . ctEvidence

-- | For each stand-in, its call and the coercions that say so. One whose call leads back to it stays a variable.
readStandIns :: [(Ct, PredType)] -> Map.Map Entity (Term Entity, [Coercion])
readStandIns givens = foldl add Map.empty [one | AcyclicSCC one <- stronglyConnComp graph]
 where
  graph =
    [ ((name, call, coercionOf ct), name, variables call)
    | (ct, ty) <- givens
    , Just name <- [TypeVariable <$> standIn ct]
    , EqPred _ left _ <- [classifyPredType ty]
    , let call = toTerm left
    ]
  add known (name, call, coercion) =
    let inner = Map.restrictKeys known (Set.fromList (variables call))
     in Map.insert name (substitute (fmap fst inner) call, coercion : concatMap snd inner) known

-- | The @c@ of @Assert c e@, where @e@ can never hold. Such a constraint holds only if @c@ is @True@.
guardCondition :: PredType -> Maybe Type
guardCondition ty = do
  (family, [condition, failure]) <- splitTyConApp_maybe ty
  guard (libraryName family == Just Assert)
  outcome <- tyConAppTyCon_maybe failure
  guard (tyConName outcome == errorMessageTypeErrorFamName || libraryName outcome == Just Unsatisfiable)
  Just condition

-- | For the dictionary of each guard, the bindings of the scope that introduces it. A coercion that is bound there
-- can be used under a @forall@ and in kinds, where GHC takes no bindings.
newtype Homes = Homes (VarEnv EvBindsVar)

noHomes :: Homes
noHomes = Homes emptyVarEnv

homeOf :: Homes -> Ct -> Maybe EvBindsVar
homeOf (Homes homes) = lookupVarEnv homes . ctEvId

-- | Notes the guards that belong to the scope with these bindings: its own, and the outer ones that it has rewritten.
noteHomes :: EvBindsVar -> [Ct] -> Homes -> TcM Homes
noteHomes binds _ homes | isCoEvBindsVar binds = pure homes
noteHomes binds givens (Homes homes) = do
  level <- getTcLevel
  bound <- getTcEvBindsMap binds
  let isOwn ct = ctLocLevel (ctLoc ct) `sameDepthAs` level || isJust (lookupEvBind bound (ctEvId ct))
      own = [(ctEvId ct, binds) | ct <- givens, isJust (guardCondition (ctPred ct)), isOwn ct]
  pure $! Homes (extendVarEnvList homes own)
