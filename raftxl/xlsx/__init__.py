"""The xlsx file format: its package of parts, its cells, its styles and its drawings."""
