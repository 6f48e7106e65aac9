"""Greek, accents and Chinese survive the programs that open an export."""

import io
import shutil
import subprocess

import pandas as pd
import pytest

from growthlab.figures.export.latex_text import latex_text
from growthlab.figures.export.numbers import as_csv, as_latex
from growthlab.figures.sheets import Table


def test_csv_has_a_byte_order_mark_only_where_excel_needs_one():
    assert as_csv([["gamma"], [2]]) == "gamma\n2\n"
    data = as_csv([["γ"], [2]]).encode()
    assert data == b"\xef\xbb\xbf\xce\xb3\n2\n"
    assert pd.read_csv(io.BytesIO(data)).to_dict("list") == {"γ": [2]}


def test_latex_names_greek_letters_and_accents_and_keeps_the_rest():
    assert latex_text("θ ≤ Ω, Pérez") == r"$\theta$ $\leq$ $\Omega$, P\'{e}rez"
    assert latex_text("增") == r"\ifdefined\Umathchar 增\else{}(U+589E)\fi{}"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_a_table_of_any_characters_compiles(tmp_path):
    codes = [*range(0x530), *range(0x2000, 0x2300), 0x2713, 0x2717, 0x589E, 0x1F600]
    rows = [["".join(map(chr, codes[at : at + 8])), 1.0] for at in range(0, len(codes), 8)]
    tables = [
        as_latex(Table("θ 增长", ["k̂", "x"], rows[at : at + 30]), "Été\n\nгод") + "\\clearpage"
        for at in range(0, len(rows), 30)
    ]
    (tmp_path / "paper.tex").write_text(
        "\\documentclass{article}\\begin{document}\\listoftables\n"
        + "\n".join(tables)
        + "\\end{document}",
        encoding="utf-8",
    )
    for _ in range(2):  # the second run reads the captions back
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done.stdout[-600:]
