"""How large can a code be? Graphs, colouring, local search, SAT and upper bounds."""
