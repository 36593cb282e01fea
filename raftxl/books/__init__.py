"""Workbooks: how they are laid out, filled, brought up to date and reported.

A *template* is the code that lays out one kind of workbook. A workbook's *inputs* are the cells
with the defined names `in_<name>`, and its *results* those named `out_<name>`. Names that start
with `calc_` are for its own working. A *setting* is an input's name with a value for it.

Each of these parts imports only those above it:

- `layout` puts headings, inputs, tables and charts on a sheet.
- `template` says what a template declares, and `common` has the blocks that several share.
- `templates` are the built-in ones, and `self_test` is the workbook that tests the add-in.
- `fill` writes settings into any workbook, and calculates it.
- `recognition` tells which template a saved workbook came from, and `damage` what it has lost.
- `migration` lays a saved workbook out afresh, and keeps what its user typed.
- `attach` adds a sheet for reliability to a user's own workbook.
- `rafts` has what is particular to filling a raft: its files, its revisions and its design.
- `opening` opens a template or a workbook for filling, and `batch` fills it for many cases.
- `api` and `reporting` are the commands `new`, `batch`, `calc` and `report`.
- `demo` writes the examples.
"""
