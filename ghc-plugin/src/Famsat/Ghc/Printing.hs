-- | Has GHC print terms and equations, with the program's own names and places.
module Famsat.Ghc.Printing (Naming, naming, printTerm, printAxiom, oneLine) where

import Prelude hiding ((<>))

import Control.Monad.Trans.Maybe (runMaybeT)
import Data.List (sortOn)

import GHC.Core.Coercion.Axiom (CoAxBranch (..))
import GHC.Plugins
  ( SDoc, SrcSpan (RealSrcSpan), TidyEnv, char, emptyTidyEnv, liftedTypeKind, mkTyConApp, mkTyVar, mkTyVarOcc
  , moduleName, nameModule, ppr, realSrcSpanStart, sdocWithContext, showSDocOneLine, text, tidyCoAxBndrsForUser
  , tidyFreeTyCoVars, tidyType, (<+>), (<>)
  )
import GHC.Tc.Types (TcM)
import GHC.Tc.Utils.Monad (newName)
import GHC.Tc.Utils.TcType (TcLevel (..), tcTyVarLevel)

import Famsat.Ghc.Entity
import Famsat.Ghc.Families (Axiom (..))
import Famsat.Ghc.Types (fromTerm)
import Famsat.Term

-- | Tells apart the variables that the source spells alike.
newtype Naming = Naming TidyEnv

-- | An outer variable keeps its name and an inner one gains a digit, as in GHC's own part of the error.
naming :: [Term Entity] -> Naming
naming terms = Naming (tidyFreeTyCoVars emptyTidyEnv (sortOn depth [one | TypeVariable one <- concatMap variables terms]))
 where
  depth variable = case tcTyVarLevel variable of TcLevel level -> level

printTerm :: Naming -> Term Entity -> TcM SDoc
printTerm _ (Call (TypeConstructor family) []) = pure (ppr family)
printTerm (Naming names) term = maybe (text "...") (ppr . tidyType names) <$> (runMaybeT . fromTerm =<< spellForeign term)
 where
  -- A variable prints as its name, whatever that is.
  spellForeign = \case
    Constructor (Foreign name) -> variableNamed name
    Call (Foreign name) arguments -> foldl Apply <$> variableNamed name <*> mapM spellForeign arguments
    other -> descend spellForeign other
  variableNamed name = Variable . TypeVariable . (`mkTyVar` liftedTypeKind) <$> newName (mkTyVarOcc name)

-- | The equation with its place, or with its module if that was compiled apart.
printAxiom :: Axiom -> SDoc
printAxiom axiom = text "the equation `" <> side left <+> char '=' <+> side (cab_rhs (branch axiom)) <> char '`' <+> place
 where
  left = mkTyConApp (axiomFamily axiom) (cab_lhs (branch axiom))
  side = ppr . tidyType (fst (tidyCoAxBndrsForUser emptyTidyEnv (cab_tvs (branch axiom))))
  place = case cab_loc (branch axiom) of
    RealSrcSpan written _ -> text "at" <+> ppr (realSrcSpanStart written)
    _ -> text "of" <+> ppr (moduleName (nameModule (axiomName axiom)))

-- | A long type would otherwise be broken over lines.
oneLine :: SDoc -> SDoc
oneLine doc = sdocWithContext (\context -> text (showSDocOneLine context doc))
