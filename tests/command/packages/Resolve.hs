-- | What the Cabal library makes of package files, with each flag at its default.
--
-- Usage: @runghc Resolve.hs GHC-VERSION FILE...@. Each file that Cabal accepts gets a line of JSON.
module Main (main) where

import Control.Monad (replicateM)
import qualified Data.ByteString as ByteString
import Data.Foldable (for_)
import Data.List (intercalate, nub)
import Distribution.Compiler
import Distribution.PackageDescription
import Distribution.PackageDescription.Configuration (finalizePD)
import Distribution.PackageDescription.Parsec (parseGenericPackageDescriptionMaybe)
import Distribution.Parsec (simpleParsec)
import Distribution.Pretty (prettyShow)
import Distribution.System (Arch (X86_64), OS (Linux), Platform (..))
import Distribution.Types.ComponentRequestedSpec (defaultComponentRequestedSpec)
import Distribution.Version
import System.Environment (getArgs)

main :: IO ()
main = do
  release : files <- getArgs
  ghc <- maybe (fail "expected a version of GHC") pure (simpleParsec release)
  for_ files $ \file -> do
    text <- ByteString.readFile file
    for_ (resolve ghc text) (putStrLn . describe file)

resolve :: Version -> ByteString.ByteString -> Maybe Library
resolve ghc text = do
  parsed <- parseGenericPackageDescriptionMaybe text
  let compiler = unknownCompilerInfo (CompilerId GHC ghc) NoAbiTag
      platform = Platform X86_64 Linux
  either (const Nothing) (library . fst) $
    finalizePD mempty defaultComponentRequestedSpec (const True) platform compiler [] parsed

describe :: FilePath -> Library -> String
describe file own = "{" ++ intercalate "," [show key ++ ":" ++ value | (key, value) <- fields] ++ "}"
  where
    info = libBuildInfo own
    fields =
      [ ("file", show file),
        ("modules", show (map prettyShow (exposedModules own))),
        ("folders", show (show (hsSourceDirs info))),
        ("extensions", show (map prettyShow (usedExtensions info))),
        ("cpp", show (cppOptions info)),
        ("ghc", show (hcOptions GHC info)),
        ("recent", show (map show (recency info)))
      ]

-- | The values that @MIN_VERSION_dep(2,1,0)@ takes on the small versions within the bounds on @dep@.
recency :: BuildInfo -> [Bool]
recency info = nub [take 3 (digits ++ [0, 0]) >= [2, 1, 0] | digits <- samples, isAllowed digits]
  where
    samples = concatMap (`replicateM` [0 .. 4]) [1 .. 4]
    bounds = [depVerRange needed | needed <- targetBuildDepends info, prettyShow (depPkgName needed) == "dep"]
    isAllowed digits = all (withinRange (mkVersion digits)) bounds
