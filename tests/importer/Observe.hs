{-# LANGUAGE GHC2021, DataKinds, TypeFamilies, UndecidableInstances #-}
-- | Families that read each part of a generic representation.
module Observe where

import Data.Kind
import GHC.Generics
import GHC.TypeLits

type Node = Type -> Type

-- | The constructors of a data type, or the fields of a constructor.
type family Children (f :: Node) :: [Node] where
  Children (M1 i m f) = Leaves f '[]

type family Leaves (f :: Node) (rest :: [Node]) :: [Node] where
  Leaves V1 rest = rest
  Leaves U1 rest = rest
  Leaves (f :+: g) rest = Leaves f (Leaves g rest)
  Leaves (f :*: g) rest = Leaves f (Leaves g rest)
  Leaves f rest = f ': rest

type family Length (fs :: [Node]) :: Nat where
  Length '[] = 0
  Length (f ': fs) = 1 + Length fs

type family Index (n :: Nat) (fs :: [Node]) :: Node where
  Index 0 (f ': fs) = f
  Index n (f ': fs) = Index (n - 1) fs

type Child n f = Index n (Children f)
type Count f = Length (Children f)

-- | How many children are in the left half of the tree.
type family LeftCount (f :: Node) :: Nat where
  LeftCount (D1 m (f :+: g)) = Length (Leaves f '[])
  LeftCount (C1 m (f :*: g)) = Length (Leaves f '[])
  LeftCount f = 0

type family TypeName (f :: Node) where TypeName (D1 ('MetaData x _ _ _) _) = x
type family ModuleName (f :: Node) where ModuleName (D1 ('MetaData _ x _ _) _) = x
type family PackageName (f :: Node) where PackageName (D1 ('MetaData _ _ x _) _) = x
type family IsNewtype (f :: Node) where IsNewtype (D1 ('MetaData _ _ _ x) _) = x

type family ConstructorName (f :: Node) where ConstructorName (C1 ('MetaCons x _ _) _) = x
type family FixityOf (f :: Node) where FixityOf (C1 ('MetaCons _ x _) _) = x
type family IsRecord (f :: Node) where IsRecord (C1 ('MetaCons _ _ x) _) = x

type family FieldName (f :: Node) where FieldName (S1 ('MetaSel x _ _ _) _) = x
type family Unpackedness (f :: Node) where Unpackedness (S1 ('MetaSel _ x _ _) _) = x
type family Strictness (f :: Node) where Strictness (S1 ('MetaSel _ _ x _) _) = x
type family Decided (f :: Node) where Decided (S1 ('MetaSel _ _ _ x) _) = x
type family FieldType (f :: Node) :: Type where FieldType (S1 _ (Rec0 x)) = x
