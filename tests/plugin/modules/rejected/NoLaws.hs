{-# LANGUAGE Haskell2010, DataKinds, GADTs, PolyKinds, RankNTypes, TypeFamilies, TypeOperators, UndecidableInstances #-}
-- Each marked line is an error, with induction too.
-- says: it fails for xs = '[Int], ys = '[Bool]
-- never says: LiftedRep
-- says: is not shown to terminate
module NoLaws where

import Data.Kind
import Data.Proxy
import Data.Type.Equality

data Peano = Z | S Peano

data Stream = More Peano Stream

data Yes

data No

data Indexed (b :: Bool) where
  Here :: Indexed 'True
  There :: Indexed b

type family Append (xs :: [k]) (ys :: [k]) :: [k] where
  Append '[] ys = ys
  Append (x ': xs) ys = x ': Append xs ys

type family Flip (a :: Type) :: Type where
  Flip Yes = No
  Flip No = Yes

type family Lost (s :: Stream) :: Type where
  Lost ('More _ s) = Lost s

type family Climb (n :: Peano) :: Bool where
  Climb 'Z = 'True
  Climb ('S n) = Climb ('S ('S n))

type family Partial (n :: Peano) :: Bool
type instance Partial 'Z = 'True

type family IsThere (i :: Indexed b) :: Bool where
  IsThere 'There = 'True

type family ByKind (xs :: [k]) :: Bool where
  ByKind (xs :: [Type]) = 'True
  ByKind (xs :: [Peano]) = 'False

commuted :: Proxy '(xs, ys) -> Append xs ys :~: Append ys xs
commuted _ = Refl -- marked

flipped :: Proxy a -> Flip (Flip a) :~: a
flipped _ = Refl -- marked

lost :: Proxy s -> Lost s :~: Int
lost _ = Refl -- marked

climbed :: Proxy n -> Climb n :~: 'True
climbed _ = Refl -- marked

partial :: Proxy n -> Partial n :~: 'True
partial _ = Refl -- marked

indexed :: Proxy (i :: Indexed b) -> IsThere i :~: 'True
indexed _ = Refl -- marked

byKind :: Proxy (xs :: [k]) -> ByKind xs :~: 'True
byKind _ = Refl -- marked
