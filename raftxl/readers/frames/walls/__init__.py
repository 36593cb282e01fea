"""Joins a frame program's joints into the walls that they support.

A frame model holds a wall up at a row of joints, and exports a reaction for each. `join_walls`, in
`joining`, gives each such joint the name of its wall, and adds a row for that wall:

1. `drawn` finds every length of wall that a drawing's lines could mean, and `supported` keeps those
   that the joints show to be in the frame.
2. `rows` finds straight rows among the joints that no drawn wall explains.
3. `geometry` has the straight walls and rings themselves, and makes walls that meet butt together.
   `given` finds those that the loads already are, and `naming` writes the new ones as rows.
4. `junctions` shares a joint between the walls that meet at it, where they are coarsely meshed.

`left_out` warns of what is drawn but has no load. `shifts` moves joints into the walls of a drawing
that has another origin. `among_columns` says whether a shape with several loads in it is a column.

The words used here:

- A "joint" is a load that may belong to a wall. It is "loose" if it has no size, and is otherwise
  a column, which keeps its size within the wall.
- A "pier" is a drawn wall with one load at its centre. That load takes the wall's size, and is not
  a joint.
- A wall "holds" the joints that stand within it. A joint at a corner is held by both walls there,
  but joins only one. The other may get a "share" of it, as a further row.

Lengths are in m. A point in plan is the complex number x + iy.
"""
