{-# LANGUAGE AllowAmbiguousTypes, DataKinds, GADTs, PolyKinds, RankNTypes, ScopedTypeVariables, TypeFamilies #-}
{-# LANGUAGE FlexibleContexts, TypeOperators, UndecidableInstances #-}
-- Each marked line needs induction.
-- prints: "True\n"
module Main (main) where

import Data.Kind
import Data.Proxy
import Data.Type.Equality
import qualified GHC.TypeLits as Lits

-- Its name is that of a built-in kind.
data Nat = Zero | Succ Nat

data Tree a = Leaf | Node (Tree a) a (Tree a)

type family Add (m :: Nat) (n :: Nat) :: Nat
type instance Add 'Zero n = n
type instance Add ('Succ m) n = 'Succ (Add m n)

type family Append (xs :: [k]) (ys :: [k]) :: [k] where
  Append '[] ys = ys
  Append (x ': xs) ys = x ': Append xs ys

type family Map (f :: k -> j) (xs :: [k]) :: [j] where
  Map _ '[] = '[]
  Map f (x ': xs) = f x ': Map f xs

type family Mirror (t :: Tree k) :: Tree k where
  Mirror 'Leaf = 'Leaf
  Mirror ('Node l x r) = 'Node (Mirror r) x (Mirror l)

type family Size (t :: Tree k) :: Lits.Nat where
  Size 'Leaf = 0
  Size ('Node l _ r) = Size l Lits.+ 1 Lits.+ Size r

type family Swap (p :: (a, b)) :: (b, a) where
  Swap '(x, y) = '(y, x)

type family AtMost (m :: Nat) (n :: Nat) :: Bool where
  AtMost 'Zero _ = 'True
  AtMost ('Succ _) 'Zero = 'False
  AtMost ('Succ m) ('Succ n) = AtMost m n

data Vec (n :: Nat) (a :: Type) where
  Nil :: Vec 'Zero a
  Cons :: a -> Vec n a -> Vec ('Succ n) a

onto :: Vec m a -> Vec n a -> Vec (Add m n) a
onto Nil ys = ys
onto (Cons x xs) ys = onto xs (Cons x ys) -- marked

backwards :: Vec n a -> Vec n a
backwards xs = onto xs Nil -- marked

mapped :: Proxy '(f, xs, ys) -> Map f (Append xs ys) :~: Append (Map f xs) (Map f ys)
mapped _ = Refl -- marked

mirrored :: Proxy t -> Mirror (Mirror t) :~: t
mirrored _ = Refl -- marked

swapped :: Proxy p -> Swap (Swap p) :~: p
swapped _ = Refl -- marked

ordered :: (AtMost a b ~ 'True, AtMost b c ~ 'True) => Proxy '(a, b, c) -> AtMost a c :~: 'True
ordered _ = Refl -- marked

counted :: forall t. Lits.KnownNat (Size t) => Proxy t -> Integer
counted _ = Lits.natVal (Proxy :: Proxy (Size (Mirror t))) -- marked

toList :: Vec n a -> [a]
toList Nil = []
toList (Cons x xs) = x : toList xs

main :: IO ()
main = print (toList (backwards (Cons 'a' (Cons 'b' Nil))) == "ba" && counted (Proxy :: Proxy ('Node 'Leaf Int 'Leaf)) == 1)
