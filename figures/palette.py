"""Colours and dashes. A method keeps its pair everywhere."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

# Okabe and Ito's colour-blind-safe hues, which also read on both backgrounds.
BLUE, VERMILION, GREEN, ORANGE = "#1580c4", "#d55e00", "#009e73", "#e69f00"
PURPLE, SKY, GREY = "#cc79a7", "#56b4e9", "#858585"
OLIVE, GOLD = "#999933", "#f0c419"  # two more, of which gold is only ever a wide halo
INFEASIBLE = "#d32f2f"

SOLID, DASHED, DOTTED, DASH_DOT, LONG = (), (9, 6), (3, 4), (11, 4, 3, 4), (18, 6)


@dataclass(frozen=True)
class Style:
    colour: str
    dash: tuple[int, ...] = SOLID


@dataclass(frozen=True)
class Look:
    dark: bool = False
    projector: bool = False

    @property
    def ink(self) -> str:
        return "#eceff2" if self.dark else "#1a1d21"

    @property
    def paper(self) -> str:
        return "#14171b" if self.dark else "#ffffff"

    @property
    def text_size(self) -> int:
        return 19 if self.projector else 14

    @property
    def line_width(self) -> float:
        return 4.5 if self.projector else 3


# Every pair differs, and methods that are often compared differ in both colour and dash.
_METHODS = {
    "reference": Style(GREY),
    "exact": Style(GOLD),
    "egm": Style(BLUE),
    "pea-collocation": Style(VERMILION, DASHED),
    "perturbation": Style(GREEN, DOTTED),
    "chebyshev": Style(PURPLE, DASH_DOT),
    "pea-galerkin": Style(ORANGE, DASH_DOT),
    "pea-conventional": Style(PURPLE, DOTTED),
    "pea-modified": Style(GREEN, DASH_DOT),
    "spectral-galerkin": Style(SKY, DASHED),
    "linear-quadratic": Style(SKY, DOTTED),
    "fem-collocation": Style(GREEN, LONG),
    "fem-galerkin": Style(OLIVE, LONG),
    "piecewise-linear": Style(ORANGE, LONG),
    "extended-path": Style(PURPLE, LONG),
    "reverse-shooting": Style(VERMILION, LONG),
    "vfi": Style(ORANGE),
    "policy-iteration": Style(BLUE, DOTTED),
    "modified-policy-iteration": Style(VERMILION, DASH_DOT),
}
_SPARE = (
    Style(BLUE, DASHED),
    Style(VERMILION),
    Style(GREEN),
    Style(SKY, DASH_DOT),
    Style(ORANGE, DASHED),
    Style(GREY, DASHED),
    Style(PURPLE),
)


def style_of(key: str) -> Style:
    """By a method's name, or "spare-0", "spare-1", ... for any other curve."""
    if key in _METHODS:
        return _METHODS[key]
    return _SPARE[int(key[6:]) % len(_SPARE) if key.startswith("spare-") else 0]


def style_keys(methods: Iterable[str]) -> list[str]:
    """Each method's own key. A method's second appearance gets a spare one in an unused colour."""
    names, keys, seen = list(methods), [], Counter[str]()
    colours = Counter(style_of(name).colour for name in set(names))
    spare = [f"spare-{n}" for n in range(len(_SPARE))]
    for name in names:
        key = name
        if seen[name]:
            key = min(spare, key=lambda other: colours[style_of(other).colour])
            spare.remove(key)
            colours[style_of(key).colour] += 1
        seen[name] += 1
        keys.append(key)
    return keys
