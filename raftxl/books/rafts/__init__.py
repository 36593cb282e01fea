"""What is particular to a raft's workbook: filling its inputs, designing it, and reading it back.

A load is held as a `ScheduledLoad` and a shape as a `ListedShape` until they become the sheet's
cells. `sources` turns a raft's files into settings, in these steps:

1. `load_files` reads the loads from schedules and from a frame program's reactions.
2. `saved_loads` reads those that a saved workbook already has, with its record of their *import*,
   which is what the files gave last time.
3. `readers.frames` puts the new loads on the plan, and gives them sizes or joins them into walls.
4. `revising` merges the new loads with the saved ones. Such a *revision* keeps what the user has
   typed, unless the files override it.
5. `shapes` gathers the outline, openings and regions.

`filler` then fills the workbook, and makes room in it as needed. `edits` has its rules for single
values. `designing` finds the cheapest raft and writes it in. `reading` takes a workbook's inputs
out again, for its report.
"""
