"""How the growth model presents itself: its equations in TeX, and its telling curves."""

from typing import TYPE_CHECKING

from growthlab.solvers.arrays import Array
from growthlab.solvers.models.protocol import Policy, Quantity
from growthlab.solvers.models.shocks import AR1, TwoState

if TYPE_CHECKING:
    from growthlab.solvers.models.growth.neoclassical import GrowthModel


def equations(model: "GrowthModel") -> dict[str, str]:
    """TeX by the name of each equation. Parameters that do nothing are left out."""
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


def quantities(model: "GrowthModel", policy: Policy, k: Array) -> list[Quantity]:
    if model.has_leisure:
        last = Quantity("Labour l", "Share of time", policy.l)
    elif model.constrained:
        last = Quantity("Tobin's q", "Goods per unit", policy.q)
    else:
        last = Quantity("Saving rate i / y", "Share of output", policy.i / policy.y)
    return [
        Quantity("Consumption c", "Goods", policy.c),
        Quantity("Investment i", "Goods", policy.i),
        Quantity("Next capital, as k′ − k", "Goods", policy.k_next - k),
        last,
    ]
