"""Two models of an evenly loaded rectangle, quick enough to stand in a limit state.

They follow the two problems of Kuriakose et al., and take arrays, so that a whole sample of rafts
is one call.

- `plate_series` is a thick plate on springs with supported edges, as a series.
- `elastic_settlement` is a free raft on one elastic layer. `uniform_raft` solves one set of
  proportions by Ritz's method. Where a sample has many, `interpolation` fits a polynomial to a few
  of them.
"""
