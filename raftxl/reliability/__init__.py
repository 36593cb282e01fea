"""The reliability index β of any limit state: distributions, the design point, and sampling.

It knows nothing of rafts. The steps are:

1. `distributions` maps a standard normal to each variable. `joint` does so for all of them
   together, with their correlation by `nataf`. So `problem` can give the limit state as g(u).
2. `search` finds the design points, which give FORM's β. It sees g through `surface`, and searches
   locally with `descent`. It turns to `corners` where branches of a formula meet, and to
   `evolution` where there is no gradient. `probes` look for failure that it has missed, and
   `genetic` offers another start.
3. `methods` applies the method that was asked for, and returns an `estimate`. Besides FORM there
   are `fosm`, `sorm`, `response_surface` and `monte_carlo`. `rare_events` runs the samplers of
   `importance` and `subset`.
4. The default method, `auto`, keeps FORM's β unless sampling shows it to be too high by more than
   0.1. `screening` is its quick first test.
5. `doubts` warns where an answer may mislead, and `undefined` deals with points where g has no
   value.

`target` finds the value of a parameter that gives a wanted β. `planes`, `ridges` and `system` serve
the raft's own checks, which bring their own search and have thousands of places that might fail.

Words:

- *g* is the limit state. It is below zero at failure, and NaN where it is undefined.
- *u* is a point in the space of independent standard normals, which has one *dimension* for each
  random variable. Its origin is the *median*, and distances are in standard deviations.
- A *design point* is a point of g = 0 that is nearer the origin than any point of g = 0 close by. A
  *rival* is one other than the nearest.
- *β* is the distance to the nearest design point, and is negative if the median fails. FORM, the
  first-order reliability method, takes the probability of failure *pf* as Φ(−β). A sampled β is
  −Φ⁻¹(pf).
- *alpha*, or `direction`, is the unit vector toward failure, so the design point is β × alpha.
  `RAFT_FORM` shows α with the opposite sign, so that a resistance is positive.
- A *case* is one set of numbers for the variables, such as one cell of a sweep. Many cases are
  searched together, and an array `case` says to which each row belongs.
- A *piece* is one of the smooth functions that MIN, MAX, ABS and IF choose among.
- A *ray* is a straight line out from the origin. A point has *crossed* if it is on the other side
  of g = 0 from the origin.
- To *refuse* is to raise `NoAnswer`, rather than give a β that cannot be trusted.
- A *COV* is a standard deviation over a mean. That of a sampled pf measures its error.

Shapes are written as lists of axes, so [point, dimension] has a row for each point.
"""
