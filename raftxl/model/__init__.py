"""What the engineer gives: a raft, its ground, its loads, its materials and its limits.

The raft, its ground, its loads, its materials and its limits are frozen and can be hashed. Each
checks its values when it is made, with the messages that a worksheet function gives. An `Action` or
a `Layer` is checked by the object that holds it.

Lengths are in m, forces in kN, pressures in kPa and moduli in MPa. Cover, bars, settlement and
crack width are in mm.

How an input is declared:

- `input_spec` has `InputSpec`, or *spec*: one input's name, unit, range, default, label and source.
- `fields` ties a spec to the field that holds its value. So each input is declared once, in the
  module of the class that holds it. `quantities` has the ranges that several inputs share.
- `raft_rows` gathers the rows of the `raft` range from those classes, for the reader, the sheet
  and the manual. An input that is not a row is an option, or a heading of the `loads` range.

What is declared:

- `raft`: the slab, with its ground and its uniform loads.
- `ground`: springs or elastic layers for stiffness, and the strength and water for the checks.
- `load_kinds`: the kinds of load. `loads` puts their cases on columns, walls and areas, whose other
  inputs are in `load_inputs`. A `combination` has a factor for each case. `schedule` holds loads
  and shapes as they are listed in a file.
- `placement` checks that the loads lie on the raft. `walls` gives each wall its joints and its
  height, and `spreading` shares its load out along it, with no tension that its joints do not have
  (`no_tension`).
- `reinforcement`: the materials and the bars.
- `limits`: what is allowed in service. `basis`: the code, how loads are combined, and the target β.

The geometry:

- `shapes` reads polygons. The outline is the slab's edge, an opening is a hole in it, and a region
  is a part with its own thickness, springs or bars.
- `plan` turns them into the plan, which is the outline less the openings. A piece is the part of
  the plan in one region, and a zone is a part over which thickness and k are both constant.
- `frame` turns a whole job into the axes of its bars, in which it is checked.
"""
