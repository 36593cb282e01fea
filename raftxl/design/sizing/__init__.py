"""The search for the cheapest thickness and bars.

The raft's analysis depends on its thickness, but not on its bars. So each analysis is reduced to
what each section must resist, and thousands of sets of bars can be tried against that quickly.
The winner is then confirmed by the full checks.

From the outside in:

1. `brief` holds what a design must meet and may use, and `result` holds what it found.
2. `thickness` searches over thickness. `bounds` and `trend` tell it which ones to skip.
3. `trial` is one thickness: it chooses the bars, and confirms them.
4. `gathering` lists that thickness's requirements, in the form that `requirement` defines. `target`
   adds those for a target β, and `at_edges` those for the ground at an edge.
5. `bars` searches over the four mats. For each set, `at_loads` prices the extra bars and links at
   each load, and `crowding` makes those of neighbours fit together.

The words:

- A *mat* is a layer of bars over a whole piece of slab. There are four: bottom and top, along x and
  y. A *piece* has one thickness and one set of mats.
- *Extra bars* lie under one load, between those of the bottom mat. That load is the *owner* of the
  sections that they cross.
- A *requirement* is the demand on the sections of one limit state, in a form that any bars can be
  tested against. Bars *serve* if they meet every requirement.
- A *trial* is one thickness, with its requirements and its cheapest bars. Its *obstacle*, if it has
  one, is why it cannot serve.
- A *bound* is a lower bound on a cost. An *eased* demand is the least that a demand is assumed to
  fall to at another thickness, and gives such a bound.
- A *budget* is the cost to beat. A search gives up on anything that would cost as much.

The slab's thickness is in m. Bars, spacings and effective depths are in mm, and steel is in mm² per
metre. Costs are in the currency of the brief's rates, and an infinite cost means that nothing
serves.
"""
