"""Fills a batch's cases on several cores.

Each *worker* is a plain child process. It is sent the `Filler` once, and then one case at a time,
through its standard input. A thread of the parent waits for each worker's reply.

The usual pools of processes do not serve. Those of `multiprocessing` run the caller's script again
on Windows and macOS, unless it has a main guard. That of `loky` (3.7) does not, but when one of its
workers dies, as when memory runs out, every case in the pool fails with it and the pool takes no
more. Its workers also live on after their parent is killed. Here a worker that dies loses only its
own case, and all of them end when their parent's pipe closes.
"""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from queue import SimpleQueue
from typing import TypeVar

from raftxl.books.fill.filler import Filled, Filler, Settings
from raftxl.errors import RaftError
from raftxl.threads import ONE_THREAD

MAX_JOBS = 256

Tag = TypeVar("Tag")

# The worker's program. It takes its parent's module path, so that it imports the same raftxl.
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


def usable_cores() -> int:
    """How many cores this process may run on, up to `MAX_JOBS`."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MAX_JOBS)


def fill_case(filler: Filler, settings: Settings, write: bool) -> Filled:
    """Fill one case. Whatever goes wrong is returned as its `error`, and is never raised."""
    try:
        return filler.fill(settings, write=write)
    except RaftError as error:
        return _failed(str(error))
    except Exception as fault:  # one case must not lose the others
        return _failed(f"raftxl met a fault of its own ({fault!r}).")


def fill_all(
    filler: Filler, cases: Iterable[tuple[Tag, Settings]], *, jobs: int, write: bool
) -> Generator[tuple[Tag, Filled], None, None]:
    """Fill each case's settings, and yield its tag and its workbook as soon as it is finished.

    A tag is whatever the caller needs to know the case by. At most two cases for each of the `jobs`
    workers are under way, so that memory stays flat. Closing the generator ends the workers.
    """
    if jobs == 1:
        yield from ((tag, fill_case(filler, settings, write)) for tag, settings in cases)
        return
    introduction = pickle.dumps((filler, write))
    workers = [_Worker(introduction) for _ in range(jobs)]
    idle: SimpleQueue[_Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def run(tag: Tag, settings: Settings) -> tuple[Tag, Filled]:
        worker = idle.get()
        try:
            return tag, worker.fill(settings)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(jobs)
    running: set[Future[tuple[Tag, Filled]]] = set()
    try:
        for case in cases:
            running.add(threads.submit(run, *case))
            if len(running) >= 2 * jobs:
                done, running = wait(running, return_when=FIRST_COMPLETED)
                yield from (each.result() for each in done)
        while running:
            done, running = wait(running, return_when=FIRST_COMPLETED)
            yield from (each.result() for each in done)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.interrupt()
        threads.shutdown()
        for worker in workers:
            worker.stop()


def serve() -> None:
    """Run as a worker: read a `Filler`, and then reply to each case until the pipe closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to report
    requests, replies = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing a library prints can pass for a reply
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError), replies:
        filler, write = pickle.load(requests)
        while True:
            pickle.dump(fill_case(filler, pickle.load(requests), write), replies)
            replies.flush()


class _Worker:
    """The parent's end of one worker. It starts the process when needed, and again if that dies.

    Args:
        introduction: the pickled `Filler` and `write` flag, which each new process is sent first.
    """

    def __init__(self, introduction: bytes) -> None:
        self._introduction = introduction
        self._process: subprocess.Popen[bytes] | None = None
        self._interrupted = False

    def fill(self, settings: Settings) -> Filled:
        """Send one case to the process, and wait for its reply."""
        request = pickle.dumps(settings)
        if self._process is None:
            request = self._introduction + request
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | ONE_THREAD,
            )
            if self._interrupted:  # while the process was starting
                self._process.kill()
        assert self._process.stdin and self._process.stdout  # noqa: PT018
        try:
            self._process.stdin.write(request)
            self._process.stdin.flush()
            filled: Filled = pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.stop()
            return _failed("Its process ended, perhaps for lack of memory. Try fewer --jobs.")
        return filled

    def interrupt(self) -> None:
        """Kill the process from another thread, so that a waiting call of `fill` returns."""
        self._interrupted = True
        if process := self._process:
            process.kill()

    def stop(self) -> None:
        """End the process, close its pipes and wait for it. No call of `fill` may be under way."""
        if self._process:
            with contextlib.suppress(OSError), self._process as process:
                process.kill()
        self._process = None


def _failed(message: str) -> Filled:
    return Filled(content=b"", inputs={}, results={}, warnings=[], error=message)
