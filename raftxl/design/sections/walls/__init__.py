"""Punching at walls, whose force gathers at a few *spots* along them.

A spot is an *end*, which here means a free end, an outside corner or the back of a T, or else a
*peak*, where a joint brings down much more than its neighbours.

- `ends` and `peaks` find the spots, and `spots` numbers them all.
- `end_perimeters` is the family of open perimeters round the ends, and `end_cut` reads their shear.
- A peak is checked as a column is, so its perimeters belong to `punching.Perimeters`.
"""
