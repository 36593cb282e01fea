"""The workbook that tests an installed add-in.

It calls every RAFT_ function beside a value that is known without raftxl. `cases` lists the calls
and their answers, and `sheets` lays them out.
"""

from raftxl.books.self_test.sheets import FILE_NAME, self_test_bytes

__all__ = ["FILE_NAME", "self_test_bytes"]
