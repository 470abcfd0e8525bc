{-# LANGUAGE Haskell2010, AllowAmbiguousTypes, ConstraintKinds, DataKinds, FlexibleContexts, FlexibleInstances, GADTs #-}
{-# LANGUAGE FunctionalDependencies, NoStarIsType, PolyKinds, RankNTypes, ScopedTypeVariables, TypeApplications, TypeFamilies #-}
{-# LANGUAGE TypeOperators, UndecidableInstances #-}
-- prints: "True\n"
module Main where

import Data.Coerce
import Data.Kind
import Data.Proxy
import Data.Type.Bool
import GHC.TypeLits

less :: Proxy (n + 2) -> Proxy n
less _ = Proxy

forced :: Proxy (p + 5) -> Proxy p -> Proxy (p + 3)
forced x _ = less x -- marked

chained :: forall p. Proxy (p + 7) -> Proxy p -> Bool
chained x _ = less (less (less x)) `seq` True -- marked

divided :: Proxy d -> Proxy (d * n) -> ()
divided _ _ = ()

suggested :: Proxy d -> Proxy (n * d) -> Proxy n -> ()
suggested d x _ = divided d x -- marked

stripped :: AppendSymbol "\955" s ~ "\955\"\t" => Proxy s -> Proxy "\"\t"
stripped p = p -- marked

class Same a b | a -> b where same :: a -> b -> Bool
instance Same (Proxy n) (Proxy n) where same _ _ = True

dependent :: 1 <= n => Proxy n -> Proxy ((n - 1) + 1) -> Bool
dependent = same -- marked

coerced :: Proxy '(m, n) -> f (m + n) -> f (n + m)
coerced _ = coerce -- marked

shown :: forall (n :: Nat) a. Show a => Proxy n -> a -> String
shown _ x = needs @(If (n <=? n + 1) (Show a) (Eq a)) (show x) -- marked

asserted :: forall (n :: Nat). Proxy n -> ()
asserted _ = needs @(If (1 <=? 2 ^ n) (() :: Constraint) (Int ~ Bool)) () -- marked

needs :: forall c r. c => r -> r
needs x = x

type family Width (f :: Type) :: Nat where
  Width (a -> b) = Width a + Width b
  Width a = 1

arrows :: Proxy '(a, b) -> Proxy (Width (a -> b)) -> Proxy (Width (b -> a))
arrows _ p = p -- marked

data IsNat (a :: k) where IsNat :: IsNat (a :: Nat)
type family Size (a :: k) :: Nat

refined :: IsNat a -> Proxy n -> Proxy (Size a + n) -> Proxy (n + Size a)
refined IsNat _ p = p -- marked

-- These names mean something else to famsat.
type family Max (a :: Nat) (b :: Nat) :: Nat where Max a b = a + b
data True

renamed :: Proxy '(local, end) -> Proxy '(True, Max local end) -> Proxy '(True, end + local)
renamed _ p = p -- marked

main :: IO ()
main = print (natVal (less (Proxy @5)) == 3 && chained Proxy (Proxy @1) && dependent (Proxy @2) Proxy)
