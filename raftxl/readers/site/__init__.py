"""Readers of site investigation files. `reading.read_site` is the way in."""
