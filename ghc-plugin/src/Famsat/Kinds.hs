-- | Restates a problem with its kinds and data types, which induction needs.
module Famsat.Kinds (withKinds) where

import Control.Monad (guard)
import Data.Containers.ListUtils (nubOrd)
import Data.Maybe (isJust, isNothing)

import Famsat.Equations (Family (..), reachable)
import Famsat.Ghc (Entity, arrow, builtinName, kindNames, signature, star)
import Famsat.Problem
import Famsat.Term

-- | Nothing if source text cannot say all that the goals lead to. A local that it cannot say is left out.
withKinds :: (Entity -> Definition Entity) -> Problem -> Maybe Problem
withKinds definitionOf problem = do
  let claims = map claimed (goals problem)
      usable = filter (isJust . declare definitionOf . pure) (assumed problem)
  (found, types) <- declare definitionOf (claims ++ usable)
  pure Problem {declared = found, assumed = usable, goals = map (Goal []) claims, dataTypes = Just types}

-- | The families and the data types that these equations lead to.
declare :: (Entity -> Definition Entity) -> [Equation Entity] -> Maybe ([Family], [DataType])
declare definitionOf statements = grow []
 where
  grow entities
    | length reached > length entities = grow reached
    | otherwise = do
        guard (all isSpelt (terms ++ kinds) && all hasAllKinds found && all (`elem` listed) promoted)
        pure (map plain found, types)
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
    listed = concatMap variants types
    cases = map Constructor (concatMap writable (filter isOwn promotable))
    found = reachable definitionOf (sides statements ++ kinds ++ cases)
    terms = sides (statements ++ concatMap (equations . known) found)
    reached = nubOrd (entities ++ concatMap names (terms ++ kinds ++ cases))
  sides pairs = concat [[left, right] | (left, right) <- pairs]
  plain family = family {known = (known family) {injectivity = []}}
  hasAllKinds family = length (hidden (signature (familyName family))) <= arity family
  writable name = let own = alternatives (signature name) in if all (isSpelt . kind . signature) own then own else []

names :: Term Entity -> [Entity]
names term = variables term ++ ownConstructors term ++ map fst (families term)

-- | Those that need a declaration.
ownConstructors :: Term Entity -> [Entity]
ownConstructors = filter isOwn . constructors

isOwn :: Entity -> Bool
isOwn name =
  isNothing (builtinName name) && name `notElem` map snd kindNames ++ constructors star ++ constructors arrow

-- | Whether it has no opaque part, no unlifted type, and no constructor that lacks a kind argument.
isSpelt :: Term Entity -> Bool
isSpelt term | term == star = True
isSpelt term | Just arguments <- appliedTo arrow term = all isSpelt arguments
isSpelt term = all isSpelt arguments && isHeadSpelt
 where
  (function, arguments) = spine term
  isHeadSpelt = case function of
    Constructor name ->
      name `notElem` constructors star ++ constructors arrow && length (hidden (signature name)) <= length arguments
    Call name own -> not (isOpaque (signature name)) && all isSpelt own
    _ -> True
