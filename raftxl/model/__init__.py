"""What the engineer gives: a raft, its ground and its loads.

Every object is frozen, can be hashed, and refuses bad input when it is made, in the words that a
cell would use. `shapes` and `plan` turn outlines, openings and regions into the slab's geometry,
and `frame` turns a whole job into the axes of its bars. `load_kinds` declares the kinds of load,
`loads` puts their cases on columns, walls and areas, and a `combination` has a factor for each
case. Lengths are in m, forces in kN, pressures in kPa and moduli in MPa.
"""
