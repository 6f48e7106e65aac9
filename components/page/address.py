"""The page's state for the browser: its link, and what restores it if it is too long for one."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from growthlab.components.state.lab import Lab
from growthlab.components.state.link import MAX_QUERY, Link, brief_query, parse_query, query_of
from growthlab.solvers.errors import InputError


@dataclass(frozen=True)
class Address:
    """`query` is None if there is no link. `state` then names large texts that are in `kept`, and
    the browser stores those for its Back button and for a lost connection."""

    query: str | None
    state: str
    kept: Mapping[str, str]

    @classmethod
    def of(cls, lab: Lab) -> "Address":
        brief, kept = brief_query(lab)
        if sum(map(len, kept.values())) <= MAX_QUERY:
            query = query_of(lab) if kept else brief
            if len(query) <= MAX_QUERY:
                return cls(query, query, {})
        return cls(None, brief, kept)


def parse_state(sent: Any) -> Link:
    """A `state` with its `kept` texts. It may hold a large chain, so this runs in a worker."""
    query, kept = sent
    if not isinstance(query, str) or not all(isinstance(x, str) for x in dict(kept).values()):
        raise InputError("The browser's history is damaged.")
    return parse_query(query, dict(kept))
