-- | Prints @ghc.tsv@: what the installed GHC says of the type level of its own libraries.
-- @src/resolve/library/table.rs@ describes the format.
--
-- > ghc -package ghc -outputdir /tmp/generate -o /tmp/generate/run crates/syntax/libraries/Generate.hs
-- > /tmp/generate/run > crates/syntax/libraries/ghc.tsv
module Main (main) where

import Data.Char (isAlpha)
import Data.List (intercalate, sort)
import qualified Data.Map.Strict as Map
import Data.Maybe (catMaybes, fromMaybe, mapMaybe)
import System.Process (readProcess)

import GHC hiding (tyConKind)
import GHC.Builtin.Names (eqTyConKey, hasKey)
import GHC.Core.Coercion.Axiom
import GHC.Core.ConLike (ConLike (..))
import GHC.Core.TyCo.Rep
import GHC.Core.TyCon
import GHC.Plugins hiding (parens, text)

packages :: [String]
packages =
  words "array base binary bytestring containers deepseq directory exceptions filepath ghc-bignum ghc-prim"
    ++ words "haskeline mtl parsec pretty process stm template-haskell text time transformers unix xhtml"

-- | Those whose data constructors are listed too.
promoting :: [String]
promoting = ["base", "ghc-prim"]

main :: IO ()
main = do
  folder <- concat . lines <$> readProcess "ghc" ["--print-libdir"] ""
  version <- concat . lines <$> readProcess "ghc" ["--numeric-version"] ""
  exposed <- concat <$> mapM modulesOf packages
  rows <- runGhc (Just folder) $ do
    _ <- setSessionDynFlags =<< getSessionDynFlags
    exports <- mapM exportsOf (sort exposed)
    entities <- mapM entityRow (Map.elems (closure (concatMap snd exports)))
    pure (map moduleRow exports ++ entities)
  putStr (unlines (("-- Written by Generate.hs from the interfaces of GHC " ++ version ++ ".") : rows))
 where
  moduleRow (name, exported) = intercalate "\t" ["module", name, unwords (sort (map key exported))]

modulesOf :: String -> IO [(String, String)]
modulesOf package = do
  listed <- readProcess "ghc-pkg" ["field", package, "exposed-modules", "--simple-output"] ""
  pure [(name, package) | name <- own (words (filter (/= ',') listed))]
 where
  own (_ : "from" : _ : rest) = own rest
  own (name : rest) = name : own rest
  own [] = []

exportsOf :: (String, String) -> Ghc (String, [TyCon])
exportsOf (name, package) = do
  info <- getModuleInfo =<< lookupModule (mkModuleName name) (Just (fsLit package))
  things <- catMaybes <$> mapM lookupName (maybe [] modInfoExports info)
  pure (name, filter (not . isSyntax) (mapMaybe typeLevel things))
 where
  typeLevel (ATyCon constructor) = Just constructor
  typeLevel (AConLike (RealDataCon constructor))
    | null (dataConOtherTheta constructor) && isPromoting constructor = Just (promoteDataCon constructor)
  typeLevel _ = Nothing
  isPromoting constructor = unitString (moduleUnit (nameModule (getName constructor))) `elem` promoting

-- | These entities, and all that their rows mention.
closure :: [TyCon] -> Map.Map String TyCon
closure = foldl add Map.empty
 where
  add known entity
    | isSyntax entity || Map.member (key entity) known = known
    | otherwise = foldl add (Map.insert (key entity) entity known) (concatMap mentioned (types entity))
  types entity = tyConKind entity : maybe [] pure (synTyConRhs_maybe entity) ++ concatMap sides (branches entity)
  sides branch = coAxBranchRHS branch : coAxBranchLHS branch
  mentioned written = case written of
    TyConApp entity arguments -> entity : concatMap mentioned arguments
    AppTy function argument -> mentioned function ++ mentioned argument
    FunTy _ _ from to -> mentioned from ++ mentioned to
    ForAllTy binder body -> mentioned (binderType binder) ++ mentioned body
    CastTy inner _ -> mentioned inner
    _ -> []

branches :: TyCon -> [CoAxBranch]
branches = maybe [] (fromBranches . coAxiomBranches) . isClosedSynFamilyTyConWithAxiom_maybe

