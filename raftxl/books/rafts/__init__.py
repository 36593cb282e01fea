"""What is particular to a raft's workbook: its inputs in, its design, and its inputs out again.

Loads travel as `ScheduledLoad` and shapes as `ListedShape` until they become the sheet's cells.
`sources` turns a raft's files into settings, in these steps:

1. `load_files` reads the loads from schedules and from a frame program's reactions.
2. `saved_loads` reads those that a saved workbook already has, with its record of their *import*,
   which is what the files gave last time.
3. `readers.frames` puts the new loads on the plan, and gives them sizes.
4. `revising` merges the two. Such a *revision* keeps what the user has typed.
5. `shapes` gathers the outline, openings and regions.

`filler` then fills the workbook, and makes room in it as needed. Every load reaches the sheet
through it, whether from `sources`, a batch, an example or Python. `edits` has its rules for single
values. `designing` finds the cheapest raft and writes it in. `reading` takes a workbook's inputs
out again, for its report.
"""
