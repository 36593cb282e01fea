"""Walls: as they are typed, as stiff as they are, and in the checks."""
