"""Reads the ranges and options that the worksheet functions take.

Each reader takes rows of cells, and returns checked objects or raises an error that says where.

For a whole raft:

- `raft_range` reads `raft`, which has a name and a value in each row, and `ground_rows` reads
  those of its rows that describe the ground. `loads_range` reads the table `loads`, whose headings
  are in `load_headings`.
- `labels` splits the name of a row or a column from its unit, and reads a value in that unit.
- `raft_job` joins the ranges and the options into the job that is checked or designed.

For the reliability of any limit state, which is a margin that is below zero at failure:

- `variables` reads the table of random variables, and `correlation` their correlation.
- `limit_state` compiles the limit state over them. It may be formula text, a chain of cells, a word
  from `built_in`, or a function wrapped by `python_limit_state`. `formula_models` lets a formula
  call the scalar RAFT_ functions, which are then called its models.
- `parameters` reads what a study varies, and `method_options` how β is to be found.

`options` reads the `options` argument of any function. Throughout, `what` is how a message names a
value, and a `key` is a name in its standard, lower-case form.
"""
