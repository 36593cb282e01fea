"""Readers of the files that users bring.

- `tables` turns any text file or workbook into rows, finds a header, and splits headings from their
  units. The other two build on it.
- `site` reads a site investigation: the readings of SPTs and cone tests, the strata and the
  groundwater. `raftxl.site.reading.read_site` is its way in.
- `frames` reads a frame program's support reactions and a DXF plan, and makes the rows of the
  `loads` and `raft` ranges from them.

All have the same aim. Input that has only one meaning is read, however it is spelt or laid out.
Input that could have two is "refused", which means that a `RaftError` is raised with the remedy in
its message. Rows that are left out, and units that are assumed, are reported to the user. No reader
writes a file.
"""
