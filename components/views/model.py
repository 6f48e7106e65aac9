"""The current model's equations, typeset, and a card for every method."""

from collections.abc import Iterator
from functools import lru_cache
from html import escape

from growthlab.components.views.base import Request, Shown, View
from growthlab.figures import markup
from growthlab.figures.sheets import Sheet, number
from growthlab.solvers.methods.registry import METHODS
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.models.shocks import AR1, TwoState

_CHAOTIC = {
    "Maximise": r"\Sigma_t\ \beta^t\, v(k_t, k_{t+1}),\quad 0 \leq k \leq 1,\quad \beta = 0.01072",
    "Return": r"v = 150k - 24k^2 + 4kk'(1-k) - 1.608k' - 0.32848k'^2 + 0.17152k'^3 - 0.08576k'^4",
    "Euler equation": r"v_2(k, k') + \beta\, v_1(k', k'') = 0",
    "Solution": r"k' = 4k\,(1-k)",
}


class ModelView(View):
    summary = "The equations of the current model, and what each method does."

    def results(self, request: Request) -> Iterator[Shown]:
        model = request.model
        lines = "".join(
            f'<span class="muted">{name}</span>'
            f'<span role="img" aria-label="{escape(tex)}">{_typeset(tex)}</span>'
            for name, tex in equations(model).items()
        )
        rest = ", ".join(f"{name} = {number(x)}" for name, x in vars(model.steady_state).items())
        lines += f'<span class="muted">Steady state</span><span>{rest}</span>'
        chosen = [trace.choice.name for trace in request.traces]
        cards = "".join(_card(name, model) for name in dict.fromkeys([*chosen, *METHODS]))
        text = (
            f'<h2>The planner\'s problem</h2><div class="equations">{lines}</div>'
            f'<h2>The methods, chosen ones first</h2><div class="cards">{cards}</div>'
        )
        yield Shown(Sheet(), ["print(model.steady_state)"], footer=text)


def equations(model: Model) -> dict[str, str]:
    """TeX by the name of each equation. Parameters that do nothing are left out."""
    if not isinstance(model, GrowthModel):
        return _CHAOTIC
    leisure, logs, shock = model.has_leisure, model.gamma == 1, model.shock
    if logs:
        utility = r"s \log c + (1-s) \log(1-l)" if leisure else r"\log c"
    else:
        bundle = r"[c^s (1-l)^{1-s}]" if leisure else "c"
        utility = rf"({bundle}^{{1-\gamma}} - 1)\,/\,(1-\gamma)"
    expect, price = (r"\mathrm{E}\," if shock else ""), (r"q'" if model.irreversible else "")
    output = "A" + r"\,e^z" * bool(shock) + r"\,k^\alpha" + r"\,l^{1-\alpha}" * leisure
    found = {
        "Maximise": rf"{expect}\Sigma_t\ \beta^t u_t,\quad u = {utility}",
        "Resources": rf"c + i = y = {output},\quad k' = (1-\delta)\,k + i"
        + r",\quad i \geq 0" * model.irreversible,
        "Euler equation": r"q\," * model.irreversible
        + rf"u_c = \beta\,{expect}[\,u_c'\,(\alpha\,y'/k' + (1-\delta)\,{price})\,]",
    }
    if model.irreversible:
        found["Kuhn-Tucker"] = r"q = 1 - \lambda / u_c,\quad \lambda \geq 0,\quad \lambda\, i = 0"
    if leisure:
        found["Labour"] = r"(1-s)\,c\,/\,(1-l) = s\,(1-\alpha)\,y\,/\,l"
    values = {
        r"\beta": model.beta,
        r"\gamma": model.gamma,
        r"\alpha": model.alpha,
        r"\delta": model.delta,
        "A": model.tfp,
    }
    values |= {"s": model.consumption_share} if leisure else {}
    if isinstance(shock, AR1 | TwoState):
        values |= {r"\rho": shock.rho, r"\sigma": shock.sigma}
        found["Shock"] = (
            r"z' = \rho z + \varepsilon',\quad \varepsilon \sim N(0, \sigma^2)"
            if isinstance(shock, AR1)
            else r"z = \pm\sigma,\quad \Pr(z' = z) = (1+\rho)\,/\,2"
        )
    elif shock is not None:
        found["Shock"] = (
            rf"\Pr(z' = z_j \mid z = z_i) = P_{{ij}},\quad i, j = 1, \ldots, {len(shock.values)}"
        )
    return found | {
        "Parameters": r",\quad ".join(f"{name} = {x:.4g}" for name, x in values.items())
    }


@lru_cache(maxsize=256)
def _typeset(tex: str) -> str:
    from growthlab.figures.export.pictures import formula  # loads Matplotlib

    return formula(tex)


def _card(name: str, model: Model) -> str:
    method = METHODS[name]
    reason = method.refusal(model)
    return (
        f'<div class="card"><h3>{markup.swatch(name)}{escape(method.label)}</h3>'
        f"{markup.paragraph(method.idea)}{markup.paragraph(method.source, 'muted')}"
        f"{markup.paragraph(f'Does not apply here. {reason}', 'note') if reason else ''}</div>"
    )
