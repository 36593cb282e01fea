"""Fills a workbook's inputs from a user's settings, and calculates it.

It serves any workbook with defined names, whether from a template or a user's own. What is
particular to a raft is in `books.rafts`. A *setting* is a name and a value, as `--set` gives them.
Names are compared by their *keys*, which ignore letter case and punctuation. The steps are:

1. `form` finds the workbook's inputs, tables and results. `inputs` describes one input, and reads
   the value that is given for it.
2. `input_tables` reads each table's file, and writes its rows into their named range.
3. `edits` turns the single values into *edits*: the cells to change, and what to put in them.
4. The workbook is calculated with those edits. `named_ranges` can calculate just a part of it.
5. `messages` says why it has no result, if it has none, and gathers its warnings.
6. `printing` fits its pages to what it now holds, and it is written.

`filler.Filler` takes a case through those steps.
"""
