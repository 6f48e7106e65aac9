"""A method together with its options, and the text that spells the pair."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from growthlab.solvers.errors import InputError, shortened
from growthlab.solvers.methods.declaration import Method
from growthlab.solvers.methods.registry import METHODS, method_named
from growthlab.solvers.solution import Solution
from growthlab.solvers.text import known_name, spell_value

_SELF_EXPLANATORY = ("variables", "weighting", "expectation", "interpolation", "basis")


@dataclass(frozen=True)
class MethodChoice:
    """Hashable, and spelt `name:option=value,option=value`. It holds only changed options."""

    name: str
    changed: tuple[tuple[str, Any], ...] = ()

    @classmethod
    def of(cls, spelling: "Spelling") -> "MethodChoice":
        if isinstance(spelling, MethodChoice):
            return spelling
        match spelling:
            case str():
                name, _, settings = spelling.partition(":")
                bare = cls(known_name("method", name, METHODS))
                return bare.typed(split_settings(settings)) if settings else bare
            case (str() as name, Mapping() as options):
                given = dict(options)
            case _:
                raise InputError(
                    f"A method is a name or a pair (name, options), not {shortened(spelling)}."
                )
        method = method_named(name)
        values = method.checked_options(given)
        changed = [
            option.name for option in method.options if values[option.name] != option.default
        ]
        return cls(name, tuple((key, values[key]) for key in changed))

    @classmethod
    def behind(cls, solution: Solution) -> "MethodChoice":
        usual = {option.name: option.usual for option in method_named(solution.method).options}
        given = {
            name: x
            for name, x in solution.options.items()
            if solution.of_equations or x != usual[name]
        }
        return cls.of((solution.method, given))

    def typed(self, entries: Mapping[str, Any]) -> "MethodChoice":
        """With more options, whose names and values may be text as people type it."""
        method, options = self.method, self.options
        for key, value in entries.items():
            name = known_name(f"{self.name} option", key, [o.name for o in method.options])
            options[name] = method.option(name).parsed(value) if isinstance(value, str) else value
        return MethodChoice.of((self.name, options))

    @property
    def method(self) -> Method:
        return method_named(self.name)

    @property
    def options(self) -> dict[str, Any]:
        return dict(self.changed)

    @property
    def label(self) -> str:
        """For legends: "Perturbation (order 1, logs)"."""
        settings = ", ".join(_in_words(key, value) for key, value in self.changed)
        return f"{self.method.label} ({settings})" if settings else self.method.label

    def __str__(self) -> str:
        settings = ",".join(f"{key}={spell_value(value)}" for key, value in self.changed)
        return f"{self.name}:{settings}" if settings else self.name


Spelling = str | tuple[str, Mapping[str, Any]] | MethodChoice


def split_settings(text: str) -> dict[str, str]:
    given = {}
    # A comma before a digit is a decimal mark, not a separator.
    for setting in filter(str.strip, re.split(r";|,(?!\d)", text)):
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"Expected option=value, not {shortened(setting)}.")
        given[key] = value
    return given


def _in_words(key: str, value: Any) -> str:
    name = key.replace("_", " ")
    if isinstance(value, bool):
        return name if value else f"no {name}"
    if isinstance(value, str):
        return value if key in _SELF_EXPLANATORY else f"{name} {value}"
    return f"{name} {value:,}" if isinstance(value, int) else f"{name} {value:.4g}"
