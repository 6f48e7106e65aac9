"""Exhibits' verdicts and checks as HTML, for the Papers view and the report."""

from collections import Counter
from collections.abc import Mapping
from html import escape

from growthlab.figures import markup
from growthlab.figures.sheets import number
from growthlab.papers.exhibit import Exhibit, Result


def tally(results: list[Result], full: bool) -> str:
    counts = Counter(result.verdict for result in results)
    return (
        f"{len(results)} exhibits at the {'full' if full else 'quick'} setting: "
        f"{counts['reproduced']} reproduced, {counts['qualitative']} qualitative, "
        f"{counts['differs']} differ. Computing them took "
        f"{number(sum(result.seconds for result in results), 3)} s."
    )


def verdict(result: Result) -> str:
    return f'<span class="verdict {result.verdict}">{result.verdict}</span>'


def checks(result: Result) -> str:
    items = "".join(
        f"<li><b>{'✓' if check.holds else '✗'}</b> "
        f"{'' if check.holds or check.numeric else 'Not so here: '}"
        f"{escape(check.claim)} {'' if check.holds else escape(check.why)}</li>"
        for check in result.checks
    )
    setting = f"{result.setting} Computed in {number(result.seconds, 2)} s."
    return f'<ul class="checks">{items}</ul>{markup.paragraph(setting, "muted")}'


def exhibits_report(results: Mapping[str, tuple[Exhibit, Result]], full: bool) -> str:
    from growthlab.figures.export.report import html_page, sheet_markup  # loads Matplotlib

    rows = "".join(
        f'<tr><td class="words"><a href="#{name}">{name}</a></td><td class="words">'
        f'{verdict(result)}</td><td class="words">{escape(result.reason)}</td></tr>'
        for name, (_, result) in results.items()
    )
    headings = "".join(f'<th class="words">{name}</th>' for name in ("Exhibit", "Verdict", "Why"))
    body = markup.paragraph(tally([result for _, result in results.values()], full))
    body += f'<h2>Scorecard</h2><table class="scorecard"><tr>{headings}</tr>{rows}</table>'
    for name, (exhibit, result) in results.items():
        body += (
            f'<section id="{name}"><h2>{escape(exhibit.title)} {verdict(result)}</h2>'
            f"{markup.paragraph(exhibit.source, 'muted')}{markup.paragraph(exhibit.commentary)}"
            f"{sheet_markup(result.sheet, exhibit.title)}{checks(result)}</section>"
        )
    return html_page("GrowthLab: the five texts, recomputed", body)
