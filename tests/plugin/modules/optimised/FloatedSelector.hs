{-# LANGUAGE AllowAmbiguousTypes, DataKinds, GADTs, ScopedTypeVariables, TypeApplications, TypeFamilies, TypeOperators #-}
-- Once `first` is inlined, its guard is known to be evaluated. The cast must still stay under the match on `Pos`.
-- prints: "[[0]]\n1000\n"
module Main (main, render) where
import GHC.TypeLits
import System.Mem (performGC)
type family Payload (n :: Nat) where
  Payload 0 = Int
  Payload n = Pair
data Pair = Pair [Int] [Int]
data Tag (n :: Nat) where
  Zero :: Tag 0
  Pos :: (1 <= n) => Payload n -> Tag n
data Box n = Box !(Payload n)
first :: forall n. 1 <= n => Payload n -> [Int]
first (Pair a _) = a
render :: forall n. Box n -> [Tag n] -> [[Int]]
render (Box p) = map one
 where
  one :: Tag n -> [Int]
  one Zero = [0]
  one (Pos (Pair a _)) = length a : first @n p
{-# NOINLINE render #-}
main :: IO ()
main = do
  let out = render (Box 12345) (replicate 1000 Zero)
  print (take 1 out)
  performGC
  print (length (concat out))
