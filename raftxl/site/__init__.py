"""`read_site`, the way into the readers of site investigation files."""
