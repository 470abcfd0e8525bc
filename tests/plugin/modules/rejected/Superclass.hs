{-# LANGUAGE DataKinds, FlexibleContexts, FlexibleInstances, KindSignatures, TypeOperators, UndecidableInstances #-}
-- The superclass of a dictionary must not be taken from that dictionary.
-- ghc: 9.10
module Superclass where

import GHC.TypeLits

class Super (n :: Nat)

class Super (n + 1) => Sub n

instance Sub n => Sub n -- marked
