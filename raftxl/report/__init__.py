"""Calculations as PDF, and the bar plan as DXF, with no spreadsheet program or system library.

`lettering` and `pages` set text and tables, `charts`, `sketch` and `contours` draw, and `raft`
puts a raft's report together from its checks. `in_service` has labels that the sheet shares.
"""
