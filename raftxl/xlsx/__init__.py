"""The xlsx file format, read and changed as XML so that all else in a user's file is left alone.

openpyxl lays out new workbooks, but it drops or rewrites much of what it loads. So a saved workbook
is handled here instead.

An xlsx file is a zip archive, called a *package*. Each file in it is a *part*: a sheet, a chart,
the styles. A part refers to others through *relations*, each with an id and a kind. A *tab* is a
sheet's name as the user sees it. A *donor* is another file, from which parts are copied.

- `package` unpacks a file into its parts and packs it again. `parts` adds parts to one.
- `book` reads the constants, formulas and defined names into a `Book`, for the calculator.
  `appearance` reads the little of a cell's look that matters to it.
- `patch` writes values back into the cells, `links` frees the RAFT_ calls from Excel's link to the
  add-in, and `formats` makes the file an .xlsx or an .xlsm.
- `graft` copies a whole sheet from a donor into a workbook, and `styles` merges its styles.
- `annotations` carries charts, pictures and text boxes to the file that replaces a workbook.
- `loading`, `saving` and `names` serve the workbooks that openpyxl holds.
"""
