{-# LANGUAGE AllowAmbiguousTypes, DataKinds, GADTs, PolyKinds, RankNTypes, TypeFamilyDependencies, TypeOperators #-}
-- Another module may add `type instance F a a = a`, since a cast hides the variable from GHC's check.
module ComputedParameter where
import Data.Kind
import Data.Type.Equality

type family KindOf a :: Type where KindOf Int = Type
type family F (a :: KindOf Int) (b :: Type) = (r :: Type) | r -> a b

second :: forall (a :: KindOf Int) b (c :: KindOf Int) d. F a b :~: F c d -> b :~: d
second Refl = Refl -- marked

-- The reason is about a cast type, which famsat cannot print.
first :: forall a b c d. F a b :~: F c d -> a :~: c
first Refl = Refl -- marked
