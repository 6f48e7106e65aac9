"""Colours and dashes. A method keeps its pair everywhere."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

# Okabe and Ito's colour-blind-safe hues, which also read on both backgrounds.
BLUE, VERMILION, GREEN, ORANGE = "#1580c4", "#d55e00", "#009e73", "#e69f00"
PURPLE, SKY, GREY = "#cc79a7", "#56b4e9", "#858585"

DASHES = {
    "solid": (),
    "dashed": (9, 6),
    "dotted": (3, 4),
    "dashdot": (11, 4, 3, 4),
}


@dataclass(frozen=True)
class Style:
    colour: str
    dash: str = "solid"
    width: float = 3


@dataclass(frozen=True)
class Look:
    dark: bool = False
    projector: bool = False

    @property
    def ink(self) -> str:
        return "#eeeeee" if self.dark else "#1a1a1a"

    @property
    def paper(self) -> str:
        return "#121212" if self.dark else "#ffffff"

    @property
    def text_size(self) -> int:
        return 20 if self.projector else 15


_METHOD_STYLES = {
    "reference": Style(GREY),
    "egm": Style(BLUE),
    "pea-collocation": Style(VERMILION, "dashed"),
    "perturbation": Style(GREEN, "dotted"),
    "chebyshev": Style(PURPLE, "dashdot"),
    "pea-galerkin": Style(ORANGE, "dashdot"),
}
_SPARE = [Style(colour, dash) for dash in ("dashed", "dotted") for colour in (SKY, PURPLE, ORANGE)]


def styles(methods: Iterable[str]) -> list[Style]:
    """Each method's own style. A method's second appearance gets a spare one."""
    seen: Counter[str] = Counter()
    spare, chosen = iter(_SPARE), []
    for name in methods:
        chosen.append(
            _METHOD_STYLES[name] if name in _METHOD_STYLES and not seen[name] else next(spare)
        )
        seen[name] += 1
    return chosen
