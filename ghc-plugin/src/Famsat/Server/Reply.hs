-- | Reads the lines that famsat answers with.
module Famsat.Server.Reply (Reading (..), Proof (..), readProof, Reason (..), Topic (..), Piece (..), readReasons) where

import Control.Monad (replicateM)
import Control.Monad.Trans.Class (lift)
import Control.Monad.Trans.State.Strict (StateT (..), evalStateT)
import Data.Char (chr, isDigit)
import Data.List (uncons)
import Data.Maybe (fromMaybe, mapMaybe)
import Text.Read (readMaybe)

import Famsat.Ghc.Entity (Entity (..))
import Famsat.Ghc.Families (Axiom)
import Famsat.Ghc.Types (Signature (..), arrowTerm, constraintTerm, signature, star)
import Famsat.Problem.Names (Names, axiomOf, entityOf)
import Famsat.Term

-- | How the problem was written.
data Reading = Reading {names :: Names, isKinded :: Bool}

data Proof = Proof
  { -- | The positions of the locals that it rests on.
    usedLocals :: [Int]
  , -- | The values of unification variables.
    bindings :: [(Entity, Term Entity)]
  }

data Reason = Reason {topic :: Topic, pieces :: [Piece]}

data Topic = Counterexample | NoEquations | NotInjective | Other
  deriving (Eq)

-- | A part of a sentence.
data Piece = Words String | Shown (Term Entity) | Cited Axiom

readProof :: Reading -> String -> Maybe Proof
readProof reading line = do
  "proved" : positions : fields <- Just (splitOn '\t' line)
  Proof <$> numbers positions <*> values fields
 where
  values (name : value : rest) = (:) <$> ((,) <$> entityOf (names reading) name <*> readTerm reading value) <*> values rest
  values rest = if null rest then Just [] else Nothing

-- | Nothing if the wanted is proved.
readReasons :: Reading -> [String] -> Maybe [Reason]
readReasons _ ["proved"] = Nothing
readReasons reading answer = Just (mapMaybe (reason . splitOn '\t') answer)
 where
  reason ("reason" : word : fields) = Reason (fromMaybe Other (lookup word topics)) <$> mapM piece fields
  reason ["error", message] = Just (Reason Other [Words ("the problem could not be read: " ++ message)])
  reason _ = Nothing
  topics = [("counterexample", Counterexample), ("no_equations", NoEquations), ("not_injective", NotInjective)]
  piece ('\'' : text) = Just (Words text)
  piece ('=' : term) = Shown <$> readTerm reading term
  piece ('@' : label) = Just (maybe (Words "an equation of its definition") Cited (axiomOf (names reading) label))
  piece _ = Nothing

readTerm :: Reading -> String -> Maybe (Term Entity)
readTerm reading = evalStateT term . words
 where
  word = StateT uncons
  term =
    word >>= \case
      "@" -> Apply <$> term <*> term
      '#' : digits -> do
        arity <- lift (readMaybe digits)
        family <- entity <$> word
        Call family . (if arity == 0 then id else (kinds family ++)) <$> replicateM arity term
      '"' : codes -> Literal . Symbol . map chr <$> lift (numbers codes)
      '%' : code -> Literal . Character . chr <$> lift (readMaybe code)
      digits | all isDigit digits -> Literal . Natural <$> lift (readMaybe digits)
      name | isKinded reading, Just special <- lookup name specials -> pure special
      name -> pure (atom (entity (if name == ":" then "(:)" else name)))
  specials = [("Type", star), ("Constraint", constraintTerm), ("->", arrowTerm)]
  entity name = fromMaybe (Foreign name) (entityOf (names reading) name)
  atom name@(TypeVariable _) = Variable name
  atom name = foldl Apply (Constructor name) (kinds name)
  -- The answer to a kinded problem leaves out the kind arguments. GHC does not print them, so any will do.
  kinds name = [star | isKinded reading, _ <- hidden (signature name)]

numbers :: String -> Maybe [Int]
numbers text = readMaybe ("[" ++ text ++ "]")

splitOn :: Char -> String -> [String]
splitOn separator text = case break (== separator) text of
  (field, _ : rest) -> field : splitOn separator rest
  (field, []) -> [field]
