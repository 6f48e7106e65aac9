"""The five texts, by the prefix of their exhibits' ids."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Text:
    name: str
    citation: str
    finding: str


TEXTS = {
    "cf": Text(
        "Christiano and Fisher (2000)",
        "L. J. Christiano and J. D. M. Fisher, Algorithms for solving dynamic models with "
        "occasionally binding constraints, Journal of Economic Dynamics and Control 24, 1179–1232.",
        "When investment cannot be negative, parameterised expectations (PEA) fitted at Chebyshev "
        "nodes are the easiest and fastest way to an accurate rule. Fitted to a simulation, they "
        "get quantities right but asset prices wrong.",
    ),
    "afr": Text(
        "Aruoba, Fernández-Villaverde and Rubio-Ramírez (2003)",
        "S. B. Aruoba, J. Fernández-Villaverde and J. F. Rubio-Ramírez, Comparing solution methods "
        "for dynamic equilibrium economies, working paper.",
        "At a standard calibration all methods simulate alike, though their Euler errors lie "
        "digits apart. With large risk the linear rules fail, higher orders help only near the "
        "steady state, and the global methods hold.",
    ),
    "judd": Text(
        "Judd (1991)",
        "K. L. Judd, Minimum weighted residual methods for solving aggregate growth models, "
        "Discussion Paper 49, Institute for Empirical Macroeconomics.",
        "A few dozen Chebyshev terms solve the growth model to about one part in a million, and "
        "collocation does as well as Galerkin in a fraction of the time.",
    ),
    "santos": Text(
        "Santos (1999)",
        "M. S. Santos, Numerical solution of dynamic economic models, Handbook of "
        "Macroeconomics 1A.",
        "The errors of dynamic programming shrink with the mesh at the rates that theory gives, "
        "splines and multigrid cut its cost, and Euler residuals tell how wrong a rule is when "
        "the truth is unknown.",
    ),
    "notes": Text(
        "Lecture notes 9",
        "Lecture notes 9, Minimum weighted residual methods.",
        "On a smooth rule, collocation and Galerkin agree to four decimals. Approximating the "
        "expectation in place of the rule lets the same polynomials handle a constraint.",
    ),
}
