-- | Puts GHC's wanteds to famsat, and chooses which of its answers to take.
module Famsat.Solve (Solution (..), solve) where

import Control.Monad (guard, msum, zipWithM)
import Control.Monad.IO.Class (liftIO)
import Control.Monad.Trans.Class (lift)
import Control.Monad.Trans.Maybe (MaybeT (..))
import Data.Containers.ListUtils (nubOrdOn)
import qualified Data.IntMap.Strict as IntMap
import Data.List (mapAccumL)
import Data.Maybe (isNothing)

import GHC.Tc.Types (TcM)
import GHC.Tc.Types.Constraint (Ct, ctEvCoercion, ctEvidence, ctPred, isWantedCt)
import GHC.Tc.Types.Evidence (EvTerm)

import Famsat.Compat (demand)
import Famsat.Ghc.Entity (Entity (IsGiven))
import Famsat.Ghc.Families (Instances)
import Famsat.Ghc.Givens
import Famsat.Ghc.Types (true)
import Famsat.Ghc.Wanteds
import Famsat.Problem
import Famsat.Problem.Kinds (withKinds)
import Famsat.Server.Reply (Proof (..))
import Famsat.Session
import Famsat.Term

-- | The evidence for a wanted, and the further wanteds that it needs.
data Solution = Solution {solvedBy :: EvTerm, further :: [Ct]}

-- | A solution for each wanted that holds.
solve :: Session -> Options -> Instances -> Givens -> [Wanted] -> TcM [Maybe Solution]
solve session options instances givens wanteds = do
  chosen <- liftIO (chooseCandidates session instances givens wanteds)
  let posed = zipWith (claimsOf givens) wanteds chosen
      problem = pose assumptions [Goal (touchable wanted) (sides claim) | (wanted, own) <- zip wanteds posed, claim <- own]
  proofs <- liftIO (prove session instances problem)
  direct <- zipWithM firstSolution wanteds (distribute posed proofs)
  -- Induction is slow where it fails, so it waits until nothing else can be done.
  if mayInduct options && all isNothing direct then mapM induct wanteds else pure direct
 where
  assumptions = map statement (locals givens)
  firstSolution wanted answered = runMaybeT (msum [settle givens wanted claim proof | (claim, Just proof) <- answered])
  induct wanted = runMaybeT (msum (map (byInduction wanted) (claimsOf givens wanted (candidates wanted))))
  byInduction wanted claim = do
    Just problem <- pure (withKinds instances (pose assumptions [Goal [] (sides claim)]))
    [Just _] <- liftIO (prove session instances problem)
    settle givens wanted claim Proof {usedLocals = [0 .. length assumptions - 1], bindings = []}

-- | The claims that are worth asking about. Without a family, GHC has found all that there is to find.
claimsOf :: Givens -> Wanted -> [Dictionary] -> [Claim]
claimsOf givens wanted chosen = filter isWorthAsking (map (castClaim givens wanted) chosen ++ claims wanted)
 where
  isWorthAsking claim = any hasFamily (sides claim : map statement (locals givens))

-- | Pairs the items of each group with the next of the answers.
distribute :: [[a]] -> [b] -> [[(a, b)]]
distribute groups answers = snd (mapAccumL (\rest group -> (drop (length group) rest, zip group rest)) answers groups)

-- | Up to this many, a wanted is posed against each given of its class.
fewCandidates :: Int
fewCandidates = 4

-- | For each wanted, the givens to pose it against. Where there are many, one problem finds those of all wanteds:
-- each given @d@ is a local @IsGiven d = True@, and a proof says which it has used.
chooseCandidates :: Session -> Instances -> Givens -> [Wanted] -> IO [[Dictionary]]
chooseCandidates session instances givens wanteds = do
  proofs <- prove session instances (pose (map (isGiven . dictionaryTerm) offered ++ map statement (locals givens)) (concat lookups))
  pure (zipWith choose wanteds (distribute lookups proofs))
 where
  isGiven term = (Call IsGiven [term], true)
  isCrowded wanted = not (null (drop fewCandidates (claimsOf givens wanted {claims = []} (candidates wanted))))
  lookups = [[Goal [] (isGiven (readType givens (ctPred (constraint wanted)))) | isCrowded wanted] | wanted <- wanteds]
  offered = nubOrdOn position (concatMap candidates (filter isCrowded wanteds))
  byPosition = IntMap.fromList (zip [0 ..] offered)
  choose wanted [] = candidates wanted
  choose wanted answered = do
    (_, Just proof) <- answered
    case [given | used <- usedLocals proof, Just given <- [IntMap.lookup used byPosition]] of
      -- The other locals contradict each other, so any given will do.
      [] -> take 1 (candidates wanted)
      used -> used

-- | The evidence from a proof. A binding is a further wanted, which GHC solves by unification.
settle :: Givens -> Wanted -> Claim -> Proof -> MaybeT TcM Solution
settle givens wanted claim proof = do
  -- To answer a wanted with itself would go on for ever.
  guard (and [sides claim `notElem` [(Variable name, value), (value, Variable name)] | (name, value) <- bindings proof])
  assignments <- mapM assignment (bindings proof)
  lift $ do
    bound <- mapM (demand (constraint wanted)) assignments
    under <- sequence [grounds local | (n, local) <- zip [0 ..] (locals givens), n `elem` usedLocals proof]
    (term, needed) <- evidence claim (concat under ++ [ctEvCoercion (ctEvidence ct) | ct <- bound, isWantedCt ct])
    pure Solution {solvedBy = term, further = needed ++ bound}
