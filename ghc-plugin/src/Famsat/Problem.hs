-- | Writes a problem as @.eqs@ text.
module Famsat.Problem (Problem (..), Goal (..), render) where

import Control.Monad.Trans.State.Strict (State, runState)
import Data.Char (isAlpha)
import Data.List (intercalate)

import Famsat.Equations (Family (..))
import Famsat.Ghc (Entity)
import Famsat.Names
import Famsat.Term

data Problem = Problem {declared :: [Family], assumed :: [Equation Entity], goals :: [Goal]}

data Goal = Goal {unknowns :: [Entity], claimed :: Equation Entity}

render :: Problem -> (String, Names)
render problem = flip runState initial $ do
  -- The statements come first, so that their variables keep their own names.
  wanted <- mapM (\goal -> equation (unknowns goal) (claimed goal)) (goals problem)
  given <- mapM (equation []) (assumed problem)
  declarations <- mapM declaration (declared problem)
  pure (unlines ("import std.nat" : concat declarations ++ map ("local " ++) given ++ map ("wanted " ++) wanted))

declaration :: Family -> State Names [String]
declaration (Family entity count definition) = do
  name <- nameOf Upper entity
  axioms <- mapM (equation []) (equations definition)
  let header = unwords (["type family", name] ++ parameters ++ annotation)
  pure $
    if isClosed definition
      then [header ++ " where { " ++ intercalate "; " axioms ++ " }"]
      else header : map ("axiom " ++) axioms
 where
  parameters = ['x' : show position | position <- [1 .. count]]
  determined = [parameter | (parameter, True) <- zip parameters (injectivity definition)]
  annotation = if null determined then [] else "= r | r ->" : determined

equation :: [Entity] -> Equation Entity -> State Names String
equation metas (left, right) = do
  first <- bare left
  second <- bare right
  pure (first (" = " ++ second ""))
 where
  bare = \case
    Variable entity -> showString . (['?' | entity `elem` metas] ++) <$> nameOf Lower entity
    Constructor entity -> showString <$> nameOf Upper entity
    Natural number -> pure (shows number)
    Symbol text -> pure (shows text)
    Apply function@(Apply _ _) argument -> beside <$> bare function <*> operand argument
    Apply function argument -> beside <$> operand function <*> operand argument
    Call entity arguments -> call <$> nameOf Upper entity <*> mapM operand arguments
  operand term = showParen (isCompound term) <$> bare term
  call name [first, second] | not (any isAlpha name) = first `beside` showString name `beside` second
  call name arguments = foldl beside (showString name) arguments
  beside first second = first . showChar ' ' . second
  isCompound = \case
    Apply _ _ -> True
    Call _ (_ : _) -> True
    _ -> False
