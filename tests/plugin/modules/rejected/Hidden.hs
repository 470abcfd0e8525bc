{-# LANGUAGE AllowAmbiguousTypes, DataKinds, GADTs, PolyKinds, RankNTypes #-}
{-# LANGUAGE TypeFamilyDependencies, TypeOperators, UndecidableInstances #-}
-- Each marked line would give an unsafe cast.
module Hidden where

import Data.Kind
import Data.Proxy
import Data.Type.Equality
import GHC.TypeLits

type family Pick (b :: Bool) (a :: Type) :: Type where Pick 'True a = a

type family KindOf a :: Type where KindOf Int = Type

data Boxed (x :: KindOf Int)

-- Both arguments stand under a cast, where GHC 9.0 compares types as if Constraint were Type.
sorts :: Proxy n -> Pick (1 <=? n + 1) (Boxed Type) :~: Pick (1 <=? n + 1) (Boxed Constraint)
sorts _ = Refl -- marked

-- A looping family of kind Type can satisfy both givens.
cyclic :: Proxy n -> a :~: Pick (1 <=? n + 1) [b] -> b :~: a -> Int -> String
cyclic _ Refl Refl x = x -- marked

-- GHC would accept the instance Cast (Maybe a) = a, whose variable a cast hides.
type family Cast (a :: Type) = (r :: KindOf Int) | r -> a

injective :: Cast a :~: Cast b -> a :~: b
injective Refl = Refl -- marked
