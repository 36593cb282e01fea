"""Fills cases on every core.

The workers are plain child processes. Unlike those of `multiprocessing` they never run the
caller's script again, they write no file, and they end when their parent's pipe closes.
"""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Generator, Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from queue import SimpleQueue
from typing import TypeVar

from raftxl.books.fill.filler import Filled, Filler
from raftxl.errors import RaftError
from raftxl.threads import ONE_THREAD

MAX_JOBS = 256

Tag = TypeVar("Tag")
Settings = Mapping[str, object]

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MAX_JOBS)


def fill_case(filler: Filler, settings: Settings, write: bool) -> Filled:
    try:
        return filler.fill(settings, write=write)
    except RaftError as error:
        return _failed(str(error))
    except Exception as fault:  # one case must not lose the others
        return _failed(f"raftxl met a fault of its own ({fault!r}).")


def fill_all(
    filler: Filler, cases: Iterable[tuple[Tag, Settings]], *, jobs: int, write: bool
) -> Generator[tuple[Tag, Filled], None, None]:
    """Each case as it finishes. Few are under way at a time, so that memory stays flat."""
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
    """A worker's whole life: a template, then a reply to each case until the pipe closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to report
    requests, replies = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing a library prints can pass for a reply
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError), replies:
        filler, write = pickle.load(requests)
        while True:
            pickle.dump(fill_case(filler, pickle.load(requests), write), replies)
            replies.flush()


class _Worker:
    """Starts its process when first needed, and again if the system has ended it."""

    def __init__(self, introduction: bytes) -> None:
        self._introduction = introduction
        self._process: subprocess.Popen[bytes] | None = None
        self._interrupted = False

    def fill(self, settings: Settings) -> Filled:
        request = pickle.dumps(settings)
        if self._process is None:
            request = self._introduction + request
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | ONE_THREAD,
            )
            if self._interrupted:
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
        self._interrupted = True
        if process := self._process:
            process.kill()

    def stop(self) -> None:
        if self._process:
            with contextlib.suppress(OSError), self._process as process:
                process.kill()
        self._process = None


def _failed(message: str) -> Filled:
    return Filled(b"", {}, {}, [], message)
