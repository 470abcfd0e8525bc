-- | What the plugin keeps while one module is compiled.
module Famsat.Session (Session, failures, mayInduct, Command (..), open, close, query) where

import Control.Monad (forM_)
import Data.IORef
import Data.List (stripPrefix)
import qualified Data.Map.Strict as Map
import Data.Maybe (isJust, isNothing, listToMaybe, mapMaybe)
import System.Directory (createDirectoryIfMissing, renameFile)
import System.FilePath ((<.>), (</>))

import Famsat.Ghc (Place, Start (..), abort)
import Famsat.Problem (Problem (..), render)
import Famsat.Reply (Reply, readReply)
import Famsat.Server (Server)
import qualified Famsat.Server as Server

data Session = Session
  { title :: String
  , dumpFolder :: Maybe FilePath
  , mayInduct :: Bool
  , -- | It is started for the first problem.
    server :: IORef (Maybe Server)
  , -- | GHC asks again for all that stays unsolved.
    answers :: IORef (Map.Map String (Either String [String]))
  , -- | The equalities that were last left open at each place.
    failures :: IORef (Map.Map Place [Problem])
  }

data Command = Solve | Explain

open :: Start -> IO Session
open begin = do
  forM_ (filter isUnknown (options begin)) $ \option ->
    abort ("The Famsat plugin has no option `" ++ option ++ "'. It takes induction and dump=DIR.")
  Session (moduleTitle begin) folder ("induction" `elem` options begin)
    <$> newIORef Nothing
    <*> newIORef Map.empty
    <*> newIORef Map.empty
 where
  folder = listToMaybe (mapMaybe (stripPrefix "dump=") (options begin))
  isUnknown option = option /= "induction" && isNothing (stripPrefix "dump=" option)

close :: Session -> IO ()
close session = mapM_ Server.stop =<< readIORef (server session)

-- | A reply for each goal, or why famsat could not read the problem.
query :: Session -> Command -> Problem -> IO (Either String [Reply])
query session command problem = do
  known <- readIORef (answers session)
  answer <- maybe (send (Map.size known + 1)) pure (Map.lookup request known)
  writeIORef (answers session) $! Map.insert request answer known
  pure (map (readReply table) <$> answer)
 where
  (text, table) = render problem
  request = text ++ unlines ([".induction" | isJust (dataTypes problem)] ++ [verb])
  verb = case command of Solve -> ".solve"; Explain -> ".explain"
  send number = do
    mapM_ (dump (title session <.> show (number :: Int)) text) (dumpFolder session)
    running <- maybe Server.start pure =<< readIORef (server session)
    writeIORef (server session) (Just running)
    Server.ask running request (length (goals problem))

dump :: String -> String -> FilePath -> IO ()
dump name text folder = do
  createDirectoryIfMissing True folder
  writeFile (path <.> "part") text
  renameFile (path <.> "part") path
 where
  path = folder </> name <.> "eqs"
