"""Calls in a separate process, so that time and memory limits hold even inside FLINT or z3.

A worker is a fresh interpreter with a fixed hash seed: its results repeat, and the caller's script is not run again.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from typing import IO, Any, TypeVar, cast

from derive.errors import EpiproofError, InternalError, LimitExceeded

MEMORY = 4 * 2**30
_START = 120.0  # seconds for a worker to import what a call needs; they do not count against the call's limit
_T = TypeVar("_T")
_replies: IO[bytes] | None = None  # inside a worker, the pipe to its parent


class Worker:
    """A process that runs one call at a time and keeps its caches between calls. Close it, or use it in `with`."""

    def __init__(self, *, memory: int = MEMORY) -> None:
        self._memory = memory
        self._process: subprocess.Popen[bytes] | None = None
        self._lifeline: IO[bytes]  # carries nothing, and closes if this process is killed
        self._inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()

    def __enter__(self) -> "Worker":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def call(
        self, function: Callable[..., _T], *args: Any, timeout: float, on_note: Callable[[Any], None] | None = None
    ) -> _T:
        """The result of `function(*args)`, or its exception, or LimitExceeded. `on_note` gets each `note` of it."""
        request = pickle.dumps((function, args))
        try:
            self._send(request)
            deadline = time.monotonic() + _START
            while True:
                kind, content = self._inbox.get(
                    timeout=min(max(0.0, deadline - time.monotonic()), threading.TIMEOUT_MAX)
                )
                if kind == "started":
                    deadline = time.monotonic() + timeout
                elif kind == "note" and on_note:
                    on_note(content)
                elif kind in ("result", "error"):
                    break
                elif kind == "ended":
                    raise LimitExceeded(f"it crashed or ran out of memory (the limit is {self._memory / 2**30:g} GB)")
        except queue.Empty:
            self.close()
            raise LimitExceeded(f"it did not finish in {timeout:g} s") from None
        except BaseException:
            self.close()
            raise
        if kind == "error":
            raise content
        return content

    def close(self) -> None:
        """End the process, whatever it is doing. The next call starts another."""
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            process.wait()
            self._lifeline.close()
            with contextlib.suppress(OSError):
                cast(IO[bytes], process.stdin).close()

    def _send(self, request: bytes) -> None:
        if self._process is None:
            self._inbox = queue.SimpleQueue()
            paths = os.pathsep.join(path for path in sys.path if path)
            lifeline, held = os.pipe()
            self._lifeline = os.fdopen(held, "wb")
            self._process = subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    "-c",
                    f"from derive.workers import _serve; _serve({self._memory}, {os.getpid()}, {lifeline})",
                ],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={**os.environ, "PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": paths},
                pass_fds=[lifeline] if sys.platform == "linux" else [],
                start_new_session=True,  # Ctrl-C reaches the parent alone, which then ends its workers
            )
            os.close(lifeline)
            threading.Thread(target=_listen, args=(self._process.stdout, self._inbox), daemon=True).start()
        pipe = cast(IO[bytes], self._process.stdin)
        with contextlib.suppress(BrokenPipeError):  # the listener reports that the process has ended
            pipe.write(request)
            pipe.flush()


def note(content: Any) -> None:
    """From inside a call, tell the caller how far it has got. Outside a worker this does nothing."""
    if _replies is not None:
        _reply("note", content)


def _reply(kind: str, content: Any = None) -> None:
    if _replies is not None:
        _replies.write(pickle.dumps((kind, content)))
        _replies.flush()


def _listen(pipe: IO[bytes], inbox: "queue.SimpleQueue[tuple[str, Any]]") -> None:
    with pipe:
        try:
            while True:
                inbox.put(pickle.load(pipe))
        except (EOFError, pickle.UnpicklingError):
            inbox.put(("ended", None))
        except Exception as error:  # a reply that cannot be rebuilt here must not leave the caller waiting
            inbox.put(("error", error))


def _serve(memory: int, parent: int, lifeline: int) -> None:
    global _replies
    _replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # what a library prints must not get into the replies
    sys.setrecursionlimit(5000)
    sys.set_int_max_str_digits(0)
    with contextlib.suppress(ImportError, ValueError, OSError):  # Windows has no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.platform == "linux":  # SIGIO ends a process even inside FLINT, where no thread of Python gets to run
        import fcntl

        signal.signal(signal.SIGIO, signal.SIG_DFL)
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    if os.name == "posix":
        threading.Thread(target=_follow, args=(parent,), daemon=True).start()
    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            function, args = pickle.load(sys.stdin.buffer)
            _reply("started")
            try:
                _reply("result", function(*args))
            except MemoryError:
                _reply("ended")
            except RecursionError:
                _reply("error", LimitExceeded("an expression is nested too deeply"))
            except EpiproofError as error:
                _reply("error", error)
            except Exception as error:
                fault = InternalError(f"an internal error stopped it ({type(error).__name__}: {error})")
                fault.add_note(traceback.format_exc())
                _reply("error", fault)


def _follow(parent: int) -> None:
    """End this worker if its parent is killed."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)
