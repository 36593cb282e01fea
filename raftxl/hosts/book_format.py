"""How an add-in knows a workbook that an earlier raftxl made, and what it then says."""

FORMAT_NAME = "calc_format"  # the defined name that holds the format of a template's workbook
NOTICE = (
    "An earlier raftxl made this workbook, so do not rely on its results or its verdict. "
    "To update it, run: raftxl calc OLD.xlsx -o NEW.xlsx"
)
