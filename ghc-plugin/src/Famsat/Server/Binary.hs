-- | Finds the @famsat@ command, and says what to do where it is missing or unfit.
module Famsat.Server.Binary (findBinary, complain, abort) where

import Control.Monad (mfilter)
import Data.Maybe (catMaybes)
import System.Directory (findExecutable, findExecutablesInDirectories)
import System.Environment (lookupEnv)
import System.FilePath (takeFileName, (</>))

import GHC.Utils.Panic (GhcException (..), throwGhcExceptionIO)

-- | The one that @FAMSAT@ names, or else the first on the @PATH@, or else the one that Cargo has installed.
findBinary :: IO FilePath
findBinary =
  setting "FAMSAT" >>= \case
    Just path | takeFileName path /= path -> pure path
    Just name -> search name
    Nothing -> search "famsat"
 where
  setting = fmap (mfilter (not . null)) . lookupEnv
  search name = do
    onPath <- findExecutable name
    cargoHomes <- sequence [setting "CARGO_HOME", fmap (</> ".cargo") <$> setting "HOME"]
    installed <- findExecutablesInDirectories (map (</> "bin") (catMaybes cargoHomes)) name
    case catMaybes [onPath] ++ installed of
      path : _ -> pure path
      [] -> complain name "is not on the PATH"

complain :: FilePath -> String -> IO a
complain path fault =
  abort . unlines $
    [ "The Famsat plugin needs the famsat command, but `" ++ path ++ "' " ++ fault ++ "."
    , "Install it with `cargo install --locked --path .' in the checkout that the plugin came from."
    , "To use a binary in another place, set FAMSAT to its path."
    , "Cabal keeps the PATH of a project's first build, so a changed PATH counts only after `cabal clean'."
    ]

-- | Ends the compilation of the module with this error alone.
abort :: String -> IO a
abort = throwGhcExceptionIO . ProgramError
