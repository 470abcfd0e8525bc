-- | Writes a problem as @.eqs@ text.
module Famsat.Problem (Problem (..), Goal (..), DataType (..), render) where

import Control.Monad (zipWithM)
import Control.Monad.Trans.State.Strict (State, runState)
import Data.List (intercalate)
import Data.Maybe (fromMaybe, isJust)

import Famsat.Equations (Family (..))
import Famsat.Ghc (Entity, arrow, builtins, kindNames, signature, star)
import Famsat.Names
import Famsat.Term

data Problem = Problem
  { declared :: [Family]
  , assumed :: [Equation Entity]
  , goals :: [Goal]
  , -- | With these, it is written as source text has it. Without, kinds are ordinary arguments.
    dataTypes :: Maybe [DataType]
  }

data Goal = Goal {unknowns :: [Entity], claimed :: Equation Entity}

data DataType = DataType {typeName :: Entity, variants :: [Entity]}

data Style = Style {isKinded :: Bool, metas :: [Entity]}

render :: Problem -> (String, Names)
render problem = flip runState (initial (builtins ++ [name | isKinded style, name <- kindNames])) $ do
  -- The statements come first, so that their constructors keep their own names.
  wanted <- mapM (\goal -> equation style {metas = unknowns goal} (claimed goal)) (goals problem)
  given <- mapM (equation style) (assumed problem)
  types <- mapM (dataType style) (fromMaybe [] (dataTypes problem))
  declarations <- mapM (declaration style) (declared problem)
  let statements = map ("local " ++) given ++ map ("wanted " ++) wanted
  pure (unlines ("import std.nat" : concat (types ++ declarations) ++ statements))
 where
  style = Style {isKinded = isJust (dataTypes problem), metas = []}

-- | The name with its kind, as in a signature.
typed :: Style -> Entity -> State Names String
typed style entity = scoped $ do
  name <- nameOf Upper entity
  binders <- mapM (operand style . Variable) (hidden (signature entity))
  body <- bare style (kind (signature entity))
  let quantifier = if null binders then [] else "forall" : map ($ "") binders ++ ["."]
  pure (unwords ([name, "::"] ++ quantifier ++ [body ""]))

dataType :: Style -> DataType -> State Names [String]
dataType style (DataType entity own) = do
  name <- nameOf Upper entity
  header <- typed style entity
  cases <- mapM (typed style) own
  pure ["type " ++ header, "data " ++ name ++ block cases]

block :: [String] -> String
block items = " where { " ++ intercalate "; " items ++ " }"

declaration :: Style -> Family -> State Names [String]
declaration style (Family entity count definition) = do
  name <- nameOf Upper entity
  signatures <- mapM (typed style) [entity | isKinded style]
  axioms <- mapM (scoped . equation style) (equations definition)
  let header = unwords (["type family", name] ++ parameters ++ annotation)
      body = if isClosed definition then [header ++ block axioms] else header : map ("axiom " ++) axioms
  pure (map ("type " ++) signatures ++ body)
 where
  parameters = ['x' : show position | position <- [1 .. count - hiddenCount style entity]]
  determined = [parameter | (parameter, True) <- zip parameters (injectivity definition)]
  annotation = if null determined then [] else "= r | r ->" : determined

-- | How many arguments are written behind an at sign.
hiddenCount :: Style -> Entity -> Int
hiddenCount style entity = if isKinded style then length (hidden (signature entity)) else 0

equation :: Style -> Equation Entity -> State Names String
equation style (left, right) = do
  first <- bare style left
  second <- bare style right
  pure (first (" = " ++ second ""))

bare :: Style -> Term Entity -> State Names ShowS
bare style term
  | isKinded style, term == star = pure (showString "Type")
  | isKinded style, Just arguments <- appliedTo arrow term = call "(->)" <$> mapM (operand style) arguments
  | otherwise = case spine term of
      (Constructor entity, arguments) -> applied entity arguments
      (Call entity arguments, []) -> applied entity arguments
      (Variable entity, []) -> variable style entity
      (Natural number, []) -> pure (shows number)
      (Symbol text, []) -> pure (shows text)
      (function, arguments) -> foldl beside <$> operand style function <*> mapM (operand style) arguments
 where
  applied entity arguments = call <$> nameOf Upper entity <*> zipWithM marked (marks entity) arguments
  marks entity = replicate (hiddenCount style entity) "@" ++ repeat ""
  marked mark argument = (showString mark .) <$> operand style argument
  call name [first, second] | all (`elem` "+-*^<=?") name = first `beside` showString name `beside` second
  call name arguments = foldl beside (showString name) arguments
  beside first second = first . showChar ' ' . second

variable :: Style -> Entity -> State Names ShowS
variable style entity = do
  name <- showString . (['?' | entity `elem` metas style] ++) <$> nameOf Lower entity
  let own = kind (signature entity)
  if isKinded style && own /= star
    then (\shown -> showParen True (name . showString " :: " . shown)) <$> bare style own
    else pure name

operand :: Style -> Term Entity -> State Names ShowS
operand style term = showParen isCompound <$> bare style term
 where
  isCompound = case term of
    Apply _ _ -> not (isKinded style && term == star)
    Call _ (_ : _) -> True
    _ -> False
