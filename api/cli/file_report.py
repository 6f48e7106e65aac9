"""What `growthlab solve` says of a model file."""

import json
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

import growthlab as gl
from growthlab.solvers.cautions import caution, collecting
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.local.taylor_rule import TaylorRule
from growthlab.solvers.solution import step_rule
from growthlab.solvers.text import parse_number

if TYPE_CHECKING:
    import pandas as pd

_WIDTH, _MOST_TERMS, _MOST_CORRELATIONS = 100, 80, 12
_NOISE = 1e-10  # of a column's largest number
_EXPERIMENTS = ("simul", "perfect_foresight_solver", "occbin_solver")
_SHOWN_PERIODS = (0, 1, 2, 3, 4, 5, 7, 9, 14, 19, 29, 49, 99)


def own_method(model: gl.EquationModel) -> MethodChoice:
    """The one that the file asks Dynare for."""
    contents = model.system.contents
    if contents.command == "extended_path":
        return MethodChoice.of("extended-path")
    usual = 2 if contents.command == "stoch_simul" else 1
    order = int(parse_number(contents.options.get("order", "")) or usual)
    options = {"order": order, "pruning": "pruning" in contents.options}
    options["variables"] = "logs" if "loglinear" in contents.options else "levels"  # type: ignore[assignment]
    return MethodChoice.of(("perturbation", options))


def has_experiment(model: gl.EquationModel) -> bool:
    return model.system.contents.command in _EXPERIMENTS


def report(model: gl.EquationModel, choice: MethodChoice | None, as_json: bool) -> str:
    """With no `choice`, only the file's experiment is run."""
    import pandas as pd

    contents, tables = model.system.contents, dict[str, tuple[str, "pd.DataFrame"]]()
    shown = [name for name in dict.fromkeys(contents.reported) if name in model.variables] or list(
        model.variables
    )
    facts: dict[str, Any] = {
        "model": model.name,
        "parameters": dict(model.parameters),
        "shock_sd": dict(model.shock_sd),
    }
    with collecting() as doubts:
        caution(*model.warnings)
        if choice is None:
            path = gl.transition(model)
            rows = sorted({*(n for n in _SHOWN_PERIODS if n < len(path)), len(path) - 1})
            tables["path"] = (
                "The file's experiment, without linearising",
                path if as_json else path.iloc[rows],
            )
        else:
            solution = gl.solve(model, choice.name, **choice.options)
            caution(*solution.warnings)
            facts |= {"method": choice.name, "options": dict(solution.options), "converged": True}
            facts |= {"iterations": solution.iterations, "seconds": solution.seconds}
            tables |= _tables(solution, list(model.variables) if as_json else shown, as_json)
        try:
            steady = dict(model.steady_state)
        except gl.SolveError:  # an experiment needs none
            steady = {}
    if as_json:
        parts = {
            key: json.loads(table.to_json(double_precision=15))
            for key, (_, table) in tables.items()
        }
        return json.dumps(facts | {"warnings": doubts, "steady_state": steady} | parts, indent=2)
    counts = [
        (len(model.variables), "variable"),
        (len(model.states), "state"),
        (len(model.shocks), "shock"),
    ]
    lines = [f"{model.name}: " + ", ".join(f"{n} {noun}{'s' * (n != 1)}" for n, noun in counts)]
    if choice is not None:
        lines.append(f"{choice}: solved in {facts['seconds']:.3g} s")
    lines += [textwrap.fill(f"note: {text}", _WIDTH, subsequent_indent="  ") for text in doubts]
    sections = [("Steady state", pd.DataFrame([steady], index=[""]))] * bool(steady)
    return "\n\n".join(
        [
            "\n".join(lines),
            *(f"{title}\n{_text(table)}" for title, table in [*sections, *tables.values()]),
        ]
    )


