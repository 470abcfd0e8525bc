-- | The conversation with famsat about one module.
module Famsat.Session (Session, Options (..), readOptions, open, close, prove, explain) where

import Control.Monad (foldM, forM_, unless)
import Control.Monad.Trans.State.Strict (State, runState)
import Data.IORef
import Data.List (stripPrefix)
import qualified Data.Map.Strict as Map
import System.Directory (createDirectoryIfMissing, renameFile)
import System.FilePath ((<.>), (</>))

import Famsat.Ghc.Entity (builtins)
import Famsat.Ghc.Families (Instances)
import Famsat.Problem
import Famsat.Problem.Declarations (Declared, declare, nothingDeclared)
import Famsat.Problem.Names (Names, forgetVariables, initial)
import Famsat.Problem.Text
import Famsat.Server (Server)
import qualified Famsat.Server as Server
import Famsat.Server.Binary (abort)
import Famsat.Server.Reply

data Options = Options {mayInduct :: Bool, dumpFolder :: Maybe FilePath}

readOptions :: [String] -> IO Options
readOptions = foldM add Options {mayInduct = False, dumpFolder = Nothing}
 where
  add options "induction" = pure options {mayInduct = True}
  add options option | Just folder <- stripPrefix "dump=" option = pure options {dumpFolder = Just folder}
  add _ option = abort ("The Famsat plugin has no option `" ++ option ++ "'. It takes induction and dump=DIR.")

data Session = Session
  { -- | Where the problems are kept.
    dumps :: Maybe FilePath
  , moduleTitle :: String
  , -- | It is started for the first problem.
    server :: IORef (Maybe Server)
  , declared :: IORef Declared
  , spellings :: IORef Names
  , -- | The text of the declarations, latest first.
    history :: IORef [String]
  , -- | GHC asks again for all that stays unsolved.
    answers :: IORef (Map.Map String [String])
  , requestCount :: IORef Int
  }

open :: Options -> String -> IO Session
open options title =
  Session (dumpFolder options) title
    <$> newIORef Nothing
    <*> newIORef nothingDeclared
    <*> newIORef (initial builtins)
    <*> newIORef []
    <*> newIORef Map.empty
    <*> newIORef 0

close :: Session -> IO ()
close session = mapM_ Server.stop =<< readIORef (server session)

-- | A proof for each goal that holds.
prove :: Session -> Instances -> Problem -> IO [Maybe Proof]
prove _ _ Problem {goals = []} = pure []
prove session instances problem = do
  (reading, answer) <- query session instances problem ".solve"
  -- An error is one line for all the goals.
  pure (take (length (goals problem)) (map (readProof reading) answer ++ repeat Nothing))

-- | Why the one goal is not proved, or nothing if it is.
explain :: Session -> Instances -> Problem -> IO (Maybe [Reason])
explain session instances problem = uncurry readReasons <$> query session instances problem ".explain"

query :: Session -> Instances -> Problem -> String -> IO (Reading, [String])
query session _ problem@Problem {source = Just own} command = do
  let (text, table) = kindedText own problem
  (,) (Reading table True) <$> ask session text (text ++ unlines [".induction", command])
query session instances problem command = do
  declareFor session instances problem
  text <- spell session (problemText problem)
  table <- readIORef (spellings session)
  declarationsSoFar <- concat . reverse <$> readIORef (history session)
  (,) (Reading table False) <$> ask session (header ++ declarationsSoFar ++ text) (text ++ unlines [command])

spell :: Session -> State Names String -> IO String
spell session writing = do
  (text, table) <- runState writing . forgetVariables <$> readIORef (spellings session)
  text <$ (writeIORef (spellings session) $! table)

-- | Tells famsat of the families and instances that are new to it.
declareFor :: Session -> Instances -> Problem -> IO ()
declareFor session instances problem = do
  (new, known) <- declare instances (problemTerms problem) <$> readIORef (declared session)
  writeIORef (declared session) $! known
  unless (null new) $ do
    text <- spell session (declarationText new)
    running <- connect session
    Server.tell running (text ++ ".declare\n")
    modifyIORef' (history session) (text :)
    -- A new instance may settle what was open.
    writeIORef (answers session) Map.empty

-- | The answer to a request. The first text is the problem as a file of its own.
ask :: Session -> String -> String -> IO [String]
ask session file request = maybe send pure . Map.lookup request =<< readIORef (answers session)
 where
  send = do
    modifyIORef' (requestCount session) (+ 1)
    number <- readIORef (requestCount session)
    forM_ (dumps session) $ \folder -> dump folder (moduleTitle session <.> show number <.> "eqs") file
    answer <- (`Server.ask` request) =<< connect session
    answer <$ modifyIORef' (answers session) (Map.insert request answer)

connect :: Session -> IO Server
connect session = maybe start pure =<< readIORef (server session)
 where
  start = do
    running <- Server.start
    writeIORef (server session) (Just running)
    running <$ Server.tell running (header ++ ".declare\n")

dump :: FilePath -> FilePath -> String -> IO ()
dump folder name text = do
  createDirectoryIfMissing True folder
  writeFile (folder </> name <.> "part") text
  renameFile (folder </> name <.> "part") (folder </> name)
