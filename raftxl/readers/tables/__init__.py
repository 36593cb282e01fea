"""Tables as people save them: delimited or fixed-width text, xlsx, xls and ods.

A file becomes a table in these steps:

1. `files` reads its bytes, within limits on their size.
2. A workbook's saved values are read by `worksheets`, `xls` or `ods`. Text is decoded by
   `decoding`, and cut into cells by `delimited` or `spaced`. Either way the result is the
   `SheetRows` of `rows`.
3. `header_rows` finds the header, and `headings` splits each heading into a name and a unit.
4. `table` joins the header to the rows below it, as a `Table`. That reads each cell as a number,
   with `numbers` to settle the decimal mark.
5. For loads and cases, `footers` leaves out totals and closing notes, which `labels` recognises,
   and `stated_units` brings in units that stand outside the headings.

The words used here:

- A "header" is the row that names the columns, and a "heading" is one cell of it.
- A row's "label" is its first cell that is not blank.
- A "note" is a title above the header, or a remark below the last row.
- A "rating" says how much a row looks like the header that a reader wants.
- A number is "doubtful" if its point or comma could be either a decimal mark or a thousands
  separator, as in "1,250".
- A row is "sound" if its cells can be matched to the columns. A row of text with spaces between its
  columns is not sound if a cell is missing and nothing shows which one.
- To "refuse" a file, a table or a cell is to raise a `RaftError` about it.
"""
