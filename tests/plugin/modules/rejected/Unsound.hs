{-# LANGUAGE AllowAmbiguousTypes, DataKinds, FlexibleContexts, GADTs, NoStarIsType, PolyKinds, RankNTypes #-}
{-# LANGUAGE ImpredicativeTypes, TypeFamilies, TypeOperators, UndecidableInstances #-}
-- Each marked line would be proved if the plugin told famsat less than GHC knows, or believed it too readily.
module Unsound where

import Data.Kind
import Data.Proxy
import Data.Type.Bool
import Data.Type.Equality
import GHC.TypeLits

-- GHC never reduces these at a variable, and so never sees that they loop.
type family Loop (n :: Nat) :: Type where
  Loop 0 = Int
  Loop n = [Loop n]

type family Up (n :: Nat) :: Nat where
  Up 0 = 0
  Up n = 1 + Up n

cyclic :: Proxy n -> Loop (n + 1) :~: Bool
cyclic _ = Refl -- marked

endless :: 1 <= n => Proxy n -> Up n :~: 7
endless _ = Refl -- marked

inOneCase :: Proxy n -> Up n :~: 0
inOneCase _ = Refl -- marked

type family Inner (a :: Type) :: Nat where
  Inner (f (a :: Type)) = 1
  Inner a = 2

hiddenKind :: Proxy '(f, n) -> (Inner (f Maybe) + n) :~: (n + 1)
hiddenKind _ = Refl -- marked

afterHiddenKind :: Proxy '(f, n) -> (Inner (f Int) + n) :~: (n + 2)
afterHiddenKind _ = Refl -- marked

type family Max (a :: Nat) (b :: Nat) :: Nat

ownMax :: Proxy '(a, b) -> Max a b :~: Max b a
ownMax _ = Refl -- marked

class Sized (n :: Nat) where size :: Proxy n -> Int

otherDictionary :: Sized (n + 1) => Proxy n -> Proxy (n + 2) -> Int
otherDictionary _ = size -- marked

data Zero (n :: Nat) where Zero :: Zero 0

outsideItsMatch :: Zero n -> Proxy m -> (Proxy (m + n) -> Proxy m, ())
outsideItsMatch z _ =
  ( id -- marked
  , case z of Zero -> ()
  )

polymorphic :: (a ~ Wrap b, c ~ Wrap d) => Proxy '(a, b, c, d) -> (Count a + 1) :~: (1 + Count c)
polymorphic _ = Refl -- marked

type Wrap b = Maybe (forall x. x -> b)
type family Count a :: Nat

branches :: Proxy '(a, b) -> If (a <=? b) a b :~: If (a <=? b) b a
branches _ = Refl -- marked
