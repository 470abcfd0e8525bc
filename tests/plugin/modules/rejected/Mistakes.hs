{-# LANGUAGE DataKinds, GADTs, PolyKinds, TypeOperators, NoStarIsType, RankNTypes, ScopedTypeVariables, TypeApplications, FlexibleContexts #-}
-- Reasons are in the user's own spelling.
-- says: ++
-- never says: Operator
-- never says: LiftedRep
-- never says: Nil
module Mistakes where
import Data.Proxy
import Data.Type.Equality
import GHC.TypeLits
import Shapes
import Vec
dropped :: Vec m a -> Vec n a -> Vec (m + n) a
dropped Nil ys = ys
dropped (Cons _ xs) ys = dropped xs ys -- marked
swapped :: Proxy (a :: [Nat]) -> Proxy b -> (a ++ b) :~: (b ++ a)
swapped _ _ = Refl -- marked
