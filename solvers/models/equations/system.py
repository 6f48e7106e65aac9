"""A file's equations, compiled once for all its calibrations.

They have the form E f(x, y, y', e) = 0: y is today's variables, x last period's states, y' next
period's forward-looking variables, and e today's shocks.
"""

from collections import defaultdict
from functools import cached_property

import numpy as np

from growthlab.solvers.arrays import Indices, Mask
from growthlab.solvers.models.equations import constraints
from growthlab.solvers.models.equations.contents import Contents, Equation
from growthlab.solvers.models.equations.rewriting import Auxiliaries, written_out
from growthlab.solvers.models.equations.term_sizes import sizes_of
from growthlab.solvers.numerics.symbolic.expressions import (
    Expr,
    Key,
    substituted,
    symbol,
    symbols,
    walk,
)
from growthlab.solvers.numerics.symbolic.programs import Jacobian, Program


class System:
    """`names` are the file's `variables` and then the auxiliary ones; `states` and `forward` index
    them. Row n of `residuals` belongs to `equations[origins[n]]`.

    The programs take `inputs`: x, y, y', e, the parameters and the steady state.
    """

    def __init__(self, contents: Contents, certain: bool = False) -> None:
        self.contents = contents
        self.variables, self.shocks = contents.names("variable"), contents.names("shock")
        self.parameters = contents.names("parameter")
        dated = {*self.variables, *self.shocks, *contents.names("trend")}
        extra = Auxiliaries(set(self.shocks), dated, certain=certain)
        self.equations, written, self.static_equations, static = _gathered(contents, extra)
        rows, done = [], 0
        for extra.origin, formula in enumerate(written):
            rows.append(extra.one_lag(extra.one_lead(formula)))
        while done < len(extra.definitions):
            name, value = list(extra.definitions.items())[done]
            extra.origin, done = extra.origins[name], done + 1
            rows.append(symbol(name) - extra.one_lag(extra.one_lead(value)))
        self.names = (*self.variables, *extra.definitions)
        self.origins = np.array([*range(len(written)), *extra.origins.values()])
        self.residuals = constraints.kinks_as_choices(rows)
        used = set(symbols(*self.residuals))
        self.states, self.forward = (self._with_shift(used, shift) for shift in (-1, 1))
        self.unknowns: list[Key] = [
            *((self.names[n], -1) for n in self.states),
            *((name, 0) for name in self.names),
            *((self.names[n], 1) for n in self.forward),
            *((name, 0) for name in self.shocks),
        ]
        constants = [*((name, 0) for name in self.parameters), *((x, None) for x in self.names)]
        self.inputs = [*self.unknowns, *constants]
        self.static, self.static_auxiliaries = _at_rest(static, extra)
        self.static_inputs: list[Key] = [
            (x, 0) for x in (*self.variables, *self.shocks, *self.parameters)
        ]
        self.needed = {name for name, _ in (*used, *symbols(*self.static))} & {*self.parameters}

    def _with_shift(self, used: set[Key], shift: int) -> Indices:
        return np.flatnonzero([(name, shift) in used for name in self.names])

    @cached_property
    def labels(self) -> list[str]:
        """Each of the file's equations by its name, or else by its number."""
        names = [each.tags.get("name", "") for each in self.equations]
        return [
            name if name and names.count(name) == 1 else f"{name or 'equation'} {place}"
            for place, name in enumerate(names, start=1)
        ]

    @cached_property
    def keys(self) -> dict[str, int]:
        """Where `step` finds each value that it reports or takes."""
        shown = {*range(len(self.variables)), *self.states.tolist()}
        return {self.names[n].removesuffix("(0)"): n for n in sorted(shown)}

    @cached_property
    def kinks(self) -> list[tuple[Expr, int]]:
        """The test of each constraint that depends on a variable or a shock, with its row."""
        moving, found = set(self.unknowns), dict[Expr, int]()
        if any(node.op == "choose" for node in walk(self.residuals)):
            for row, residual in enumerate(self.residuals):
                for node in walk([residual]):
                    if node.op == "choose" and moving.intersection(symbols(node.args[0])):
                        found.setdefault(node.args[0], row)
        return list(found.items())

    @cached_property
    def must_be_positive(self) -> Mask:
        """The factors of a divisor or of anything whose logarithm or fractional power is taken, and
        the names that an equation sets to a product of powers."""
        factors: dict[Expr, set[str]] = {}  # of the nodes that are such products
        found: set[str] = set()
        for node in walk(self.residuals):
            op, args = node.op, node.args
            if not args or op in ("exp", "^"):
                factors[node] = {node.value[0]} if op == "symbol" else set()
            elif op in ("*", "/") and all(arg in factors for arg in args):
                factors[node] = factors[args[0]] | factors[args[1]]
            whole = op == "^" and args[1].op == "number" and args[1].value % 1 == 0
            if op in ("log", "sqrt", "^") and not whole:
                found |= factors.get(args[0], set())
            if op == "/":
                found |= factors.get(args[1], set())
        for left, right in (residual.args for residual in self.residuals if residual.op == "-"):
            product = right.args and factors.get(right, {""}) <= found | {*self.parameters}
            if product and left.op == "symbol":
                found.add(left.value[0])
        return np.isin(self.names, list(found))

    @cached_property
    def is_linear(self) -> bool:
        return not self.kinks and not set(self.unknowns) & set(self.jacobian.entries.reads)

    @cached_property
    def program(self) -> Program:
        return Program(self.residuals, self.inputs)

    @cached_property
    def jacobian(self) -> Jacobian:
        return Jacobian(self.residuals, self.unknowns, self.inputs)

    @cached_property
    def tests(self) -> Program:
        return Program([test for test, _ in self.kinks], self.inputs)

    @cached_property
    def by_regime(self) -> tuple[Program, Jacobian]:
        """After `inputs` these take a number for each kink: positive on its first branch."""
        if not self.kinks:
            return self.program, self.jacobian
        keys: dict[Expr, Key] = {test: (f"regime {n}", 0) for n, (test, _) in enumerate(self.kinks)}
        held, inputs = (
            constraints.with_choices(self.residuals, keys),
            [*self.inputs, *keys.values()],
        )
        return Program(held, inputs), Jacobian(held, self.unknowns, inputs)

    @cached_property
    def measured(self) -> Program:
        """The residuals and then their sizes. After `inputs` it takes each unknown's least size."""
        floors: list[Key] = [(f"size {name}", shift) for name, shift in self.unknowns]
        sizes = sizes_of(self.residuals, dict(zip(self.unknowns, floors, strict=True)))
        return Program([*self.residuals, *sizes], [*self.inputs, *floors])


