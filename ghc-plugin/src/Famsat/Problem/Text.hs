-- | Writes declarations and problems as @.eqs@ text.
module Famsat.Problem.Text (header, declarationText, problemText, kindedText) where

import Control.Monad (zipWithM)
import Control.Monad.Trans.State.Strict (State, runState)
import Data.Char (ord)
import Data.List (intercalate)

import Famsat.Ghc.Entity (Entity, builtins, kindNames)
import Famsat.Ghc.Families (Axiom (..), Definition (..))
import Famsat.Ghc.Types (Signature (..), arrowTerm, constraintTerm, signature, star)
import Famsat.Problem
import Famsat.Problem.Declarations (Declaration (..))
import Famsat.Problem.Names
import Famsat.Term

data Style = Style {isKinded :: Bool, metas :: [Entity]}

unkinded, kinded :: Style
unkinded = Style {isKinded = False, metas = []}
kinded = Style {isKinded = True, metas = []}

-- | What comes before all declarations.
header :: String
header = "import std.nat\n"

declarationText :: [Declaration] -> State Names String
declarationText = fmap (unlines . concat) . mapM (declaration unkinded)

problemText :: Problem -> State Names String
problemText = fmap unlines . statements unkinded

-- | A problem that stands alone, with names of its own.
kindedText :: Source -> Problem -> (String, Names)
kindedText own problem = flip runState (initial (builtins ++ kindNames)) $ do
  types <- mapM dataType (dataTypes own)
  declared <- mapM (declaration kinded) (declarations own)
  stated <- statements kinded problem
  pure (header ++ unlines (concat (types ++ declared) ++ stated))

statements :: Style -> Problem -> State Names [String]
statements style problem = do
  locals <- mapM (equationText style) (assumed problem)
  wanteds <- mapM (\goal -> equationText style {metas = unknowns goal} (claimed goal)) (goals problem)
  pure (map ("local " ++) locals ++ map ("wanted " ++) wanteds)

-- | The name with its kind, as in a signature.
typed :: Entity -> State Names String
typed entity = scoped $ do
  name <- typeName entity
  binders <- mapM (operand kinded . Variable) (hidden (signature entity))
  body <- bare kinded (kind (signature entity))
  let quantifier = if null binders then [] else "forall" : map ($ "") binders ++ ["."]
  pure (unwords ([name, "::"] ++ quantifier ++ [body ""]))

dataType :: DataType -> State Names [String]
dataType (DataType entity own) = do
  name <- typeName entity
  kindSignature <- typed entity
  cases <- mapM typed own
  pure ["type " ++ kindSignature, "data " ++ name ++ block cases]

block :: [String] -> String
block items = " where { " ++ intercalate "; " items ++ " }"

declaration :: Style -> Declaration -> State Names [String]
declaration style (Instance axiom) = pure . ("axiom " ++) <$> axiomText style axiom
declaration style (Family entity arity own) = do
  name <- typeName entity
  signatures <- mapM typed [entity | isKinded style]
  equations <- mapM (axiomText style) (axioms own)
  let start = unwords (["type family", name] ++ parameters ++ annotation)
  pure (map ("type " ++) signatures ++ [if isClosed own then start ++ block equations else start])
 where
  parameters = ['x' : show position | position <- [1 .. arity - hiddenCount style entity]]
  determined = [parameter | (parameter, True) <- zip parameters (injectivity own)]
  annotation = if null determined then [] else "= r | r ->" : determined

axiomText :: Style -> Axiom -> State Names String
axiomText style axiom = do
  label <- labelOf axiom
  (('@' : label ++ " ") ++) <$> scoped (equationText style (equation axiom))

-- | How many arguments are written behind an at sign.
hiddenCount :: Style -> Entity -> Int
hiddenCount style entity = if isKinded style then length (hidden (signature entity)) else 0

equationText :: Style -> Equation Entity -> State Names String
equationText style (left, right) = do
  first <- bare style left
  second <- bare style right
  pure (first (" = " ++ second ""))

bare :: Style -> Term Entity -> State Names ShowS
bare style term
  | isKinded style, term == star = pure (showString "Type")
  | isKinded style, term == constraintTerm = pure (showString "Constraint")
  | isKinded style, Just arguments <- appliedTo arrowTerm term = call "(->)" <$> mapM (operand style) arguments
  | otherwise = case spine term of
      (Constructor entity, arguments) -> applied entity arguments
      (Call entity arguments, []) -> applied entity arguments
      (Variable entity, []) -> variable style entity
      (Literal value, []) -> pure (literal value)
      (function, arguments) -> foldl beside <$> operand style function <*> mapM (operand style) arguments
 where
  applied entity arguments = call <$> typeName entity <*> zipWithM marked (marks entity) arguments
  marks entity = replicate (hiddenCount style entity) "@" ++ repeat ""
  marked mark argument = (showString mark .) <$> operand style argument
  call name [first, second] | all (`elem` "+-*^<=?") name = first `beside` showString name `beside` second
  call name arguments = foldl beside (showString name) arguments
  beside first second = first . showChar ' ' . second

literal :: Literal -> ShowS
literal = \case
  Natural number -> shows number
  Symbol text -> shows text
  Character character -> showString "'\\" . shows (ord character) . showChar '\''

variable :: Style -> Entity -> State Names ShowS
variable style entity = do
  name <- showString . (['?' | entity `elem` metas style] ++) <$> variableName entity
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
