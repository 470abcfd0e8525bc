{-# LANGUAGE TypeFamilies, DataKinds, TypeOperators, ScopedTypeVariables, TypeApplications, AllowAmbiguousTypes #-}
-- For GHC, Type and Constraint are not apart: with 9.0, Pick Type Constraint is Bool, and pick @0 is a cast.
module Constraint where
import Data.Kind
import GHC.TypeLits
type family Pick a b where
  Pick a a = Bool
  Pick a b = Int
type family When (c :: Bool) a where When 'True a = a
pick :: forall n. Int -> Pick (When (n <=? n + 1) Type) Constraint
pick x = x -- marked
