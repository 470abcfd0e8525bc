{-# LANGUAGE DataKinds, PolyKinds, TypeFamilies, TypeFamilyDependencies, TypeOperators, UndecidableInstances, NoStarIsType #-}
module Stock where
import Data.Kind
import Data.Proxy
import Data.Type.Bool
import Data.Type.Equality
import Data.Type.Ord
import GHC.TypeLits
data Size = Small | Big
type instance Compare 'Small 'Big = 'LT
type family Length (xs :: [k]) :: Nat where
  Length '[] = 0
  Length (x ': xs) = 1 + Length xs
type family Lookup (key :: k) (pairs :: [(k, v)]) :: Maybe v where
  Lookup key '[] = 'Nothing
  Lookup key ('(key, value) ': rest) = 'Just value
  Lookup key (other ': rest) = Lookup key rest
type family Boxed a = r | r -> a
type instance Boxed Int = [Int]
class Container c where
  type Element c
instance Container [a] where
  type Element [a] = a
type family Order (a :: k) (b :: k) :: Ordering where
  Order a b = Compare a b
