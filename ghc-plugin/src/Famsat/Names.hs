-- | Gives each entity of a problem a name of its own, as near to that in the source as can be.
--
-- Names go by order of appearance, so a problem reads the same in every build.
module Famsat.Names (Names, Case (..), initial, nameOf, entityOf, scoped) where

import Control.Monad.Trans.State.Strict (State, get, gets, modify, put)
import Data.Char (isAsciiLower, isAsciiUpper, isDigit)
import qualified Data.Map.Strict as Map
import Data.Maybe (fromMaybe)
import Data.Tuple (swap)

import Famsat.Ghc (Entity, builtinName, builtins, spelling)

data Names = Names {names :: Map.Map Entity String, entities :: Map.Map String Entity}

data Case = Lower | Upper

-- | With the names that famsat knows.
initial :: [(String, Entity)] -> Names
initial known = Names {names = Map.fromList (map swap known), entities = Map.fromList known}

entityOf :: Names -> String -> Maybe Entity
entityOf table name = Map.lookup name (entities table)

nameOf :: Case -> Entity -> State Names String
nameOf letterCase entity = do
  table <- get
  case Map.lookup entity (names table) of
    Just name -> pure name
    Nothing -> do
      let isFree candidate = candidate `notElem` reserved && Map.notMember candidate (entities table)
          name = fromMaybe (until isFree (++ "'") (numbered table)) (builtinName entity)
      put (Names (Map.insert entity name (names table)) (Map.insert name entity (entities table)))
      pure name
 where
  plain = stem letterCase (spelling entity)
  numbered table
    | Map.member plain (entities table) = plain ++ "_" ++ show (Map.size (names table) - length builtins)
    | otherwise = plain

-- | The variables of a declaration are its own, so they may have the names of others.
scoped :: State Names a -> State Names a
scoped naming = do
  outer <- gets (only isVariable)
  modify (only (not . isVariable))
  result <- naming
  inner <- gets (only (not . isVariable))
  put Names {names = names outer <> names inner, entities = entities outer <> entities inner}
  pure result
 where
  isVariable = all isAsciiLower . take 1
  only keeps table = Names (Map.filter keeps (names table)) (Map.filterWithKey (const . keeps) (entities table))

stem :: Case -> String -> String
stem letterCase written = case (letterCase, filter isPlain written) of
  (Lower, name@(first : _)) | isAsciiLower first -> name
  (Lower, _) -> "v"
  (Upper, name@(first : _)) | isAsciiUpper first -> name
  (Upper, _) -> fromMaybe "Operator" (lookup written [("[]", "Nil"), (":", "Cons"), ("()", "Unit"), ("(,)", "Pair")])
 where
  isPlain c = isAsciiLower c || isAsciiUpper c || isDigit c || c == '_'

-- | The words that mean something to famsat.
reserved :: [String]
reserved =
  words "Max Min DivRU FLog CLog GCD LCM Compare OrdCond TypeError Type Natural Char"
    ++ words "axiom class data end family forall given import infix infixl infixr instance lemma"
    ++ words "local newtype problem theorem type wanted where"
