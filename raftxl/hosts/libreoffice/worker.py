"""The worker: the process of raftxl's Python that answers LibreOffice's calls.

The *bridge*, which runs in LibreOffice's own Python, starts it and writes each request as a line of
JSON, `[name, arguments]`. The reply is a line of JSON rows, with `{"error": code}` for an error
value. While it calculates it sends a *pulse* of blank lines, to show that it is alive.
"""

import json
import os
import sys
import threading
import time
from typing import BinaryIO

from raftxl.errors import ErrorValue
from raftxl.threads import prefer_one_thread

PULSE_SECONDS = 0.5


def serve(requests: BinaryIO, replies: BinaryIO) -> None:
    """Answer each request in turn, until the stream of requests closes."""
    busy, writing = threading.Event(), threading.Lock()

    def send(line: bytes) -> None:
        try:
            with writing:
                replies.write(line + b"\n")
                replies.flush()
        except OSError:
            os._exit(0)  # LibreOffice has gone, perhaps in the middle of a long call

    def pulse() -> None:
        while busy.wait():
            time.sleep(PULSE_SECONDS)
            if busy.is_set():
                send(b"")

    threading.Thread(target=pulse, daemon=True).start()
    for request in requests:
        busy.set()
        reply = _reply(request)
        busy.clear()
        send(reply)


def _reply(request: bytes) -> bytes:
    """The JSON reply to one JSON request."""
    from raftxl.hosts.calls import answer  # a slow import, made here so that the pulse runs

    name, values = json.loads(request)
    rows = [
        [{"error": cell.code} if isinstance(cell, ErrorValue) else cell for cell in row]
        for row in answer(name, values, skipped_is_zero=True)
    ]
    return json.dumps(rows).encode("ascii")


def main() -> None:
    """Serve on the standard input and output."""
    prefer_one_thread()
    # The pipe is for replies alone; whatever a library prints goes to the log.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    serve(sys.stdin.buffer, replies)


if __name__ == "__main__":
    main()
