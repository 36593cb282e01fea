"""Sets demand against capacity, for every check of a raft with given bars.

A *row* is one `Check`: one limit state at one *place*, such as a column or a mat. Rows of one
*kind* differ only in their place. A *family* is the kinds that are worked out together. A *group*
is ultimate, service or detailing. A *mat* is the bars of one face in one direction.

1. `kinds` and `family` say how a check is declared. `families` holds one module for each family,
   and the one ordered list of them.
2. A family makes its rows from one of three things: `statics.Statics`, the raft as a rigid body;
   `subjects.Analysed`, which adds the plate analysis; or `subjects.Reinforced`, which adds bars.
3. `run` asks each family in turn, finds the β of the whole raft with `whole_raft`, and returns a
   `checked.Checked`.

The other modules do the families' longer calculations:

- `ground_cases` and `ground_patterns`: the combinations of loads for bearing and sliding.
- `edge_bearing` and `random_edges`: bearing at an edge, and its β.
- `extremes`: the worst settlement, tilt and pressure in service.
- `assessed_slab`, `slab_working` and `starters`: the slab's strength, and its working line by line.
- `face_rules`: rules on the bars that hold whatever the loads, which a design applies too.
"""
