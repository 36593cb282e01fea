"""The hosts: the programs in which a cell can call a RAFT_ function.

Each function is declared once, in `raftxl.functions.registry`, and every host's code is generated
from there. A call travels from a cell to `Function.call` by one of three routes:

- `excel`: a VBA wrapper in the add-in, then xlwings' DLL and COM, then `calls.answer` in a Python
  process that serves Excel.
- `libreoffice`: a Basic wrapper, then a bridge in LibreOffice's own Python, then a pipe to
  `calls.answer` in a worker process of raftxl's Python.
- `headless`: no spreadsheet program. A formula engine in this process calculates the workbook, and
  calls the function directly.

The modules here serve the first two. `calls` answers one call, `interpreter` starts Python as a
spreadsheet does, `book_format` tells an add-in which workbooks are current, and `diagnosis` tests
an installation for `raftxl doctor`.
"""
