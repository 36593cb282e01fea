"""The one migration, by which a saved workbook of any template and format is laid out afresh.

A workbook holds its own formulas and defaults, so it does not improve when raftxl does. Rather than
patch it, the migration builds today's sheets from the template, and carries the user's work across.
A raft's workbook gets more room, or new loads, in the same way. This is the only package that knows
anything of earlier releases.

The *saved* workbook is the user's file, and its *old* sheets are those that raftxl laid out. The
*new* sheets take their place. *Own* cells, sheets and names are those that the user added. A
*format* is the number that a workbook states for its layout (see `hosts.book_format`).

`rebuilding` is the way in, and takes these steps:

1. It finds the template (see `books.recognition`), and lays out the new sheets in the same workbook
   as the user's own sheets.
2. `carrying` gives each input its new cell, by its defined name or its label. An input that still
   holds a default of its format, as `old_formats` lists them, takes today's default instead.
3. `own_cells` finds places for the user's own cells, comments and links. Both steps note their
   decisions in a `transfer.Transfer`, which then copies the cells.
4. `moves` makes every formula of the user's follow the cells that it reads.
5. `xlsx.annotations` copies the user's charts and pictures.

`new_defaults` then lists the defaults that changed. `room` tells whether a raft's workbook needs
rebuilding for want of rows. Three modules serve one old feature each: `pooled_holes` the Ground
sheet of release 0.2, `import_notes` its notes on imported loads, and `attached_sheets` the sheets
that its `attach` added. `value_copies` serves the copies that have no formulas, which are never
rebuilt.

When a template's default or formula changes, raise `hosts.book_format.FORMAT`. List any default,
remark or chart title that has changed in `old_formats`.
"""
