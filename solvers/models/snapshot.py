"""Pickling for objects that fill cached properties, and that threads share."""

from typing import Any


class PicklesSnapshot:
    def __getstate__(self) -> dict[str, Any]:
        """A copy, since pickle fails if another thread adds a cached value as it goes."""
        return vars(self).copy()
