-- | One @famsat serve@ process. Whatever goes wrong with it ends it, and is one compile error.
module Famsat.Server (Server, start, tell, ask, stop) where

import Control.Exception (IOException, onException, try)
import Control.Monad (unless, void, when)
import Data.Char (isPrint)
import Data.Maybe (isNothing)
import System.IO
import System.IO.Error (ioeGetErrorString, isUserError)
import System.Process
import System.Timeout (timeout)

import Famsat.Server.Binary (complain, findBinary)

data Server = Server {binary :: FilePath, requests :: Handle, replies :: Handle, process :: ProcessHandle}

greeting :: String
greeting = "famsat serve 2"

-- | In seconds. The solver's limits are counts: these only catch a binary that has stopped answering.
greetingTime, answerTime, exitTime :: Int
greetingTime = 20
answerTime = 300
exitTime = 1

within :: Int -> IO a -> IO (Maybe a)
within seconds = timeout (seconds * 1000000)

start :: IO Server
start = do
  path <- findBinary
  (output, theirs) <- createPipe
  let command =
        (proc path ["serve", "--protocol", "2"])
          {std_in = CreatePipe, std_out = UseHandle theirs, std_err = UseHandle theirs, close_fds = True}
  try (createProcess command) >>= \case
    Right (Just input, _, _, handle) -> do
      encoding <- mkTextEncoding "UTF-8//IGNORE"
      mapM_ (`hSetEncoding` encoding) [input, output]
      let server = Server {binary = path, requests = input, replies = output, process = handle}
      guarded server greetingTime "is not a famsat that fits this plugin" $ do
        line <- hGetLine output
        unless (line == greeting) (unexpected line)
      pure server
    failure -> do
      mapM_ hClose [output, theirs]
      complain path ("cannot be run: " ++ either ioeGetErrorString (const "it has no input") failure)

-- | Sends lines that get no answer.
tell :: Server -> String -> IO ()
tell server = guarded server answerTime "stopped answering" . hPutStr (requests server)

-- | The lines of the answer to a request.
ask :: Server -> String -> IO [String]
ask server request = guarded server answerTime "stopped answering" $ do
  hPutStr (requests server) request
  hFlush (requests server)
  answer
 where
  answer =
    hGetLine (replies server) >>= \case
      "done" -> pure []
      line | takeWhile (/= '\t') line `elem` ["proved", "open", "reason", "error"] -> (line :) <$> answer
      line -> unexpected line

unexpected :: String -> IO a
unexpected line = ioError (userError ("it said `" ++ take 100 (filter isPrint line) ++ "'"))

guarded :: Server -> Int -> String -> IO a -> IO a
guarded server seconds fault exchange = do
  result <- try (within seconds exchange) `onException` kill server
  case result of
    Right (Just value) -> pure value
    Right Nothing -> failWith ("it was silent for " ++ show seconds ++ " seconds")
    Left failure -> failWith (describe failure)
 where
  failWith detail = kill server >> complain (binary server) (fault ++ ": " ++ detail)
  describe failure = if isUserError failure then ioeGetErrorString failure else "it ended"

-- | The process ends when its input does.
stop :: Server -> IO ()
stop server = do
  quietly (hClose (requests server))
  quietly (hClose (replies server))
  ended <- within exitTime (waitForProcess (process server))
  when (isNothing ended) (kill server)

kill :: Server -> IO ()
kill server = do
  terminateProcess (process server)
  quietly (hClose (replies server))
  _ <- within exitTime (quietly (hClose (requests server)))
  void (within exitTime (waitForProcess (process server)))

quietly :: IO () -> IO ()
quietly action = void (try action :: IO (Either IOException ()))
