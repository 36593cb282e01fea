"""Where a raft's bars lie in plan, and what they weigh.

A *mat* is the bars of one face in one direction, over the whole slab or over a region. *Extra
bars* lie between the bottom mat's under one load, and *links* stand round one column.

1. `overlaps` finds the extent of each load's extra bars, and where those of two loads meet.
2. `link_zones` finds how far links must run from a column, or from a wall's end.
3. `schedule` lists every set of bars as a *mark*, with its zone and its mass.

The checks and the search for least cost both use these, so that they measure the same steel.
"""
