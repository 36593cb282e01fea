"""Lays out the tables that the worksheet functions return.

A table is a list of rows of cells. A figure that does not exist is #N/A, unless the option
`missing` gives text to show in its place.

- `check_table` is RAFT_CHECKS: a row for each check, and then a summary that ends in the verdict.
  Its option `show` gives one of the other tables in place of that.
- `check_details` has those that explain the checks: the working, the shares of β and the basis.
- `plan_table` and `shapes_table` have those that serve the sheet's plan, and need no analysis.
  Nor does `totals_table`, which adds up the loads for their sheet.
- `design_table` is RAFT_DESIGN. `kept_tables` keeps its slow result on disk.
"""
