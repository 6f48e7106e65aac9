"""Rewrite the generated parts of docs/methods.md: the options, and the measured matrix."""

import math
import re
from pathlib import Path

import growthlab as gl
from growthlab.solvers.methods.declaration import Option
from growthlab.solvers.methods.registry import METHODS
from growthlab.solvers.text import spell_value

PAGE = Path(__file__).resolve().parent.parent / "docs" / "methods.md"


def described(option: Option) -> str:
    if option.choices:
        allowed = ", ".join(option.choices[1:])
    elif option.kind is bool:
        allowed = spell_value(not option.default)
    else:
        allowed = "{:g} to {:g}".format(*option.bounds)
    default = "automatic" if option.default is None else spell_value(option.default)
    default += f" ({option.usual} here)" if option.usual else ""
    return f"| `{option.name}` | {default} | {allowed} | {option.help} |"


def options() -> str:
    lines, first_use = [], {}
    for method in METHODS.values():
        lines += [f"### `{method.name}`", "", f"{method.idea} Source: {method.source}.", ""]
        shared = [option for option in method.options if option in first_use]
        if own := [option for option in method.options if option not in first_use]:
            lines += ["| Option | Default | Also | Meaning |", "|---|---|---|---|"]
            lines += [*map(described, own), ""]
            first_use.update(dict.fromkeys(own, method.name))
        for origin in dict.fromkeys(first_use[option] for option in shared):
            names = ", ".join(f"`{o.name}`" for o in shared if first_use[o] == origin)
            lines += [f"As for `{origin}`: {names}.", ""]
    return "\n".join(lines)


def matrix() -> str:
    names = gl.methods()[1:]
    lines = ["| preset | " + " | ".join(names) + " |", "|---" * (len(names) + 1) + "|"]
    for preset in gl.presets():
        errors = gl.compare(gl.preset(preset), names).max_consumption_error
        cells = ["–" if math.isnan(e) else f"{math.log10(max(e, 1e-12)):.1f}" for e in errors]
        lines.append(f"| {preset} | " + " | ".join(cells) + " |")
    return "\n".join(lines) + "\n"


def replaced(page: str, name: str, text: str) -> str:
    section = re.compile(f"(<!-- {name} -->\n).*?(<!-- /{name} -->)", re.DOTALL)
    return section.sub(lambda found: found[1] + text + found[2], page)


if __name__ == "__main__":
    page = replaced(PAGE.read_text(encoding="utf-8"), "options", options())
    PAGE.write_text(replaced(page, "matrix", matrix()), encoding="utf-8")
