"""Models given as equations, in the language of Dynare."""
