-- | With @-fplugin=Famsat@, the equalities that GHC cannot solve go to the @famsat@ command.
--
-- The binary is the one that @FAMSAT@ names, or else @famsat@ on the @PATH@.
-- @-fplugin-opt=Famsat:induction@ also accepts what holds for all finite types.
-- @-fplugin-opt=Famsat:dump=DIR@ keeps each problem as an @.eqs@ file.
module Famsat (plugin) where

import Famsat.Ghc (Plugin, Solver (..), solverPlugin)
import Famsat.Session (close, open)
import Famsat.Solve (advise, solve)

plugin :: Plugin
plugin = solverPlugin Solver {onStart = open, onSolve = solve, onError = advise, onStop = close}