-- | Whether famsat's grammar has it built in.
isSyntax :: TyCon -> Bool
isSyntax entity = take 1 name `elem` ["(", "["] || name == ":" || entity `hasKey` eqTyConKey
 where
  name = getOccString entity

key :: TyCon -> String
key entity = tick entity ++ moduleNameString (moduleName (nameModule (getName entity))) ++ "." ++ getOccString entity

tick :: TyCon -> String
tick entity = ['\'' | isPromotedDataCon entity]

entityRow :: TyCon -> Ghc String
entityRow entity = do
  info <- getInfo True (getName entity)
  let declared = fixityOf (maybe defaultFixity (\(_, found, _, _, _) -> found) info)
      kind = render (tidyTopType (tyConKind entity))
  pure (intercalate "\t" ([key entity, maybe "" key parent, declared, fromMaybe "" kind] ++ definition entity))
 where
  parent = maybe (tyConAssoc_maybe entity) (Just . dataConTyCon) (isPromotedDataCon_maybe entity)
  fixityOf (Fixity _ 9 InfixL) = ""
  fixityOf (Fixity _ level side) = (if side == InfixL then 'l' else if side == InfixR then 'r' else 'n') : show level

definition :: TyCon -> [String]
definition entity
  | Just (variables, body) <- synTyConDefn_maybe entity = ["type " ++ equation (mkTyVarTys variables) body]
  | isOpenTypeFamilyTyCon entity = [family]
  | isTypeFamilyTyCon entity = [family ++ " where { " ++ intercalate "; " (map branch (branches entity)) ++ " }"]
  | otherwise = []
 where
  parameters = ['x' : show position | (position, _) <- zip [1 :: Int ..] (tyConVisibleTyVars entity)]
  family = unwords (["type family", prefix entity] ++ parameters ++ injectivity)
  injectivity = case tyConInjectivityInfo entity of
    Injective flags -> "= r | r ->" : [name | (name, True) <- zip parameters (visible flags)]
    NotInjective -> []
  visible flags = [flag | (flag, binder) <- zip flags (tyConBinders entity), isVisibleTyConBinder binder]
  branch found = equation (coAxBranchLHS found) (coAxBranchRHS found)
  -- A right side that cannot be written is left as a polymorphic type, which famsat takes as unknown.
  equation patterns body = case snd (tidyOpenTypes emptyTidyEnv (body : patterns)) of
    right : left -> maybe "" unwords (application entity left) ++ " = " ++ fromMaybe "forall a. a" (render right)
    [] -> ""

prefix :: TyCon -> String
prefix entity
  | take 1 name `elem` ["(", "["] = tick entity ++ filter (/= '%') name
  | isSyntax entity = parens name
  | all isAlpha (take 1 name) = key entity
  | otherwise = parens (key entity)
 where
  name = getOccString entity

application :: TyCon -> [Type] -> Maybe [String]
application entity arguments
  | isUnboxedTupleTyCon entity || isUnboxedSumTyCon entity = Nothing
  | otherwise = (prefix entity :) <$> mapM operand (filterOutInvisibleTypes entity arguments)

parens :: String -> String
parens text = "(" ++ text ++ ")"

operand :: Type -> Maybe String
operand written = (\text -> if ' ' `elem` text then parens text else text) <$> render written

render :: Type -> Maybe String
render written = case written of
  _ | tcIsLiftedTypeKind written -> Just "*"
  TyVarTy variable -> Just (variableName variable)
  TyConApp entity arguments -> unwords <$> application entity arguments
  AppTy function argument -> unwords <$> sequence [render function, operand argument]
  FunTy flag _ from to -> unwords <$> sequence [operand from, Just (if flag == VisArg then "->" else "=>"), render to]
  ForAllTy (Bndr variable flag) body -> (\rest -> "forall " ++ quantifier flag (variableName variable) ++ rest) <$> render body
  LitTy (NumTyLit number) -> Just (show number)
  LitTy (StrTyLit text) -> Just (show (unpackFS text))
  CastTy inner _ -> render inner
  CoercionTy _ -> Nothing
 where
  variableName variable = case getOccString variable of
    '_' : rest -> 'w' : rest
    name -> name
  quantifier Required name = name ++ " -> "
  quantifier (Invisible InferredSpec) name = "{" ++ name ++ "} . "
  quantifier _ name = name ++ " . "
