-- | Types as famsat sees them, over names of any sort.
module Famsat.Term
  ( Term (..)
  , Literal (..)
  , LibraryName (..)
  , Equation
  , bothSides
  , spine
  , appliedTo
  , subterms
  , constructors
  , families
  , variables
  , hasFamily
  , descend
  , substitute
  , replace
  , rivals
  ) where

import Data.Containers.ListUtils (nubOrd)
import Data.Functor.Identity (Identity (..))
import Data.List (sortOn, stripPrefix, tails)
import qualified Data.Map as Map

-- | Kinds are ordinary arguments.
data Term name
  = Variable name
  | Constructor name
  | Apply (Term name) (Term name)
  | -- | A family with all its arguments.
    Call name [Term name]
  | Literal Literal
  deriving (Eq, Ord)

data Literal = Natural Integer | Symbol String | Character Char
  deriving (Eq, Ord)

-- | What comparisons are made of. Each compiler has some of these.
data LibraryName = NatAtMost | Assert | OrdCond | Compare | Unsatisfiable
  deriving (Eq)

type Equation name = (Term name, Term name)

bothSides :: [Equation name] -> [Term name]
bothSides equations = concat [[left, right] | (left, right) <- equations]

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

hasFamily :: Equation name -> Bool
hasFamily (left, right) = not (null (families left) && null (families right))

-- | Applies an action to each child.
descend :: Applicative f => (Term name -> f (Term name)) -> Term name -> f (Term name)
descend action = \case
  Apply function argument -> Apply <$> action function <*> action argument
  Call name arguments -> Call name <$> traverse action arguments
  leaf -> pure leaf

substitute :: Ord name => Map.Map name (Term name) -> Term name -> Term name
substitute values term@(Variable name) = Map.findWithDefault term name values
substitute values term = runIdentity (descend (Identity . substitute values) term)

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