def _gathered(
    contents: Contents, extra: Auxiliaries
) -> tuple[list[Equation], list[Expr], list[Equation], list[Expr]]:
    """The equations with their residuals; and those that define the steady state, with theirs."""
    versions: dict[object, list[Equation]] = defaultdict(list)
    for place, each in enumerate(contents.equations):
        switches = "bind" in each.tags or "relax" in each.tags
        versions[each.tags.get("name", place) if switches else place].append(each)
    groups = list(versions.values())
    residuals = [
        constraints.across_regimes(contents, group, lambda each: each.left - each.right)
        for group in groups
    ]
    residuals = written_out(contents, residuals, extra)
    dynamic = [n for n, group in enumerate(groups) if "static" not in group[0].tags]
    static = [n for n, group in enumerate(groups) if "dynamic" not in group[0].tags]
    if not len(dynamic) == len(static) == len(contents.names("variable")):
        fix = "Each [static] equation needs a [dynamic] one, and each bind= version a relax= one."
        raise groups[0][0].place.error("The tagged equations do not pair up.", fix)

    def bounded(n: int, expect: bool) -> Expr:
        equation, residual = groups[n][0], residuals[n]
        if equation.bounds is None:
            return residual
        # The condition is on the residual's expectation, which is not the expected condition.
        if expect and any((shift or 0) > 0 for _, shift in symbols(residual)):
            extra.origin = dynamic.index(n)
            residual = symbol(extra.define(residual))
        slot = symbol(" residual")
        form = written_out(contents, [constraints.with_bounds(equation, slot)], extra)
        return substituted(form, lambda name, _: residual if name == " residual" else None)[0]

    moving, resting = ([groups[n][0] for n in rows] for rows in (dynamic, static))
    return moving, [bounded(n, True) for n in dynamic], resting, [bounded(n, False) for n in static]


def _at_rest(residuals: list[Expr], extra: Auxiliaries) -> tuple[list[Expr], list[Expr]]:
    """Without dates: the residuals, and the auxiliary variables' values."""
    values: dict[str, Expr] = {}

    def undated(name: str, shift: int | None) -> Expr:
        return values.get(name) or symbol(name)

    for name, definition in extra.definitions.items():
        values[name] = substituted([definition], undated)[0]
    formulas = constraints.kinks_as_choices([*substituted(residuals, undated), *values.values()])
    return formulas[: len(residuals)], formulas[len(residuals) :]
