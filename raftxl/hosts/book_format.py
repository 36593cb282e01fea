"""The format of the workbooks that this raftxl lays out, and what an add-in says of any other.

A workbook holds its own formulas and defaults, so one of another format could show a verdict that
this raftxl would not give. The commands lay such a workbook out afresh (see `books.migration`).
An add-in cannot, so it compares the format as the workbook opens, and shows `NOTICE`.
"""

# Raise this whenever a template's default changes, or its saved formulas would give a wrong result.
FORMAT = 3
FORMAT_NAME = "calc_format"  # the defined name in which a template's workbook states its format
NOTICE = (
    "This workbook is not in the format of the installed raftxl, so do not rely on its results or "
    "its verdict. To update it, run: raftxl calc OLD.xlsx -o NEW.xlsx"
)
