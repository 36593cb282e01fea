"""Cells out: lays out the tables that the worksheet functions return."""
