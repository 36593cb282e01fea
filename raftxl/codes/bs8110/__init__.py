"""BS 8110-1:1997, with the crack widths of its Part 2.

`code` is the `DesignCode`, which hands each question to a module of clauses: `combinations`,
`flexure`, `shear`, `links` (punching), `cracking` and `detailing`. `footing` holds the hand
formulas for a rigid pad, which the worksheet functions use.
"""
