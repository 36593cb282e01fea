"""Excel on Windows: VBA wrappers in the add-in raftxl.xlam call Python through xlwings.

A call travels like this:

1. A cell calls the *wrapper*, a VBA function of the same name. `Answer`, in
   vba/RaftxlFunctions.bas, reads the values of its ranges.
2. `Ask`, in vba/ThisWorkbook.bas, has xlwings' DLL start the *server* if it is not running. That is
   one Python process, which lasts as long as Excel. The call goes to it by COM.
3. `server` holds a *UDF* (xlwings' word for a user-defined function) for each RAFT_ function, which
   `udf` declares. It passes the call to `raftxl.hosts.calls.answer`.
4. The result comes back as a flat list, and the VBA lays it out as cells.

`modules` generates the VBA from the registry and the templates in vba/, within the limits that
`wizard` states. `addin` builds the add-in and installs it. `client` plays the part of the VBA, so
that `raftxl doctor` can try the route without Excel.
"""
