"""Standard output and error on any platform, whatever their encoding."""

import codecs
import io
import sys
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from growthlab.solvers.batch.warning_format import warning_line

_SIGNS = {"−": "-", "′": "'", "≥": ">=", "≤": "<=", "√": "sqrt", "×": "x", "±": "+/-"}


@contextmanager
def prepared() -> Iterator[None]:
    """Within it, any character can be printed, and a warning takes one line."""
    codecs.register_error("growthlab-spell", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="growthlab-spell")
    printed = set()

    def show(message: Warning | str, *source: object) -> None:
        if (line := warning_line(message)) not in printed:
            from tqdm import tqdm

            printed.add(line)
            tqdm.write(line, sys.stderr, end="")  # clear of any progress bar

    with warnings.catch_warnings():
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def print_csv(text: str) -> None:
    """Data is UTF-8 everywhere. The byte-order mark is for files: it would trip a pipeline."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    print(text.removeprefix("\ufeff"), end="")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    name = unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split()
    if name[:1] == ["GREEK"] and name[-2] == "LETTER":
        return name[-1].title() if character.isupper() else name[-1].lower()
    plain = _SIGNS.get(character) or unicodedata.normalize("NFKC", character)
    return plain.encode("ascii", "backslashreplace").decode()
