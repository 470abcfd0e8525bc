-- | Restates a problem with its kinds and data types, which induction needs.
module Famsat.Problem.Kinds (withKinds) where

import Control.Monad (guard)
import Data.Containers.ListUtils (nubOrd)
import Data.Maybe (isJust, isNothing)

import Famsat.Ghc.Entity
import Famsat.Ghc.Families
import Famsat.Ghc.Types
import Famsat.Problem
import Famsat.Problem.Declarations
import Famsat.Term

-- | Nothing if source text cannot say all that the goals lead to. A local that it cannot say is left out.
withKinds :: Instances -> Problem -> Maybe Problem
withKinds instances problem = do
  let claims = map claimed (goals problem)
      usable = filter (isJust . sourceOf instances . pure) (assumed problem)
  own <- sourceOf instances (claims ++ usable)
  pure Problem {assumed = usable, goals = map (Goal []) claims, source = Just own}

-- | The families and the data types that these equations lead to.
sourceOf :: Instances -> [Equation Entity] -> Maybe Source
sourceOf instances statements = grow []
 where
  grow entities
    | length reached > length entities = grow reached
    | otherwise = do
        guard (all isSpelt (terms ++ kinds) && all hasAllKinds found && all (`elem` concatMap variants types) promoted)
        pure Source {dataTypes = types, declarations = [withoutInjectivity one | one <- found, not (isConstraint one)]}
   where
    kinds = map (kind . signature) entities
    -- Only a type that is used as a kind needs its constructors.
    promotable = concatMap constructors kinds
    types =
      [ DataType name (if name `elem` promotable then writable name else [])
      | name <- nubOrd (concatMap ownConstructors (terms ++ kinds))
      , name `notElem` promoted
      ]
    promoted = filter (isDataConstructor . signature) (concatMap ownConstructors (terms ++ kinds))
    cases = map Constructor (concatMap writable (filter isOwn promotable))
    found = fst (declare instances (bothSides statements ++ kinds ++ cases) nothingDeclared)
    terms = bothSides (statements ++ map equation (concatMap declaredAxioms found))
    reached = nubOrd (entities ++ concatMap names (terms ++ kinds ++ cases))
  writable name = let own = alternatives (signature name) in if all (isSpelt . kind . signature) own then own else []
  withoutInjectivity (Family name arity own) = Family name arity own {injectivity = []}
  withoutInjectivity other = other
  isConstraint (Family name _ _) = Call name [] == constraintTerm
  isConstraint _ = False
  hasAllKinds (Family name arity _) = length (hidden (signature name)) <= arity
  hasAllKinds _ = True

names :: Term Entity -> [Entity]
names term = variables term ++ ownConstructors term ++ map fst (families term)

-- | Those that need a declaration.
ownConstructors :: Term Entity -> [Entity]
ownConstructors = filter isOwn . constructors

isOwn :: Entity -> Bool
isOwn name = isNothing (builtinName name) && name `notElem` map snd kindNames ++ representation

-- | The constructors inside @Type@ and the arrow.
representation :: [Entity]
representation = constructors star ++ constructors arrowTerm

-- | Whether it has no opaque part, no unlifted type, and no constructor that lacks a kind argument.
isSpelt :: Term Entity -> Bool
isSpelt term | term `elem` [star, constraintTerm] = True
isSpelt term | Just arguments <- appliedTo arrowTerm term = all isSpelt arguments
isSpelt term = all isSpelt arguments && isHeadSpelt
 where
  (function, arguments) = spine term
  isHeadSpelt = case function of
    Constructor name -> name `notElem` representation && length (hidden (signature name)) <= length arguments
    Call (Opaque _ _) _ -> False
    Call _ own -> all isSpelt own
    Variable (Wildcard _) -> False
    _ -> True
