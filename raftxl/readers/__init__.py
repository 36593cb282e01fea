"""Readers of users' files: tables, site investigations and frame programs' exports."""
