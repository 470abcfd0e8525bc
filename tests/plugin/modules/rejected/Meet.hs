{-# LANGUAGE TypeFamilyDependencies, GADTs, TypeOperators, ScopedTypeVariables, TypeApplications, AllowAmbiguousTypes #-}
-- No undecidable family and no arithmetic. Meet (Meet a b) (Meet a b) is Meet a b, so Meet is not injective on stuck types.
-- says: `Meet` is declared injective, but
import Data.Type.Equality
type family Meet a b = r | r -> a b where
  Meet a a = a
first :: forall a b c d. Meet a b :~: Meet c d -> a :~: c
first Refl = Refl -- marked
second :: forall a b c d. Meet a b :~: Meet c d -> b :~: d
second Refl = Refl -- marked
both :: forall m a b. Meet m m :~: Meet a b -> a :~: b
both p = trans (sym (first @m @m @a @b p)) (second @m @m @a @b p)
coerce' :: forall a b. a -> b
coerce' = castWith (both @(Meet a b) @a @b (Refl @(Meet a b)))
main :: IO ()
main = print (coerce' 'a' :: Int)
