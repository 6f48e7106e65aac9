"""TOML as people type it, read in bounded time."""

import re
import tomllib
from typing import Any

from growthlab.solvers.errors import InputError, shortened

# Closing quotes are optional, so that no match is ever abandoned and begun again.
_STRING_OR_COMMENT = re.compile(
    r'"""[^"\\]*(?:(?:\\.|"(?!""))[^"\\]*)*(?:"{3,5})?|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?'
    r"|'''[^']*(?:'(?!'')[^']*)*(?:'{3,5})?|'[^'\n]*'?|#[^\n]*",
    re.DOTALL,
)
_LONG_DOTTED_KEY = re.compile(r"\.(?:[^.,=\n]*\.){8}[^=\]\n]*[=\]]?")
# Room for two of the largest chains as text, or one as an array.
_MAX_MARKS = 20_000
_MAX_ENTRIES = 1_000
_MAX_ITEMS = 45_000
_MAX_UNQUOTED = 1_100_000


def toml_content(text: str) -> dict[str, Any]:
    _check_size(text)
    try:
        try:
            return _loads(text)
        except ValueError:
            mended = "\n".join(map(_mended, text.split("\n")))
            if mended == text:
                raise
            return _loads(mended)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(_complaint(str(error), text)) from None


def _loads(text: str) -> dict[str, Any]:
    skeleton = _STRING_OR_COMMENT.sub("", text)
    if (
        len(skeleton) > _MAX_UNQUOTED
        or skeleton.count("=") + skeleton.count("[") > _MAX_ENTRIES
        or max(skeleton.count(","), skeleton.count(".")) > _MAX_ITEMS
    ):
        raise _too_much()
    dotted = _LONG_DOTTED_KEY.finditer(skeleton)  # tomllib takes quadratic time over one
    if any(key[0].endswith(("=", "]")) or key[0].count(".") > 500 for key in dotted):
        raise ValueError("a key has too many dots, or a list lacks its commas")
    if max(map(len, re.findall(r"\w{30,}", skeleton)), default=0) > 250:
        raise ValueError("a key or a number is far too long")
    return tomllib.loads(_STRING_OR_COMMENT.sub(_literal, text))


def _check_size(text: str) -> None:
    if sum(map(text.count, "\"'#\\\n")) > _MAX_MARKS:
        raise _too_much()


def _too_much() -> InputError:
    return InputError("The file has far more entries than a scenario can use.")


def _literal(match: re.Match[str]) -> str:
    """A long string without escapes in single quotes, which tomllib reads many times faster."""
    text = match[0]
    if len(text) < 1000 or text[0] != '"' or "\\" in text or "'" in text:
        return text
    quotes = 3 if text.startswith('"""') else 1
    return text.replace('"', "'") if text.count('"') == 2 * quotes else text


def _complaint(error: str, text: str) -> str:
    if error.startswith("Cannot overwrite"):
        lines = text.rstrip().split("\n")
        place = re.search(r"at line (\d+)", error)
        for line in reversed(lines[: int(place[1])] if place else lines):
            if "=" in line:
                return f"The scenario gives {shortened(line.partition('=')[0].strip())} twice."
    return f"The scenario is not valid TOML: {error[:200]}."


def _mended(line: str) -> str:
    """Quote what people type unquoted: Greek keys, decimal commas, bare words, capitals."""
    line = line.replace("“", '"').replace("”", '"').replace("\u00a0", " ")
    key, equals, value = line.partition("=")
    if not equals or not re.fullmatch(r"\w[\w -]*", key := key.strip()):
        return line
    if value.strip()[:1] in ('"', "'", "[", "{"):
        return f'"{key}" = {value}'
    return f"\"{key}\" = '{value.partition('#')[0].strip().removesuffix(';')}'"
