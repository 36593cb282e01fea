"""The ground: its layers, how it settles, and how it can fail.

Nothing here reads a file or knows of a spreadsheet. The modules fall into four groups.

From a site investigation to layers:

1. `holes` holds what a site file gave: each hole's readings and its log.
2. `soils` names the soil in a log's description.
3. `layering` divides one hole into a few layers, and says which readings count.
4. `weakest` makes one set of layers from several holes.
5. `site_correlations` declares the rules from a layer's readings to its stiffness and strength.

Settlement by hand methods:

- `burland` is for sand. `profile` averages its blow counts, and `correlations` corrects them.
- `clay` is one-dimensional consolidation under a rectangle.

Elastic ground:

- `layers` gives the flexibility of bonded elastic layers, for the analysis of a raft.

Bearing failure and sliding:

1. `strata` gives the stresses and strengths in the layers.
2. `footprint` turns a plan into a rectangle or a circle, and finds the effective area under an
   eccentric load. `stress_blocks` limits that area on an irregular plan.
3. `bearing` has the equations of EN 1997-1, Annex D.
4. `modes` applies them to a raft, with the working, and `stability` lists the modes to check.
5. `hinges` lists the ways in which one edge of the slab can fold down into the ground.

The words:

- A *hole* is a borehole with standard penetration tests (SPT), or a cone sounding (CPT).
- A *reading* is one blow count N, or one cone resistance qc.
- A *stratum* is one entry in a hole's log. A *layer* is a range of depth with one set of
  properties.
- The *base* is the raft's underside. Depths in a site file run from the ground's surface, and those
  in a calculation from the base, unless stated.
- A *mode* is one way for the ground under the whole raft to fail, such as drained bearing in the
  second layer. A *fold* is one way for an edge to fail.

Lengths are in m, forces in kN, stresses in kPa, moduli and qc in MPa, and settlement in mm, unless
stated.
"""
