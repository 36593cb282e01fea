"""Excel's formulas: one parser, and a compiler to NumPy that never uses `eval`.

raftxl has two evaluators of formulas, because it has two jobs. `raftxl.hosts.headless` calculates a
whole workbook once, with about 300 of Excel's functions, through a spreadsheet engine. This
package evaluates one limit state at up to millions of points, as a reliability analysis needs. It
knows fewer functions, but works on arrays with one element for each point, and can split a formula
into smooth pieces for the search for β. The two share the parser.

A formula goes through these steps:

1. `syntax` cuts the text into tokens and nests its brackets. That is all that the headless host
   needs, and all that `rewriting` needs to find or move references. `addresses` has the types for a
   cell and a rectangle of cells.
2. `tree` applies the precedence of the operators, which gives a tree of nodes.
3. `compiler` turns nodes into `terms`, and ranges into `blocks` of terms. `library` has the
   operators and the mathematical functions.
4. A limit state that is typed as one formula is compiled by `formula`.
5. A limit state that lies in worksheet cells is compiled by `chain`. `chain_rows` reads the list of
   cells, `cell_compiler` compiles each, and `program` evaluates them in order. Such cells may also
   use the functions of `lookups`, `moving_ranges`, `range_functions` and `sheet_functions`.
6. `equalities` finds tests such as IF(fck=25, …), which give a misleading β once fck is random.

The words used here:

- The *margin* is the value of the limit state, which is below zero at failure.
- A *chain* is the list of the cells from which a margin is calculated, with their formulas.
- A *point* is one set of values of the variables, such as one sample.
- A *term* is a compiled part of a formula. Calling it with a scope gives its value at each point.
- A *scope* holds what one evaluation sees: chiefly an array of values for each variable.
- A *switch* is a term that equals one of several *options*, as MIN, MAX, ABS, IF and MATCH do. It
  puts a corner or a jump into the margin, which a gradient search handles badly.
- A *piece* is a smooth version of the margin, made by *holding* switches each to one option.
- A piece's *guards* are values that are all negative where the piece equals the true margin.
- A *builder* is a Python function that compiles a call of one spreadsheet function.
- A *model* is a RAFT_ function that a limit state calls.

In an array, NaN stands for an error value, and text is coded as a number of 1e300 or more.
"""
