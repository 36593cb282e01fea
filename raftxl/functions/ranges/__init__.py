"""Cells in: reads the ranges and options that the worksheet functions take."""
