"""Any text as LaTeX that compiles with no package, under pdflatex too."""

import re
import unicodedata

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma "
    "sigma tau upsilon varphi chi psi omega epsilon vartheta phi "
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_SIGNS = "times geq leq neq approx surd cdot pm infty to partial sum in"
_COMMANDS = {
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "[": "{[}",
    "]": "{]}",
    **dict(zip("–—‘’“”…", ["--", "---", "`", "'", "``", "''", r"\dots{}"], strict=True)),
    "₁₀": "$_{10}$",
    **{digit: f"$_{n}$" for n, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{digit: f"$^{n}$" for n, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{sign: f"${sign}$" for sign in "<>|*"},
    **{"−": "$-$", "′": "$'$", "µ": r"$\mu$", "✓": r"$\surd$", "✗": r"$\times$"},
    **{
        sign: f"$\\{name}$"
        for signs, names in (
            ("αβγδεζηθικλμνξπρςστυφχψωϵϑϕΓΔΘΛΞΠΣΥΦΨΩ", _GREEK),
            ("×≥≤≠≈√·±∞→∂∑∈", _SIGNS),
        )
        for sign, name in zip(signs, names.split(), strict=True)
    },
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    **{letter: letter for letter in "ßæÆœŒøØłŁı¡¿§°£€"},
    "M̂": r"$\hat M$",
    "ŷ": r"$\hat y$",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_SPECIAL = re.compile(
    "|".join(map(re.escape, sorted(_COMMANDS, key=len, reverse=True)))
    + r"|[A-Za-z][\u0300-\u036f]|[^ -~]"
)


def latex_text(text: str) -> str:
    return _SPECIAL.sub(lambda found: _spelled(found[0]), unicodedata.normalize("NFC", text))


def _spelled(sign: str) -> str:
    if sign in _COMMANDS:
        return _COMMANDS[sign]
    if sign.isspace() or unicodedata.category(sign[0]) == "Cc":
        return " "
    letter, *marks = list(unicodedata.normalize("NFD", sign))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    # XeLaTeX and LuaLaTeX take the character. pdflatex would stop at it, so gets its code.
    codes = "".join(each if each.isascii() else f"(U+{ord(each):04X})" for each in sign)
    return rf"\ifdefined\Umathchar {sign}\else{{}}{codes}\fi{{}}"
