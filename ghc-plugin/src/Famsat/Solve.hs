-- | Puts GHC's wanteds to famsat, and chooses which of its answers to take.
module Famsat.Solve (solve, advise) where

import Control.Monad (guard)
import Data.Containers.ListUtils (nubOrd)
import Data.Either (fromRight)
import Data.IORef (modifyIORef', readIORef)
import Data.List (find, mapAccumL)
import qualified Data.Map.Strict as Map
import Data.Maybe (catMaybes, fromMaybe, isNothing)

import Famsat.Equations (Family (..), reachable)
import Famsat.Ghc
import Famsat.Kinds (withKinds)
import Famsat.Problem
import Famsat.Reply (Reply (..))
import Famsat.Session
import Famsat.Term

solve :: Session -> Task -> IO [Solution]
solve _ Task {wanteds = []} = pure []
solve session task = do
  replies <- fromRight [] <$> ask session Solve (pose task (wanteds task))
  let direct = snd (mapAccumL choose replies (wanteds task))
  -- Induction is slow where it fails, so it waits until nothing else can be done.
  results <- if mayInduct session && all isNothing direct then mapM (induct session task) (wanteds task) else pure direct
  let equalities = filter (isEquality . fst) (zip (wanteds task) results)
      unsolved = [(place wanted, [toExplain wanted | isNothing result]) | (wanted, result) <- equalities]
  modifyIORef' (failures session) (Map.union (Map.fromListWith (flip (++)) unsolved))
  pure (catMaybes results)
 where
  choose replies wanted = (rest, find (\one -> all (isProgress (by one)) (bindings one)) proved)
   where
    (own, rest) = splitAt (length (claims wanted)) replies
    proved = [Solution wanted claim values | (claim, Proved values) <- zip (claims wanted) own]
  toExplain wanted =
    let plain = pose task [wanted]
     in fromMaybe plain (guard (mayInduct session) >> withKinds (definitionOf task) plain)
  -- To answer a wanted with itself would go on for ever.
  isProgress claim (variable, value) =
    isAssignable task variable value && sides claim `notElem` [(Variable variable, value), (value, Variable variable)]

-- | The first claim that holds for all finite values of its variables.
induct :: Session -> Task -> Wanted -> IO (Maybe Solution)
induct session task wanted = foldr attempt (pure Nothing) (claims wanted)
 where
  attempt claim later = do
    let problem = withKinds (definitionOf task) (pose task [wanted {claims = [claim]}])
    traverse (query session Solve) problem >>= \case
      Just (Right [Proved _]) -> pure (Just (Solution wanted claim []))
      _ -> later

pose :: Task -> [Wanted] -> Problem
pose task chosen =
  Problem {declared = reachable (definitionOf task) terms, assumed = locals task, goals = posed, dataTypes = Nothing}
 where
  posed = [Goal (filter (`notElem` rigid) (touchable wanted)) (sides claim) | wanted <- chosen, claim <- claims wanted]
  terms = concat [[left, right] | (left, right) <- map claimed posed ++ locals task]
  rigid = concat [variables left ++ variables right | (left, right) <- locals task]

-- | famsat checks injectivity for itself, and may not see what GHC saw. The rest still holds without it.
ask :: Session -> Command -> Problem -> IO (Either String [Reply])
ask session command problem =
  query session command problem >>= \case
    Left _ -> query session command problem {declared = map plain (declared problem)}
    answer -> pure answer
 where
  plain family = family {known = (known family) {injectivity = []}}

-- | Why the equalities at this place were not proved.
advise :: Session -> Place -> IO [String]
advise session at = do
  problems <- Map.findWithDefault [] at <$> readIORef (failures session)
  map ("famsat: " ++) . nubOrd . concatMap reasons <$> mapM (ask session Explain) problems
 where
  reasons (Left message) = ["the problem could not be read: " ++ message]
  reasons (Right replies) = concat [sentences | Open sentences <- replies]
