"""Solve the stochastic growth model many ways, and compare the answers.

>>> import growthlab as gl
>>> solution = gl.solve(gl.preset("cf-1"), "pea-collocation")
>>> bool(solution.policy(38.0, -0.23).q < 1)
True
"""

from importlib.metadata import version as _version

from growthlab.plotting import plot
from growthlab.solvers.batch.monte_carlo import cheapest_settings, monte_carlo
from growthlab.solvers.batch.sweep import sweep
from growthlab.solvers.diagnostics.bounds import santos_bounds
from growthlab.solvers.diagnostics.compare import compare
from growthlab.solvers.diagnostics.den_haan_marcet import den_haan_marcet
from growthlab.solvers.diagnostics.distribution import stationary_distribution
from growthlab.solvers.diagnostics.equations.errors import equation_errors
from growthlab.solvers.diagnostics.euler import euler_errors
from growthlab.solvers.diagnostics.moments import moments
from growthlab.solvers.diagnostics.norms import euler_norms, integrated_euler_error
from growthlab.solvers.diagnostics.prices import returns
from growthlab.solvers.diagnostics.simulation import impulse_response, simulate
from growthlab.solvers.diagnostics.statistics import statistics
from growthlab.solvers.diagnostics.transition import transition
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.files.chain_table import load_chain
from growthlab.solvers.files.scenario import Scenario, load_scenario
from growthlab.solvers.methods.registry import methods
from growthlab.solvers.methods.solve import solve
from growthlab.solvers.models.equations.gallery import example, examples
from growthlab.solvers.models.equations.model import EquationModel, load_model, parse_model
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.growth.presets import preset, presets
from growthlab.solvers.models.shocks import AR1, MarkovChain, TwoState
from growthlab.solvers.solution import Solution

__version__ = _version("growthlab")

__all__ = [
    "AR1",
    "EquationModel",
    "GrowthModel",
    "InputError",
    "MarkovChain",
    "Scenario",
    "Solution",
    "SolveError",
    "TwoState",
    "cheapest_settings",
    "compare",
    "den_haan_marcet",
    "equation_errors",
    "euler_errors",
    "euler_norms",
    "example",
    "examples",
    "impulse_response",
    "integrated_euler_error",
    "load_chain",
    "load_model",
    "load_scenario",
    "methods",
    "moments",
    "monte_carlo",
    "parse_model",
    "plot",
    "preset",
    "presets",
    "returns",
    "santos_bounds",
    "simulate",
    "solve",
    "stationary_distribution",
    "statistics",
    "sweep",
    "transition",
]
