"""A slab of any plan, as ten-node thick triangles with a sparse matrix.

It serves whatever `rectangles` cannot: any outline, openings, steps in thickness or in k, skew
loads, and loads too scattered for lines that run right across the raft.

1. `sizes` says how large a triangle should be at each point.
2. `mesher` places the triangles' corners, and joins them so that they follow every edge.
3. `mesh` keeps that within a budget of nodes, numbers them, and finds points and lines among them.
4. `elements` gives each triangle's shape functions and stiffness.

`slab` joins these steps behind the `Slab` that the rest of the analysis sees. A *zone* is an area
of the plan with one thickness and one k, from `Raft.zones`.
"""
