-- | Chooses the equations that a problem needs, and that famsat can be trusted with.
module Famsat.Equations (Family (..), reachable) where

import Data.Containers.ListUtils (nubOrd)
import Data.Maybe (isNothing)
import qualified Data.Set as Set

import Famsat.Ghc (Entity (..), builtinName, builtins)
import Famsat.Term

data Family = Family {familyName :: Entity, arity :: Int, known :: Definition Entity}

-- | The families that these terms lead to, in the order of their appearance.
reachable :: (Entity -> Definition Entity) -> [Term Entity] -> [Family]
reachable definitionOf roots = grow (-1) []
 where
  grow size found
    | newSize == size = found
    | otherwise = grow newSize (map family called)
   where
    terms = roots ++ [side | one <- found, (left, right) <- equations (known one), side <- [left, right]]
    called = filter (isNothing . builtinName . fst) (nubOrd (concatMap families terms))
    seen = Set.fromList (map snd builtins ++ concatMap constructors terms)
    newSize = length called + Set.size seen
    family (name, count) = Family name count (select seen (definitionOf name))

-- | Leaving out an instance, or the end of a closed family, loses proofs and makes none false.
select :: Set.Set Entity -> Definition Entity -> Definition Entity
select seen whole
  | isClosed whole = whole {equations = map keepPlace (takeWhile (isPlain . fst) (equations whole))}
  | otherwise = whole {equations = filter (\one -> mayApply one && isPlain (fst one) && isFaithful one) (equations whole)}
 where
  -- A family may have thousands of instances, of which few are for the types at hand.
  mayApply (left, right) = isSeen left || or (injectivity whole) && isSeen right
  isSeen = all (`Set.member` seen) . constructors

-- | Whether the patterns hold no family, as an opaque type is.
isPlain :: Term Entity -> Bool
isPlain = null . drop 1 . families

-- | The pattern @f a@ asks for a kind of @a@, which no argument shows.
isFaithful :: Equation Entity -> Bool
isFaithful (left, right) =
  null [() | Apply (Variable _) _ <- subterms left] && all (`elem` variables left) (variables right)

-- | An equation that cannot be used must still stand in the way of those after it.
keepPlace :: Equation Entity -> Equation Entity
keepPlace one@(Call name patterns, _) | not (isFaithful one) = (fst one, Call (Unread name) patterns)
keepPlace one = one