def _tables(
    solution: gl.Solution, shown: list[str], whole: bool
) -> dict[str, tuple[str, "pd.DataFrame"]]:
    rule = step_rule(solution)
    options = rule.model.system.contents.options
    weight = parse_number(options.get("hp_filter", ""))
    moments = gl.statistics(solution, logs="loglinear" in options, hp_filter=weight)
    title = f"Moments, by {moments.attrs['basis']}" + (
        f", after the HP filter ({weight:g})" if weight else ""
    )
    title += ", of logs" * bool(moments.attrs["logged"])
    active = [name for name, sd in rule.model.shock_sd.items() if sd]
    tables = {
        "decision_rules": _decision_rules(rule, whole)
        if isinstance(rule, TaylorRule)
        else _impacts(solution, active)
    }
    tables["decision_rules"] = tables["decision_rules"][0], tables["decision_rules"][1][shown]
    tables["moments"] = title, moments.loc[shown, ["mean", "std", "autocorrelation"]]
    if active and (whole or len(shown) <= _MOST_CORRELATIONS):
        correlations = moments.loc[shown, [f"corr_{name}" for name in shown]]
        tables["correlations"] = (
            "Correlations",
            correlations.set_axis(shown, axis=1).round(15 if whole else 4),
        )
    if len(active) > 1:
        shares = moments.loc[shown, [f"share_{name}" for name in active]].set_axis(active, axis=1)
        tables["variance_shares"] = (
            "Shares of the variance, in percent",
            shares.round(15 if whole else 2),
        )
    errors = gl.equation_errors(solution)
    tables["accuracy"] = (
        "Accuracy: each equation's error, as a share of its terms",
        errors if whole else errors.map(_rounded),
    )
    return tables


def _decision_rules(rule: TaylorRule, whole: bool) -> tuple[str, "pd.DataFrame"]:
    """The terms in sigma are added to those without it, since it is 1 in the model."""
    import pandas as pd

    model, system = rule.model, rule.model.system
    lagged = [_a_period_earlier(system.names[n]) for n in system.states]
    names = [*lagged, *model.shocks]
    labels = [
        "*".join(names[n] for n in row if 0 <= n < len(names)) or "risk correction"
        for row in rule.basis.factors
    ]
    table = pd.DataFrame(rule.coefficients[: len(model.variables)].T, labels, list(model.variables))
    table = table.iloc[1:].groupby(level=0, sort=False).sum()
    table = table.where(table.abs() > _NOISE * table.abs().max(), 0.0)
    table = table[table.any(axis=1)]
    title = (
        "Decision rules, in deviations from the steady state"
        + " (in logs where that is positive)" * bool(rule.logged.any())
    )
    if not whole and len(table) > _MOST_TERMS:
        table = table[~table.index.str.contains("*", regex=False)]
        title += "; --json has the higher terms too"
    return title, table


def _impacts(solution: gl.Solution, shocks: list[str]) -> tuple[str, "pd.DataFrame"]:
    import pandas as pd

    model, calm = step_rule(solution).model, solution.step()
    rows = {"no shock": {name: calm[name] - model.steady_state[name] for name in model.variables}}
    for shock in shocks:
        for sign in "+-":
            now = solution.step(shocks={shock: float(f"{sign}1") * model.shock_sd[shock]})
            rows[f"{shock} {sign}1 s.d."] = {
                name: now[name] - calm[name] for name in model.variables
            }
    return (
        "Decision rules at the steady state: the move with no shock, and what each adds",
        pd.DataFrame(rows).T,
    )


def _a_period_earlier(name: str) -> str:
    stem, _, lag = name.removesuffix(")").partition("(")
    return f"{'expectation ' * stem.startswith('#')}{stem}({int(lag or 0) - 1})"


def _rounded(value: float) -> float:
    return value if value % 1 == 0 else float(f"{value:.2g}")


def _text(table: "pd.DataFrame") -> str:
    tidy = table.where(~(np.abs(table) < 1e-14), 0).rename_axis(
        None if table.index.name != "period" else "period"
    )
    return str(tidy.to_string(float_format="{:.6g}".format, na_rep="-", line_width=_WIDTH)).replace(
        "  \\\n", "\n"
    )
