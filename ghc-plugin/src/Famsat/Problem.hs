-- | What famsat is asked.
module Famsat.Problem (Problem (..), Goal (..), Source (..), DataType (..), pose, problemTerms) where

import qualified Data.Set as Set

import Famsat.Ghc.Entity (Entity)
import Famsat.Problem.Declarations (Declaration)
import Famsat.Term

data Problem = Problem
  { assumed :: [Equation Entity]
  , goals :: [Goal]
  , -- | With this, the problem is written as source text has it, and may be solved by induction.
    -- Without, kinds are ordinary arguments and the families are those that the module has declared.
    source :: Maybe Source
  }

data Goal = Goal {unknowns :: [Entity], claimed :: Equation Entity}

data Source = Source {dataTypes :: [DataType], declarations :: [Declaration]}

data DataType = DataType {dataName :: Entity, variants :: [Entity]}

-- | A unification variable that occurs in a local stays rigid.
pose :: [Equation Entity] -> [Goal] -> Problem
pose locals posed = Problem {assumed = locals, goals = map restrict posed, source = Nothing}
 where
  rigid = Set.fromList (concatMap variables (bothSides locals))
  restrict goal = goal {unknowns = filter (`Set.notMember` rigid) (unknowns goal)}

problemTerms :: Problem -> [Term Entity]
problemTerms problem = bothSides (map claimed (goals problem) ++ assumed problem)
