{-# LANGUAGE AllowAmbiguousTypes, DataKinds, GADTs, NoStarIsType, TypeFamilies, UndecidableInstances #-}
-- Each marked line must stay a type error.
-- ghc: 9.4
module Comparisons where

import Data.Kind
import Data.Proxy
import Data.Type.Equality
import Data.Type.Ord
import GHC.TypeError
import GHC.TypeLits

-- Assert holds also where its condition is False, if the other branch does.
lenient :: Assert (n <=? 0) (() :: Constraint) => Proxy n -> n :~: 0
lenient _ = Refl -- marked

fallback :: Assert (n <=? 0) (KnownNat n) => Proxy n -> n :~: 0
fallback _ = Refl -- marked

anyBranch :: Assert (n <=? 0) c => Proxy '(n, c) -> n :~: 0
anyBranch _ = Refl -- marked

-- Compare is open: at a user's kind it need be no order.
data Hand = Rock | Paper | Scissors
type instance Compare (a :: Hand) b = Beats a b
type family Beats (a :: Hand) (b :: Hand) :: Ordering where Beats a b = 'LT

antisymmetric :: forall (a :: Hand) b. (a <= b, b <= a) => a :~: b
antisymmetric = Refl -- marked

reflexive :: forall k (a :: k). Proxy a -> Compare a a :~: 'EQ
reflexive _ = Refl -- marked

needs :: forall a b. a <= b => ()
needs = ()

strict :: forall n. Proxy (n :: Nat) -> ()
strict _ = needs @(n + 1) @n -- marked

positive :: forall n. Proxy (n :: Nat) -> ()
positive _ = needs @1 @n -- marked

characters :: Proxy n -> (CharToNat 'a' + n) :~: (n + CharToNat 'b')
characters _ = Refl -- marked

type family Vowel (c :: Char) :: Nat where
  Vowel 'a' = 1
  Vowel c = 0

vowel :: Proxy '(c, n) -> (Vowel c + n) :~: n
vowel _ = Refl -- marked
