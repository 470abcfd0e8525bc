{-# LANGUAGE AllowAmbiguousTypes, CUSKs, DataKinds, GADTs, PolyKinds, RankNTypes, TypeFamilies, TypeOperators, UndecidableInstances #-}
-- The reasons name the cause, in the program's own words.
-- says: `Element` is not injective
-- says: True` at Causes.hs:22:3
-- says: induction was not tried
-- never says: fails for m0
-- never says: line 2
-- never says: Any
module Causes where

import Data.Kind
import Data.Proxy
import Data.Type.Equality
import GHC.TypeLits

type family Element (c :: Type) :: Type

cancelled :: Element a ~ Element b => Proxy '(a, b) -> a :~: b
cancelled _ = Refl -- marked

type family Same a b :: Bool where
  Same a a = 'True
  Same a b = 'False

blocked :: Proxy '(a, b) -> Same a b :~: 'False
blocked _ = Refl -- marked

data Indexed (t :: Type) where
  Leaf :: Indexed Int
  Node :: Indexed t -> Indexed t

type family Copy (x :: Indexed t) :: Indexed t where
  Copy 'Leaf = 'Leaf
  Copy ('Node x) = 'Node (Copy x)

copied :: Proxy (x :: Indexed t) -> Copy x :~: x
copied _ = Refl -- marked

halve :: Proxy (m + m) -> ()
halve _ = ()

uneven :: Proxy (n :: Nat) -> ()
uneven p = halve p -- marked
