"""The one migration, by which a saved workbook of any format is laid out afresh."""
