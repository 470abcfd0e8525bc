-- | Reads the lines that famsat answers with.
module Famsat.Reply (Reply (..), readReply) where

import Control.Monad (replicateM)
import Control.Monad.Trans.Class (lift)
import Control.Monad.Trans.State.Strict (StateT (..), evalStateT)
import Data.Char (isAsciiLower, isDigit)
import Data.List (uncons)
import Text.Read (readMaybe)

import Famsat.Ghc (Entity)
import Famsat.Names (Names, entityOf)
import Famsat.Term

data Reply
  = -- | With these values for unification variables.
    Proved [(Entity, Term Entity)]
  | -- | With the reasons, if they were asked for.
    Open [String]

-- | A value that GHC has no type for leaves the wanted open.
readReply :: Names -> String -> Reply
readReply table line = case splitOn '\t' line of
  "proved" : fields -> maybe (Open []) Proved (values fields)
  fields -> Open (drop 1 fields)
 where
  values (name : value : rest) = do
    binding <- (,) <$> entityOf table name <*> evalStateT (term table) (words value)
    (binding :) <$> values rest
  values rest = if null rest then Just [] else Nothing

term :: Names -> StateT [String] Maybe (Term Entity)
term table =
  word >>= \case
    "@" -> Apply <$> term table <*> term table
    '#' : digits -> do
      count <- lift (readMaybe digits)
      Call <$> (entity =<< word) <*> replicateM count (term table)
    '"' : codes -> Symbol . map toEnum <$> lift (readMaybe ("[" ++ codes ++ "]"))
    digits | all isDigit digits -> Natural <$> lift (readMaybe digits)
    name@(first : _) | isAsciiLower first -> Variable <$> entity name
    name -> Constructor <$> entity name
 where
  word = StateT uncons
  entity = lift . entityOf table

splitOn :: Char -> String -> [String]
splitOn separator text = case break (== separator) text of
  (field, _ : rest) -> field : splitOn separator rest
  (field, []) -> [field]
