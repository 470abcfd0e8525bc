{-# LANGUAGE DataKinds, FlexibleContexts, GADTs, NoStarIsType, ScopedTypeVariables, TypeApplications, TypeOperators #-}
{-# OPTIONS_GHC -fplugin GHC.TypeLits.KnownNat.Solver -fplugin GHC.TypeLits.Extra.Solver #-}
-- The two other plugins alone reject each marked line.
-- prints: "True\n"
module Main where

import Data.Proxy
import GHC.TypeLits
import GHC.TypeLits.Extra

predecessor :: forall n. KnownNat n => Proxy n -> Integer
predecessor _ = natVal (Proxy @((n + n + 1) - n))

lattice :: Proxy '(a, b) -> Proxy (Max a b + Min a b) -> Proxy (b + a)
lattice _ p = p -- marked

main :: IO ()
main = print (predecessor (Proxy @4) == 5 && natVal (lattice (Proxy @'(2, 3)) Proxy) == 5)
