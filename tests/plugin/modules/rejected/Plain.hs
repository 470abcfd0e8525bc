{-# LANGUAGE DataKinds, TypeOperators, GADTs #-}
-- An error without a family gets no word from famsat.
-- never says: famsat
module Plain where
import GHC.TypeLits
import Data.Proxy
plain :: 1 <= n => Proxy n -> Char
plain _ = () -- marked
