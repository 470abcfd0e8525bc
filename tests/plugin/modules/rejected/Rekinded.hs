{-# LANGUAGE DataKinds, FlexibleInstances, MultiParamTypeClasses, PolyKinds, RankNTypes, TypeFamilies, TypeOperators #-}
-- To write the two kinds alike would leave y without its cast.
module Rekinded where

import Data.Kind
import Data.Proxy
import GHC.TypeLits

type family Sized (n :: Nat) :: Type

class Alike (a :: j) (b :: k) where alike :: Proxy a -> Proxy b -> Int

instance Alike (a :: k) (b :: k) where alike _ _ = 1

rekinded :: forall n (x :: Sized (n + 1)) (y :: Sized (1 + n)). Proxy n -> Proxy x -> Proxy y -> Int
rekinded _ p q = alike p q -- marked
