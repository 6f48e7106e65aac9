"""Conventional PEA with its states chosen in advance, so that the tails are sampled.

The unknown is the polynomial e(k, z) of `pea`. At each Chebyshev node (k, z), n values of z' are
drawn once, and the marginal value of capital m is averaged over them:

    e(k, z) = log (beta / n) sum over j of m(k'(k, z), z'_j).

There are as many nodes as coefficients, so the regression of `pea_conventional` fits exactly and
this is collocation with a Monte Carlo expectation. Newton's method solves it, or damped refitting
of e to the right side, until the equations hold or the coefficients settle to a fixed tolerance.
Source: Christiano and Fisher (2000), section 5.2.1.
"""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.declaration import Method, Option, max_iterations
from growthlab.solvers.methods.expectations.pea_conventional import NOISELESS_DEGREE, SEED, SOLVER
from growthlab.solvers.methods.projection import spectral
from growthlab.solvers.methods.projection.residuals import Conditions, EulerSystem
from growthlab.solvers.methods.shared.domain import DOMAIN_OPTIONS
from growthlab.solvers.methods.shared.formulations import MarcetExpectation
from growthlab.solvers.methods.shared.start import START
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.numerics.fixed_point import fixed_point
from growthlab.solvers.numerics.newton import Iterate, newton
from growthlab.solvers.numerics.spaces import SpectralSpace
from growthlab.solvers.progress import Budget
from growthlab.solvers.solution import Outcome

_TOLERANCE = 1e-9  # far below the sampling noise
_MAX_DRAW_ENTRIES = 2e7  # draws times terms in the shock: 160 MB for each such array
_START_DRAWS = 20_000  # the least for a lower degree, if there are so many: time against noise
_NEWTON_STEPS, _HALVINGS = 10, 3  # every trial goes through all draws, so give up a poor start soon


@dataclass(frozen=True)
class _MonteCarloCollocation(spectral.Design):
    """Expectations at the nodes are means over `draws` random shocks in all."""

    draws: int = 0
    seed: int = 0
    solver: str = "root"
    damping: float = 1.0

    def conditions(self, model: Model, space: SpectralSpace) -> Conditions:
        nodes, process = super().conditions(model, space), model.process
        shape, rng = (len(nodes.k), len(nodes.z)), np.random.default_rng(self.seed)
        each = self.draws // (shape[0] * shape[1])
        if each < 1:
            raise InputError(
                f"{self.draws:,} draws are fewer than the {shape[0] * shape[1]} states."
            )
        if isinstance(process, MarkovChain):
            odds = process.matrix / process.matrix.sum(axis=1, keepdims=True)
            tomorrow = process.states[None, None], rng.multinomial(each, odds, shape) / each
        elif self.draws * shape[1] > _MAX_DRAW_ENTRIES:
            raise InputError(f"{self.draws:,} draws by {shape[1]} terms in the shock are too many.")
        else:
            sample = rng.standard_normal((*shape, each)), np.full(each, 1 / each)
            tomorrow = process.tomorrow(nodes.z, sample)
        return dataclasses.replace(nodes, tomorrow=tomorrow)

    def ladder(self) -> list[spectral.Design]:
        """The lower degrees only give a start, for which a part of the draws will do."""
        draws = max(self.draws // 10, min(self.draws, _START_DRAWS))
        *lower, last = super().ladder()
        return [*(dataclasses.replace(rung, draws=draws) for rung in lower), last]  # type: ignore[call-arg]

    def find(self, system: EulerSystem, start: Array, budget: Budget, patience: int) -> Iterate:
        if self.solver == "root":
            if isinstance(system.model.process, MarkovChain):
                return super().find(system, start, budget, patience)
            return newton(
                system, start, _TOLERANCE, budget, min(patience, _NEWTON_STEPS), halvings=_HALVINGS
            )
        space, k, z = system.space, system.k[:, 0], system.z[0]
        assert isinstance(space, SpectralSpace)

        def regress(x: Array) -> Array:
            gaps = system(x)[0].reshape(1, len(k), len(z)) * system.model.curvature
            return x - system.pack(space.fit(gaps, k, z))

        return fixed_point(regress, start, _TOLERANCE, budget, 0, self.damping)


def solve_modified(model: Model, **options: Any) -> Outcome:
    options["degree"] = options["degree"] or (6 if model.process.std else NOISELESS_DEGREE)
    options["shock_degree"] = options["shock_degree"] or (9 if model.constrained else 4)
    return spectral.solve_spectral(
        MarcetExpectation(model), options, _MonteCarloCollocation, polynomials="legendre"
    )


PEA_MODIFIED = Method(
    name="pea-modified",
    label="Modified PEA",
    idea="As conventional PEA, but today's states are Chebyshev nodes and only tomorrow's shock "
    "is drawn at random. The tails get their share of the sample, which cures the wild asset "
    "prices; the sampling noise remains.",
    source="Christiano and Fisher (2000), section 5.2.1",
    options=(
        *spectral.degrees(),
        Option(
            "draws",
            "Draws",
            "Draws of tomorrow's shock over all states, M.",
            int,
            400_000,
            (100, 2_000_000),
        ),
        SEED,
        *SOLVER,
        START,
        *DOMAIN_OPTIONS,
        max_iterations(5000),
    ),
    run=solve_modified,
    refinement=("draws", (1000, 5000, 25_000, 125_000, 600_000)),
)
