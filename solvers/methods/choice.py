"""A method together with its options, and the text that spells the pair."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.declaration import Method
from growthlab.solvers.methods.registry import method_named
from growthlab.solvers.text import spell_value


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
                name, given = _parse(spelling)
            case (str() as name, Mapping() as options):
                given = dict(options)
            case _:
                raise InputError(f"A method is a name or a pair (name, options), not {spelling!r}.")
        method = method_named(name)
        values = method.checked_options(given)
        changed = [
            option.name for option in method.options if values[option.name] != option.default
        ]
        return cls(name, tuple((key, values[key]) for key in changed))

    @property
    def method(self) -> Method:
        return method_named(self.name)

    @property
    def options(self) -> dict[str, Any]:
        return dict(self.changed)

    @property
    def label(self) -> str:
        """For legends: "Perturbation (order 1, logs)"."""
        settings = ", ".join(
            value if isinstance(value, str) else f"{key.replace('_', ' ')} {spell_value(value)}"
            for key, value in self.changed
        )
        return f"{self.method.label} ({settings})" if settings else self.method.label

    def __str__(self) -> str:
        settings = ",".join(f"{key}={spell_value(value)}" for key, value in self.changed)
        return f"{self.name}:{settings}" if settings else self.name


Spelling = str | tuple[str, Mapping[str, Any]] | MethodChoice


def _parse(text: str) -> tuple[str, dict[str, Any]]:
    name, _, settings = text.partition(":")
    method, given = method_named(name.strip().lower()), {}
    for setting in filter(str.strip, settings.split(",")):
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"Expected option=value in {text!r}, not {setting!r}.")
        option = method.option(key.strip().lower().replace("-", "_"))
        given[option.name] = option.parsed(value)
    return method.name, given
