-- | The lines that a type error gains.
module Famsat.Reasons (Failure (..), reasons) where

import Control.Monad.IO.Class (liftIO)
import Data.Containers.ListUtils (nubOrd, nubOrdOn)
import Data.List (sort)
import Data.Maybe (fromMaybe)

import GHC.Core.TyCon (Injectivity (Injective), tyConInjectivityInfo)
import GHC.Tc.Types (TcM)
import GHC.Utils.Outputable (SDoc, hcat, showSDocUnsafe, text)

import Famsat.Ghc.Entity
import Famsat.Ghc.Families
import Famsat.Ghc.Printing
import Famsat.Ghc.Types (inferred, isMeta)
import Famsat.Problem
import Famsat.Problem.Kinds (withKinds)
import Famsat.Server.Reply
import Famsat.Session
import Famsat.Term

-- | An equality or a guard that was left open, with what was known there.
data Failure = Failure {visible :: Instances, assumptions :: [Equation Entity], failed :: Equation Entity}

-- | The lines for all that was left open at one place. GHC may hold an equality in both directions.
reasons :: Session -> Options -> [Failure] -> TcM [SDoc]
reasons session options = fmap (nubOrdOn showSDocUnsafe . concat) . mapM (reasonsOf session options) . nubOrdOn unordered
 where
  unordered = sort . bothSides . pure . failed

reasonsOf :: Session -> Options -> Failure -> TcM [SDoc]
reasonsOf session options failure = do
  -- GHC may have inferred more since it last asked.
  let refresh (left, right) = (,) <$> inferred left <*> inferred right
  locals <- mapM refresh (assumptions failure)
  wanted <- refresh (failed failure)
  let problem = pose locals [Goal (filter isMeta (concatMap variables (bothSides [wanted]))) wanted]
  found <- if concernsFamily locals wanted then liftIO (gather session options (visible failure) problem) else pure []
  mapM (printReason (naming (problemTerms problem)) . reword (visible failure)) (filter isMeaningful found)

-- | Whether the wanted has a family, or else only variables that the locals tie to one. A clash of constructors is GHC's to report.
concernsFamily :: [Equation Entity] -> Equation Entity -> Bool
concernsFamily locals wanted@(left, right) =
  not (isRigid left && isRigid right) && (hasFamily wanted || all (`elem` tied) (variables left ++ variables right))
 where
  tied = concatMap variables (bothSides (filter hasFamily locals))
  isRigid term = case fst (spine term) of
    Constructor _ -> True
    Literal _ -> True
    _ -> False

gather :: Session -> Options -> Instances -> Problem -> IO [Reason]
gather session options instances problem =
  explain session instances problem >>= \case
    Nothing -> pure []
    Just plain | not (suitsInduction instances problem) -> pure plain
    Just plain -> case withKinds instances problem of
      Nothing -> pure (plain ++ [sentence unspelt | mayInduct options])
      Just kinded -> combine plain <$> explain session instances kinded
 where
  unspelt = "induction was not tried: this leads to a `forall` type, a cast, an unlifted type or a constructor with an index"
  combine plain Nothing
    | mayInduct options = plain
    | otherwise = [sentence "it holds for all finite types, so -fplugin-opt=Famsat:induction would prove it"]
  combine plain (Just inductive)
    | values@(_ : _) <- filter isCounterexample inductive = values ++ filter (not . isCounterexample) plain
    | otherwise = plain ++ (if mayInduct options then inductive else [])
  isCounterexample = (== Counterexample) . topic

sentence :: String -> Reason
sentence said = Reason Other [Words said]

-- | Whether there is nothing left to infer, and some family has equations to unfold.
suitsInduction :: Instances -> Problem -> Bool
suitsInduction instances problem = all (null . unknowns) (goals problem) && any hasEquations called
 where
  called = nubOrd [name | (name, _) <- concatMap families (problemTerms problem), null (builtinName name)]
  hasEquations = not . null . axioms . definition instances

-- | A value for a unification variable refutes nothing, since GHC may choose another.
isMeaningful :: Reason -> Bool
isMeaningful (Reason Counterexample parts) = not (or [any isMeta (variables term) | Shown term <- parts])
isMeaningful _ = True

-- | Says so where the cause is something that famsat was not shown.
reword :: Instances -> Reason -> Reason
reword instances reason = fromMaybe reason $ case (topic reason, [term | Shown term <- pieces reason]) of
  (NoEquations, term@(Call (Opaque _ _) _) : _) -> about term "` is a type that famsat does not look into"
  (NoEquations, term@(Call (Unread _) _) : _) -> about term "` is stuck: famsat cannot use the equation that may match it"
  (NotInjective, term@(Call family@(TypeConstructor constructor) _) : _)
    | Injective determined <- tyConInjectivityInfo constructor
    , and determined || null (injectivity (definition instances family)) ->
        about term "` is declared injective, but famsat cannot confirm that this holds of stuck types too"
  _ -> Nothing
 where
  about term rest = Just reason {pieces = [Words "`", Shown term, Words rest]}

printReason :: Naming -> Reason -> TcM SDoc
printReason spelt reason = oneLine . hcat . (text "famsat: " :) <$> mapM piece (pieces reason)
 where
  piece (Words said) = pure (text said)
  piece (Shown term) = printTerm spelt term
  piece (Cited axiom) = pure (printAxiom axiom)
