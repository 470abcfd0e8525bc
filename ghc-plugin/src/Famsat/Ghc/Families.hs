-- | What famsat is told of a family. Leaving something out loses proofs, and makes none false.
module Famsat.Ghc.Families (Instances (..), visibleInstances, Definition (..), Axiom (..), definition) where

import Control.Monad.Trans.State.Strict (evalState, state)
import Data.Maybe (isJust)

import GHC.Core.Coercion.Axiom (CoAxBranch (..), CoAxiom (..), coAxiomSingleBranch, fromBranches)
import GHC.Core.FamInstEnv (FamInst (..), FamInstEnvs, familyInstances)
import GHC.Plugins
  ( Injectivity (Injective), Name, TyCon, elemVarSet, getName, isClosedSynFamilyTyConWithAxiom_maybe, noFreeVarsOfType
  , tyConInjectivityInfo, tyConResKind, tyConTyVars, tyCoVarsOfTypes, tyVarKind
  )
import GHC.Tc.Instance.Family (tcGetFamInstEnvs)
import GHC.Tc.Types (TcGblEnv (..), TcM)
import GHC.Tc.Utils.Monad (getGblEnv)

import Famsat.Ghc.Entity
import Famsat.Ghc.Types (toTerm)
import Famsat.Term

data Instances = Instances
  { environments :: FamInstEnvs
  , -- | How many the module has declared so far.
    ownCount :: Int
  }

visibleInstances :: TcM Instances
visibleInstances = Instances <$> tcGetFamInstEnvs <*> (length . tcg_fam_insts <$> getGblEnv)

data Definition = Definition
  { isClosed :: Bool
  , -- | For each argument, whether the result determines it.
    injectivity :: [Bool]
  , axioms :: [Axiom]
  }

-- | An equation of a family, and where GHC has it.
data Axiom = Axiom {equation :: Equation Entity, axiomFamily :: TyCon, axiomName :: Name, branch :: CoAxBranch}

definition :: Instances -> Entity -> Definition
definition instances entity@(TypeConstructor family) =
  Definition
    { isClosed = isJust closed
    , injectivity = case tyConInjectivityInfo family of
        Injective determined | all isFaithful own, isJust closed || not (mayCollapse family determined own) -> determined
        _ -> []
    , axioms = if isJust closed then map keepPlace own else filter isFaithful own
    }
 where
  closed = isClosedSynFamilyTyConWithAxiom_maybe family
  own = case closed of
    Just whole -> map (axiom (co_ax_name whole)) (fromBranches (co_ax_branches whole))
    Nothing -> [axiom (getName one) (coAxiomSingleBranch one) | one <- map fi_axiom (familyInstances (environments instances) family)]
  axiom name one = Axiom (Call entity (map toTerm (cab_lhs one)), toTerm (cab_rhs one)) family name one
definition _ _ = Definition {isClosed = False, injectivity = [], axioms = []}

-- | Whether the equation matches in famsat just where it does in GHC. A pattern may hold an opaque type, and the
-- pattern @f a@ asks for a kind of @a@, which no argument shows.
isFaithful :: Axiom -> Bool
isFaithful Axiom {equation = (left, right)} = isPlain && isFirstOrder && all (`elem` variables left) (variables right)
 where
  isPlain = length (families left) == 1
  isFirstOrder = null [() | Apply (Variable _) _ <- subterms left]

-- | An equation that cannot be used must still stand in the way of those after it.
keepPlace :: Axiom -> Axiom
keepPlace one@Axiom {equation = (Call family patterns, _)}
  | not (isFaithful one) = one {equation = (Call family wider, Call (Unread family) wider)}
 where
  wider = evalState (mapM widen patterns) 0
  widen (Call _ _) = state (\count -> (Variable (Wildcard count), count + 1))
  widen term = descend widen term
keepPlace one = one

-- | Whether GHC would let another module add the instance @F a a = a@. Then @F (F a b) (F a b)@ is @F a b@, so
-- the family is not injective on stuck types. If a family computes one of its kinds, a cast hides the variable
-- from GHC, and @F (Maybe a) = a@ passes too. Any instance with an injective argument other than its result forbids it.
mayCollapse :: TyCon -> [Bool] -> [Axiom] -> Bool
mayCollapse family determined instances = (hasTwoOfResultKind || hasComputedKind) && all repeatsResult instances
 where
  parameters = tyConTyVars family
  resultKind = tyConResKind family
  kinds = resultKind : map tyVarKind parameters
  inKinds = tyCoVarsOfTypes kinds
  isValue = not . (`elemVarSet` inKinds)
  injective = [parameter | (parameter, True) <- zip parameters determined]
  hasComputedKind = not (all (null . families . toTerm) kinds)
  hasTwoOfResultKind
    | noFreeVarsOfType resultKind = length injective > 1 && all ((== toTerm resultKind) . toTerm . tyVarKind) injective
    | otherwise = length (filter isValue parameters) > 1
  repeatsResult Axiom {branch = one} =
    and [toTerm argument == toTerm (cab_rhs one) | (parameter, argument) <- zip parameters (cab_lhs one), isValue parameter, parameter `elem` injective]
