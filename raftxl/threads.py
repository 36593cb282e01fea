"""Keeps the linear algebra of raftxl's own processes on one thread.

Its matrices are small, so more threads gain little. Beside a busy spreadsheet or another worker
they wait on each other, and a design can take several times as long.
"""

import os

ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OPENBLAS", "OMP", "MKL")}


def prefer_one_thread() -> None:
    """Ask the linear algebra libraries for one thread, unless the user has chosen a number.

    They read the setting as they load, so call this before NumPy is imported.
    """
    if not ONE_THREAD.keys() & os.environ.keys():
        os.environ.update(ONE_THREAD)
