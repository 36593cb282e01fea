"""LibreOffice Calc: Basic functions that pass each call on to raftxl's own Python.

LibreOffice has a Python of its own, but it lacks NumPy and raftxl. So a call travels like this:

1. A cell calls a Basic function of the same name, which calls `RaftxlCall` in calls.bas.
2. That calls the *bridge* (`bridge`), a small module that runs in LibreOffice's Python. Where
   loading that Python would crash LibreOffice, the bridge runs in a separate process, the *relay*
   (`relay`), and Basic reaches it through a pipe.
3. The bridge sends a line of JSON to the *worker* (`worker`), a process of raftxl's Python that it
   starts and keeps. The worker calls `raftxl.hosts.calls.answer`, and sends a line back.

The *profile* is the folder of a user's LibreOffice settings and macros, and `profile` installs
raftxl into it. `basic` generates the Basic module from the registry, calls.bas and opening.bas.
`events` adds the menu, and has opening.bas recalculate each workbook as it opens. `program` finds
and runs LibreOffice.
"""
