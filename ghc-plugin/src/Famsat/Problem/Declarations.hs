-- | Chooses the families and instances that terms lead to. Each is declared once, when it is first needed.
module Famsat.Problem.Declarations (Declaration (..), declaredAxioms, Declared, nothingDeclared, declare) where

import Data.Containers.ListUtils (nubOrd)
import Data.Maybe (isNothing)
import qualified Data.Set as Set

import GHC.Types.Name.Set (NameSet, elemNameSet, emptyNameSet, extendNameSetList)

import Famsat.Ghc.Entity
import Famsat.Ghc.Families
import Famsat.Term

data Declaration
  = -- | With its arity. An open family starts with no instance.
    Family Entity Int Definition
  | Instance Axiom

declaredAxioms :: Declaration -> [Axiom]
declaredAxioms (Family _ _ own) = axioms own
declaredAxioms (Instance axiom) = [axiom]

data Declared = Declared
  { -- | The families and constructors that have occurred.
    seen :: !(Set.Set Entity)
  , openFamilies :: ![Entity]
  , sentInstances :: !NameSet
  , -- | How many instances of its own the module had, when they were last looked at.
    lastCount :: !Int
  }

nothingDeclared :: Declared
nothingDeclared = Declared (Set.fromList (map snd builtins)) [] emptyNameSet 0

-- | What these terms need beyond that which is declared.
declare :: Instances -> [Term Entity] -> Declared -> ([Declaration], Declared)
declare instances roots start = grow (ownCount instances /= lastCount start) roots start {lastCount = ownCount instances}
 where
  -- The instances are looked at again only when something new has occurred, and nothing else is left to do.
  grow isStale [] declared
    | isStale, found@(_ : _) <- concatMap (newInstances instances declared) (openFamilies declared) =
        let sent = extendNameSetList (sentInstances declared) (map axiomName found)
         in continue False (map Instance found) declared {sentInstances = sent}
    | otherwise = ([], declared)
  grow isStale terms declared =
    let isNew = (`Set.notMember` seen declared)
        called = nubOrd (filter (isNew . fst) (concatMap families terms))
        names = map fst called ++ filter isNew (concatMap constructors terms)
        found = [header name arity | (name, arity) <- called, isNothing (builtinName name)]
        open = [name | Family name@(TypeConstructor _) _ own <- found, not (isClosed own)]
     in continue (isStale || not (null names)) found $
          declared {seen = seen declared <> Set.fromList names, openFamilies = openFamilies declared ++ open}
  continue isStale found declared =
    let (further, final) = grow isStale (bothSides (map equation (concatMap declaredAxioms found))) declared
     in (found ++ further, final)
  header name arity =
    let own = definition instances name
     in Family name arity (if isClosed own then own else own {axioms = []})

-- | A family may have thousands of instances, of which few are for the types at hand. Injectivity bears on them all.
newInstances :: Instances -> Declared -> Entity -> [Axiom]
newInstances instances declared family = filter (\axiom -> not (isSent axiom) && mayApply axiom) (axioms own)
 where
  own = definition instances family
  isSent axiom = axiomName axiom `elemNameSet` sentInstances declared
  mayApply axiom = or (injectivity own) || all (`Set.member` seen declared) (constructors (fst (equation axiom)))
