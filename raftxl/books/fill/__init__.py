"""Fills a workbook's inputs from a user's settings and files, and calculates it."""
