-- | Gives each entity a name of its own, as near to that in the source as can be, and each axiom a label.
--
-- Names go by order of appearance, so a problem reads the same in every build.
module Famsat.Problem.Names
  ( Names
  , initial
  , typeName
  , variableName
  , labelOf
  , forgetVariables
  , scoped
  , entityOf
  , axiomOf
  ) where

import Control.Applicative ((<|>))
import Control.Monad.Trans.State.Strict (State, gets, modify', state)
import Data.Char (isAsciiLower, isAsciiUpper, isDigit)
import qualified Data.Map.Strict as Map
import Data.Maybe (fromMaybe)
import Data.Tuple (swap)

import Famsat.Ghc.Entity (Entity, builtinName, spelling)
import Famsat.Ghc.Families (Axiom)

data Names = Names {types :: !Table, variables :: !Table, labels :: !(Map.Map String Axiom)}

data Table = Table {names :: !(Map.Map Entity String), entities :: !(Map.Map String Entity)}

table :: [(String, Entity)] -> Table
table known = Table {names = Map.fromList (map swap known), entities = Map.fromList known}

-- | With the names that famsat knows.
initial :: [(String, Entity)] -> Names
initial known = Names {types = table known, variables = table [], labels = Map.empty}

entityOf :: Names -> String -> Maybe Entity
entityOf known name = Map.lookup name (entities (variables known)) <|> Map.lookup name (entities (types known))

axiomOf :: Names -> String -> Maybe Axiom
axiomOf known label = Map.lookup label (labels known)

-- | The name of a family or a constructor.
typeName :: Entity -> State Names String
typeName entity = state $ \known -> (\own -> known {types = own}) <$> enter stem entity (types known)
 where
  stem = case filter isPlain (spelling entity) of
    name@(first : _) | isAsciiUpper first -> name
    _ -> fromMaybe "Operator" (lookup (spelling entity) [("[]", "Nil"), (":", "Cons"), ("()", "Unit"), ("(,)", "Pair")])

variableName :: Entity -> State Names String
variableName entity = state $ \known -> (\own -> known {variables = own}) <$> enter stem entity (variables known)
 where
  stem = case filter isPlain (spelling entity) of
    name@(first : _) | isAsciiLower first -> name
    _ -> "v"

isPlain :: Char -> Bool
isPlain c = isAsciiLower c || isAsciiUpper c || isDigit c || c == '_'

enter :: String -> Entity -> Table -> (String, Table)
enter stem entity known = case Map.lookup entity (names known) of
  Just name -> (name, known)
  Nothing -> (fresh, Table (Map.insert entity fresh (names known)) (Map.insert fresh entity (entities known)))
 where
  fresh = fromMaybe (until isFree (++ "'") numbered) (builtinName entity)
  isFree candidate = candidate `notElem` reserved && Map.notMember candidate (entities known)
  numbered = if Map.member stem (entities known) then stem ++ "_" ++ show (Map.size (names known)) else stem

labelOf :: Axiom -> State Names String
labelOf axiom = state $ \known ->
  let label = 'e' : show (Map.size (labels known) + 1)
   in (label, known {labels = Map.insert label axiom (labels known)})

forgetVariables :: Names -> Names
forgetVariables known = known {variables = table []}

-- | The variables of a declaration are its own, so they may have the names of others.
scoped :: State Names a -> State Names a
scoped naming = do
  outer <- gets variables
  modify' forgetVariables
  naming <* modify' (\known -> known {variables = outer})

-- | The words that mean something to famsat.
reserved :: [String]
reserved =
  words "Max Min DivRU FLog CLog GCD LCM Compare OrdCond Assert TypeError"
    ++ words "Type Constraint Nat Natural Symbol Char"
    ++ words "axiom class data end family forall given import infix infixl infixr instance lemma"
    ++ words "local newtype problem theorem type wanted where"
