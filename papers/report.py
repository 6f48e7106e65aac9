"""Exhibits' verdicts, tallies and settings, for the Papers view and the report."""

from collections import Counter
from collections.abc import Iterable, Mapping
from html import escape

from growthlab.figures import markup
from growthlab.figures.sheets import Table, Value, number
from growthlab.papers.catalogue import EXHIBITS
from growthlab.papers.cells import RULE
from growthlab.papers.exhibit import PARTLY, VERDICTS, Exhibit, Result
from growthlab.papers.texts import TEXTS, Text

Results = Mapping[str, Result]
_BASES = {
    "stated": "Stated in the text",
    "inferred": "Inferred",
}


def tally(results: Results, full: bool) -> str:
    seconds = number(sum(result.seconds for result in results.values()), 3)
    return (
        f"{len(results)} exhibit{'s' * (len(results) != 1)} at the {'full' if full else 'quick'} "
        f"setting. {_counted(results)} They took {seconds} s when first computed."
    )


def tally_table(results: Results, full: bool) -> Table:
    groups = {text.name: of_text(results, text) for text in TEXTS.values()} | {"All": results}
    verdicts = [name for name in VERDICTS if name != PARTLY or not full]
    rows: list[list[Value]] = []
    for name, group in ((name, group) for name, group in groups.items() if group):
        counts = Counter(result.verdict for result in group.values())
        rows.append([name, *(counts[each] for each in verdicts), _matched(group.values())])
    return Table("", ["Text", *map(str.capitalize, verdicts), "Numbers that match"], rows)


def of_text(results: Results, text: Text) -> Results:
    return {name: result for name, result in results.items() if EXHIBITS[name].text is text}


def heading(exhibit: Exhibit, result: Result | None) -> str:
    """What stands above an exhibit's plots and tables."""
    title = escape(f"{exhibit.text.name}, {exhibit.title}")
    if result is None:
        return f"<h2>{title}</h2>{markup.paragraph(exhibit.commentary)}"
    fitted = [each.text for each in result.settings if each.basis == "fitted"]
    basis = [result.scope, f"Fitted by us: {'; '.join(fitted)}." * bool(fitted)]
    style = f"reason {_css(result.verdict)}"
    return (
        f"<h2>{title} {_chip(result.verdict)}</h2>{markup.paragraph(exhibit.commentary)}"
        + "".join(markup.paragraph(reason, style) for reason in result.reasons)
        + markup.paragraph(" ".join(filter(None, basis)), "muted")
    )


def details(result: Result) -> str:
    """The checks and the settings that its heading has not named."""
    terms = {
        "Also checked": " ".join(c.claim for c in result.checks if c.claim not in result.reason),
        **{
            label: "; ".join(each.text for each in result.settings if each.basis == basis)
            for basis, label in _BASES.items()
        },
        "Computed in": f"{number(result.seconds, 2)} s",
    }
    return _terms({f"<b>{label}</b>": text for label, text in terms.items() if text})


def overview(results: Results) -> str:
    """A card for every exhibit, which sends its id when pressed."""
    sections = []
    for text in TEXTS.values():
        cards = [_card(x, results.get(x.id)) for x in EXHIBITS.values() if x.text is text]
        sections.append(
            f'<div class="text">{_about(text)}{markup.paragraph(_counted(of_text(results, text)))}'
            f'<div class="exhibits">{"".join(cards)}</div></div>'
        )
    return "".join(sections) + _meanings()


def exhibits_report(results: Results, full: bool) -> str:
    from growthlab.figures.export.report import html_page, sheet_markup  # loads Matplotlib

    body = markup.paragraph(tally(results, full)) + markup.tables([tally_table(results, full)])
    body += _meanings()
    for text in (text for text in TEXTS.values() if of_text(results, text)):
        rows = "".join(
            f'<tr><td class="words"><a href="#{name}">{name}</a></td><td class="words">'
            f'{_chip(result.verdict)}</td><td>{_matched([result])}</td><td class="words">'
            f"{escape(result.reason)}</td></tr>"
            for name, result in of_text(results, text).items()
        )
        names = "".join(
            f'<th class="words">{x}</th>' for x in ("Exhibit", "Verdict", "Match", "Why")
        )
        body += f'<div class="text">{_about(text)}</div>'
        body += f'<table class="scorecard"><tr>{names}</tr>{rows}</table>'
    for name, result in results.items():
        body += (
            f'<section id="{name}">{heading(EXHIBITS[name], result)}'
            f"{sheet_markup(result.sheet, EXHIBITS[name].title)}{details(result)}</section>"
        )
    return html_page("GrowthLab: the five texts, recomputed", body)


def _counted(results: Results) -> str:
    counts = Counter(result.verdict for result in results.values())
    said = [f"{name.capitalize()}: {counts[name]}." for name in VERDICTS if counts[name]]
    if matched := _matched(results.values()):
        said.append(f"Published numbers that match: {matched}.")
    return " ".join(said)


def _matched(results: Iterable[Result]) -> str:
    cells = [cell for result in results for cell in result.cells]
    return f"{sum(not cell.misses for cell in cells):,} of {len(cells):,}" * bool(cells)


def _about(text: Text) -> str:
    found = markup.paragraph(text.citation, "muted") + markup.paragraph(text.finding)
    return f"<h2>{escape(text.name)}</h2>{found}"


def _card(exhibit: Exhibit, result: Result | None) -> str:
    verdict = result.verdict if result else "waiting"
    matched = _matched([result] if result else [])
    return (
        f'<button class="{_css(verdict)}" data-send="exhibit" value="{exhibit.id}">'
        f"<span><b>{exhibit.name}</b> {escape(exhibit.subject)}</span>"
        f"{f'<small class=muted>{matched} numbers match</small>' * bool(matched)}"
        f"{_chip(verdict)}</button>"
    )


def _meanings() -> str:
    verdicts = _terms({_chip(name): meaning for name, meaning in VERDICTS.items()})
    return f'<div class="text"><h2>The verdicts</h2>{verdicts}{markup.paragraph(RULE)}</div>'


def _terms(texts: Mapping[str, str]) -> str:
    """The keys are markup."""
    items = "".join(f"<dt>{term}</dt><dd>{escape(text)}</dd>" for term, text in texts.items())
    return f'<dl class="terms">{items}</dl>'


def _chip(verdict: str) -> str:
    return f'<span class="verdict {_css(verdict)}">{verdict}</span>'


def _css(verdict: str) -> str:
    return verdict.replace(" ", "-")
