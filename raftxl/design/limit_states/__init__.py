"""Demand and capacity, the steel that is provided, and the result of a check.

A *limit state* is one way in which the slab can fail, such as flexure. A *section* is a strip, a
line or a perimeter at which it is checked. The *effect* is the moment or shear that the analysis
gives there, and the *demand* is that effect in the terms of the capacity, such as a stress.

1. `provided_steel` turns the given bars into the area and the effective depth at each section.
2. `demand_and_capacity` declares each limit state, with the one function that serves the code's
   check, the search for β and the design.
3. `assessed` holds that function's results at all the sections of one limit state.
4. `results` has `Check`, which is one row of the table, and the verdict on a list of them.
"""
