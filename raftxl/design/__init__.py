"""Checks and designs a whole raft, by joining the analysis, the design codes and reliability.

Each step imports only those before it:

1. `job` holds what is to be checked. `layout` has its loads in the axes of the bars, and
   `variables` has its random variables.
2. `effects` analyses the raft under the code's combinations.
3. `sections` proposes every strip, line and perimeter at which the slab could fail.
4. `limit_states` gives the demand and the capacity there.
5. `probabilistic` finds β.
6. `steel` says where the bars lie, and what they weigh.
7. `checks` makes every row of the table of checks, family by family.
8. `sizing` searches for the thickness and the bars of least cost.
9. `target_verdict` judges the checks against a target β, and `library` is the Python interface.
"""
