"""A plain rectangular raft, as four-node thick plates or as the finite grid of Idris et al.

It serves a raft of one thickness on one soil, with no openings and no skew loads, and is much
faster than `triangles`.

1. `mesh` lays lines along x and y, which follow the loads' faces and are graded away from them.
2. `elements` gives the stiffness of the rectangles between the lines.
3. `banded` assembles those into a banded matrix, and solves it.
4. `recovery` finds moments and shears from the forces at the elements' corners.
5. `fields` interpolates the results at points, and averages them along lines.

`slab` joins these steps behind the `Slab` that the rest of the analysis sees.
"""
