-- | Types as famsat sees them, over names of any sort.
module Famsat.Term
  ( Term (..)
  , Equation
  , Definition (..)
  , Signature (..)
  , spine
  , appliedTo
  , subterms
  , constructors
  , families
  , variables
  , expand
  , replace
  , rivals
  ) where

import Data.Containers.ListUtils (nubOrd)
import Data.List (sortOn, stripPrefix, tails)
import qualified Data.Map.Strict as Map

-- | Kinds are ordinary arguments.
data Term name
  = Variable name
  | Constructor name
  | Apply (Term name) (Term name)
  | -- | A family with all its arguments.
    Call name [Term name]
  | Natural Integer
  | Symbol String
  deriving (Eq, Ord)

type Equation name = (Term name, Term name)

-- | What is known of a family.
data Definition name = Definition
  { isClosed :: Bool
  , -- | For each argument, whether the result determines it.
    injectivity :: [Bool]
  , equations :: [Equation name]
  }

-- | What source text would declare of a name.
data Signature name = Signature
  { -- | The variables of the kind. Their values are the first arguments.
    hidden :: [name]
  , kind :: Term name
  , -- | All constructors of a data type, or none.
    alternatives :: [name]
  , isDataConstructor :: Bool
  , isOpaque :: Bool
  }

-- | What is applied, and its arguments.
spine :: Term name -> (Term name, [Term name])
spine = go []
 where
  go arguments (Apply function argument) = go (argument : arguments) function
  go arguments function = (function, arguments)

-- | The arguments that the first term is applied to, in the second.
appliedTo :: Eq name => Term name -> Term name -> Maybe [Term name]
appliedTo function term = stripPrefix (parts function) (parts term)
 where
  parts = uncurry (:) . spine

subterms :: Term name -> [Term name]
subterms root = go root []
 where
  go term rest = term : foldr go rest (children term)
  children (Apply function argument) = [function, argument]
  children (Call _ arguments) = arguments
  children _ = []

constructors :: Term name -> [name]
constructors term = [name | Constructor name <- subterms term]

-- | With their arities.
families :: Term name -> [(name, Int)]
families term = [(name, length arguments) | Call name arguments <- subterms term]

variables :: Term name -> [name]
variables term = [name | Variable name <- subterms term]

-- | Replaces variables by their definitions, except inside their own.
expand :: Ord name => Map.Map name (Term name) -> Term name -> Term name
expand definitions = \case
  Variable name | Just body <- Map.lookup name definitions -> expand (Map.delete name definitions) body
  Apply function argument -> Apply (expand definitions function) (expand definitions argument)
  Call name arguments -> Call name (map (expand definitions) arguments)
  term -> term

-- | Puts the second term for the first, outside all families.
replace :: Eq name => Equation name -> Term name -> Term name
replace (old, new) = \case
  Apply function argument -> Apply (replace (old, new) function) (replace (old, new) argument)
  term -> if term == old then new else term

-- | Each outermost call, with each other part that is no larger. No pair comes in both orders.
rivals :: Ord name => Term name -> [Equation name]
rivals root = [(call, part) | part : larger <- tails sorted, call@(Call _ _) <- larger]
 where
  sorted = sortOn (length . subterms) (nubOrd (parts root))
  parts = \case
    Apply function argument -> parts function ++ parts argument
    Constructor _ -> []
    term -> [term]
