"""A read-only mapping whose missing keys say what was meant."""

from collections.abc import Iterator, Mapping
from typing import Any

from growthlab.solvers.errors import InputError, unknown_name


class UnknownKeyError(InputError, KeyError):
    def __str__(self) -> str:
        return str(self.args[0])


class NamedValues(Mapping[str, Any]):
    def __init__(self, kind: str, values: Mapping[str, Any]) -> None:
        self._kind, self._values = kind, dict(values)

    def __getitem__(self, name: str) -> Any:
        if name not in self._values:
            raise UnknownKeyError(str(unknown_name(self._kind, name, self._values)))
        return self._values[name]

    def __contains__(self, name: object) -> bool:
        return name in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(self._values)
