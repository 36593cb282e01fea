"""Where the slab is checked, and what acts on it there.

This package finds the places to check, and reads the demand at each from an analysis. It does not
choose a mesh or bars, and knows no strengths: `limit_states` compares demand with capacity.

The steps are these.

1. Each family proposes every section of its kind, from the `Layout`. `family` has the base classes.
2. The family cuts the sections at their effective depths. The cut reads their components from an
   analysis, and the family turns those into a demand.
3. `survey` does that for every candidate, and keeps the few that could govern.

The families, and the modules that help them:

- Bending: `strips` for Wood–Armer moments, and `footing` for the moment across a whole width.
- Beam shear: `shear_lines`. `panels` gives a column's width, and `line_cut` reads the shear, with
  `corners` for lines beside a re-entrant corner and `supports` for those that meet a stiff wall.
- Punching: `punching`. `clusters` groups the columns, `perimeters` shapes the perimeters,
  `perimeter_cut` finds the shear on them, and `effective_shear` allows for moments. `walls` has
  the ends, corners and peaks of walls.
- Bearing stress under a load: `bearings`.
- Beside a ring or a chain of short walls: `arcs` places the sections for bending and beam shear,
  and `arc_cut` reads the shear on them.
- Shared: `wings` places lines across narrow wings and skew edges, `enclosed` adds up the load
  inside an outline, and `in_plane` finds the tension that horizontal loads cause.

`points` is not a family. It lays out the points where settlement and pressure are read.

The words:

- A *load* is one row of the table of loads: a column, a wall or a loaded area.
- A *site* is one position on the plan: a strip, a line or a perimeter.
- A *section* is a site together with the bars that resist there and the sign of the shear. So one
  site gives several sections.
- A *family* is all the sections of one kind, with the rule for their demand.
- A *cut* is some sections of a family, placed for given effective depths. Lines of shear and
  perimeters move with the effective depth d, and so with the bars.
- A *strip* is a line across the bars, over which the bending moment is averaged.
- A *form* is one way for a perimeter to run: closed, or out to one or more free edges.
- A *piece* is an area of slab with one thickness h and one set of mats. A *mat* is a layer of bars
  that covers a whole piece.
- A section's *owner* is the load whose extra bars and links are counted there.
- A *part* is one set of loads that is analysed by itself, such as the dead load. A combination is a
  factored sum of parts.
- A *component* is a force or moment at a section that is linear in the loads, so that those of the
  parts can be factored and added. The *effect* is the design moment, shear or stress that follows
  from the components, and it need not be linear. The *demand* is the effect, reduced for bars that
  are not in tension.
- A *row* is a row of the table of checks. It has a check, and a *place*, which is the name of a
  load, a group of columns or a mat.

Lengths are in m, forces in kN and moments in kNm. Loads are positive downward, and a moment in the
slab is positive where it puts the bottom face in tension.
"""
