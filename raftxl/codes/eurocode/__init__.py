"""EN 1992-1-1:2004, with the combinations of EN 1990 and the ground's factors of EN 1997-1.

`code` is the `DesignCode`, which takes its national values from `annexes`. It hands each question
to a module of clauses: `combinations`, `shear` (with punching), `perimeters` and `cracking`.
"""
