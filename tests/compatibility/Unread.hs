{-# LANGUAGE DataKinds, PolyKinds, TypeFamilies #-}
module Unread where
import Data.Proxy
import Elsewhere

type family Pair (a :: j) (b :: k) where Pair a b = (Proxy a, Proxy b)
