{-# LANGUAGE AllowAmbiguousTypes, DataKinds, GADTs, TypeFamilyDependencies, TypeOperators #-}
-- Another module may add `type instance Join a a = a`, and then Join is not injective on stuck types.
-- says: is declared injective, but
module Collapse where

import Data.Proxy
import Data.Type.Equality

type family Join a b = r | r -> a b

first :: Join a b ~ Join c d => Proxy '(a, b, c, d) -> Maybe a :~: Maybe c
first _ = Refl -- marked
