"""The current model's equations, typeset, and a card for every method."""

from collections.abc import Iterator
from functools import lru_cache
from html import escape

from growthlab.components.views.base import Request, Shown, View
from growthlab.components.views.wording import in_words
from growthlab.figures import markup
from growthlab.figures.sheets import Sheet, number
from growthlab.solvers.methods.registry import METHODS
from growthlab.solvers.models.protocol import Model


class ModelView(View):
    summary = "The equations of the current model, and what each method does."

    def results(self, request: Request) -> Iterator[Shown]:
        model = request.model
        lines = "".join(
            f'<span class="muted">{name}</span>'
            f'<span role="img" aria-label="{escape(tex)}">{typeset(tex)}</span>'
            for name, tex in model.typeset.items()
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


@lru_cache(maxsize=256)
def typeset(tex: str) -> str:
    from growthlab.figures.export.pictures import formula  # loads Matplotlib

    return formula(tex)


def _card(name: str, model: Model) -> str:
    method = METHODS[name]
    reason = method.reason_against(model)
    refusal = f"Does not apply here. {in_words(reason)}" if reason else ""
    return (
        f'<div class="card"><h3>{markup.swatch(name)}{escape(method.label)}</h3>'
        f"{markup.paragraph(method.idea)}{markup.paragraph(method.source, 'muted')}"
        f"{markup.paragraph(refusal, 'note')}</div>"
    )
