-- | With @-fplugin=Famsat@, the equalities that GHC cannot solve go to the @famsat@ command.
--
-- The binary is the one that @FAMSAT@ names, or else @famsat@ on the @PATH@.
-- @-fplugin-opt=Famsat:induction@ also accepts what holds for all finite types.
-- @-fplugin-opt=Famsat:dump=DIR@ keeps each problem as an @.eqs@ file.
module Famsat (plugin) where

import Control.Monad.IO.Class (liftIO)
import qualified Data.Map.Strict as Map
import Data.Maybe (catMaybes, isNothing)

import GHC.Plugins
  ( Plugin (..), RealSrcSpan, defaultPlugin, flagRecompile, getModule, isFamFreeTy, moduleName, moduleNameString
  )
import GHC.Tc.Types (TcM, TcRef)
import GHC.Tc.Types.Constraint (Ct, ctLoc, ctLocSpan, ctPred)
import GHC.Tc.Types.Evidence (EvBindsVar, EvTerm)
import GHC.Tc.Utils.Monad (newTcRef, readTcRef, updTcRef, writeTcRef)

import Famsat.Compat (amendErrors, solverPlugin)
import Famsat.Ghc.Families (visibleInstances)
import Famsat.Ghc.Givens
import Famsat.Ghc.Wanteds
import Famsat.Reasons
import Famsat.Session
import Famsat.Solve

plugin :: Plugin
plugin = defaultPlugin {tcPlugin = \flags -> Just (solverPlugin (start flags) step stop), pluginRecompile = flagRecompile}

-- | What the plugin keeps while one module is checked.
data State = State
  { options :: Options
  , session :: Session
  , homes :: TcRef Homes
  , -- | What was last left open at each place.
    failures :: TcRef (Map.Map RealSrcSpan [Failure])
  }

start :: [String] -> TcM State
start flags = do
  given <- liftIO (readOptions flags)
  title <- moduleNameString . moduleName <$> getModule
  State given <$> liftIO (open given title) <*> newTcRef noHomes <*> newTcRef Map.empty

step :: State -> EvBindsVar -> [Ct] -> [Ct] -> TcM ([(EvTerm, Ct)], [Ct])
step state binds givenCts wantedCts = do
  known <- noteHomes binds givenCts =<< readTcRef (homes state)
  writeTcRef (homes state) known
  -- Without a family, GHC has found all that there is to find.
  let hasNoFamily = all (isFamFreeTy . ctPred) (wantedCts ++ givenCts)
  posed <- if null wantedCts || hasNoFamily then pure [] else withoutAmbiguityChecks wantedCts
  if null posed then pure ([], []) else (\givens -> attempt state givens posed) =<< readGivens known binds givenCts

attempt :: State -> Givens -> [Ct] -> TcM ([(EvTerm, Ct)], [Ct])
attempt state givens cts = do
  instances <- visibleInstances
  wanteds <- mapM (readWanted givens) cts
  solutions <- solve (session state) (options state) instances givens wanteds
  let left =
        [ (ctLocSpan (ctLoc (constraint wanted)), [Failure instances (map statement (locals givens)) equation | isNothing solution])
        | (wanted@Wanted {stated = Just equation}, solution) <- zip wanteds solutions
        ]
  updTcRef (failures state) (Map.union (Map.fromListWith (flip (++)) left))
  pure ([(solvedBy solution, ct) | (ct, Just solution) <- zip cts solutions], concatMap further (catMaybes solutions))

stop :: State -> TcM ()
stop state = do
  left <- readTcRef (failures state)
  amendErrors (\place -> reasons (session state) (options state) (Map.findWithDefault [] place left))
  liftIO (close (session state))
