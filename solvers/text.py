"""Values, names and files as people type and save them."""

import codecs
import math
import os
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from growthlab.solvers.errors import InputError, shortened, unknown_name

MAX_FILE_BYTES = 2_000_000
_TRUTH = dict.fromkeys(["true", "yes", "on", "1"], True) | dict.fromkeys(
    ["false", "no", "off", "0"], False
)
_GREEK = {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ρ": "rho", "σ": "sigma"}
_DASHES = str.maketrans("−–—‐‑", "-----", "\u200b\ufeff")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_GROUPED = r"[+-]?[1-9]\d{{0,2}}({0}\d{{3}})+"
_GROUPINGS = {
    group: re.compile(_GROUPED.format(group) + fraction)
    for group, fraction in ((",", r"\.\d*"), (r"\.", r",\d*"), ("[ '’]", r"([.,]\d*)?"))
}
_NUMBER_LIKE = re.compile(r"[\s+−-]*[¼-¾⅐-⅞]?[\d\s.,'’%/⁄+\-−–—‐‑d-fD-F\u200b\ufeff\uff05-\uff0f]*")
_EXPONENT = re.compile(r"(?<=[\d.])[df](?=[+-]?\d+$)")  # Fortran's 1.0D-02, Julia's 1.0f-2
_LONGEST_NUMBER = 100


def plain(text: str) -> str:
    """Lower case, with typographic dashes, spaces and wide digits made ordinary."""
    return unicodedata.normalize("NFKC", text).translate(_DASHES).strip().lower()


def bare_name(name: str) -> str:
    """What is left of a name without its case, separators, Greek letters and American spelling."""
    name = re.sub(r"[\s_-]+", "", plain(name))
    return _GREEK.get(name, name).replace("ization", "isation").replace("ized", "ised")


def known_name(kind: str, text: object, known: Iterable[str]) -> str:
    """The one of `known` that `text` spells, whatever its case, separators or Greek letters."""
    names = {bare_name(name): name for name in known}
    if not isinstance(text, str) or len(text) > 1000 or bare_name(text) not in names:
        raise unknown_name(kind, text, names.values())
    return names[bare_name(text)]


def parse_value(name: str, text: str, kind: type) -> Any:
    """`text` as a bool, int, float or lower-case name."""
    if len(text) > 10_000:
        raise InputError(f"{name} is far too long: {shortened(text[:100])}.")
    cleaned = plain(text)
    if kind is str:
        return cleaned
    if kind is bool:
        if cleaned not in _TRUTH:
            raise InputError(f"{name} must be true or false, not {shortened(text)}.")
        return _TRUTH[cleaned]
    for mark in (",", r"\.") if kind is int else (",",):
        if re.fullmatch(_GROUPED.format(mark), cleaned):
            digits = re.sub(mark, "", cleaned)
            if len(cleaned) - len(digits) == 1 and (kind is not int or mark != ","):
                raise InputError(
                    f"{name} is ambiguous: {cleaned} could mean {digits} or "
                    f"{float(cleaned.replace(',', '.')):g}. Write one of those."
                )
            cleaned = digits
    number = parse_number(cleaned)
    if number is None:
        raise InputError(f"{name} must be a number, not {shortened(text)}.")
    return int(number) if kind is int and number.is_integer() else number


def parse_number(text: str) -> float | None:
    """A finite number, perhaps a percentage or a fraction. A lone comma is the decimal mark."""
    if (number := _float(text)) is not None:
        return number
    if not 0 < len(text) <= _LONGEST_NUMBER or not _NUMBER_LIKE.fullmatch(text):
        return None
    text = text.strip().lower() if text.isascii() else plain(text).replace("⁄", "/")
    if text.endswith("%"):
        percent = _decimal(text[:-1].strip())
        return None if percent is None else float(f"{percent / 100:.15g}")
    top, slash, bottom = text.replace("//", "/").partition("/")
    over, under = _decimal(top.strip()), _decimal(bottom.strip()) if slash else 1.0
    return over / under if over is not None and under and math.isfinite(over / under) else None


def _decimal(text: str) -> float | None:
    if (number := _float(text)) is not None:
        return number
    if "f" in text or "d" in text:
        # Without a point or a sign, 1d2 is more likely a label or a slip than a number.
        return _float(_EXPONENT.sub("e", text)) if re.search(r"[.,]|[df][+-]", text) else None
    for group, pattern in _GROUPINGS.items():
        if pattern.fullmatch(text):
            return _float(re.sub(group, "", text))
    return None


def _float(text: str) -> float | None:
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def spell_value(value: Any) -> str:
    """The text that `parse_value` reads back exactly."""
    if isinstance(value, bool):
        return str(value).lower()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """A file's content; of one that is too large, just enough for `decoded` to refuse it."""
    try:
        with open(path, "rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {os.fspath(path)!r}: {error.strerror}.") from None


def decoded(data: bytes) -> str:
    """A text file's content with plain line ends, in whichever Unicode form it was saved."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"The file is larger than the limit, {MAX_FILE_BYTES // 10**6} MB.")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("This is a workbook or an archive. Save it as CSV, or paste its cells.")
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:40]:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(f"Line {line} is not Unicode text. Save the file as UTF-8.") from None
    return text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")
