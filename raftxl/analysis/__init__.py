"""Loads in, settlements and moments out. It knows no design code.

`results.analyse` is the short way in. Beneath it, a `Model` meshes the slab, in `rectangles` for a
rectangle and in `triangles` for any other plan, and stands it on `springs` or elastic `layers`.
Both bear on the slab through `cells` of uniform pressure. A `Loading` goes in and a `Solution`
comes out, which is read at points, along lines and over areas, whatever the mesh. Where a raft is
too large for one fine mesh, `close_ups` solves it again with the mesh fine in one part at a time.
`uniform_load` holds the two papers' closed models of an evenly loaded raft.
"""
