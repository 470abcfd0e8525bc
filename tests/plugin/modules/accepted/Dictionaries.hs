{-# LANGUAGE AllowAmbiguousTypes, DataKinds, FlexibleContexts, ScopedTypeVariables, TypeApplications, TypeOperators #-}
-- Each wanted finds its own dictionary among many of its class.
-- prints: "[11,12,13,14,15,16,17]\n"
module Main (main) where

import Data.Proxy
import GHC.TypeLits

sizes ::
  forall n.
  (KnownNat (n + 1), KnownNat (n + 2), KnownNat (n + 3), KnownNat (n + 4), KnownNat (n + 5), KnownNat (n + 6), KnownNat (n + 7)) =>
  [Integer]
sizes =
  [ natVal (Proxy @(1 + n)) -- marked
  , natVal (Proxy @(2 + n)) -- marked
  , natVal (Proxy @(3 + n)) -- marked
  , natVal (Proxy @(4 + n)) -- marked
  , natVal (Proxy @(5 + n)) -- marked
  , natVal (Proxy @(6 + n)) -- marked
  , natVal (Proxy @(7 + n)) -- marked
  ]

main :: IO ()
main = print (sizes @10)
