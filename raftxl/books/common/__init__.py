"""What several templates share.

- `blocks` lays out the parts of a reliability calculation: the target, β, the design point and the
  studies.
- `scatter` hands a calculated COV to the table of variables.
- `site_holes` chooses the holes of a site file that a workbook uses.
- `strata` lists the layers in those holes' logs, and builds formulas that search the list.
"""
