"""The bar of tabs and menus, the front door, and the lesson banner."""

from functools import partial
from html import escape

from growthlab.components.controls.form import Control, button, group, html, menu
from growthlab.components.page.actions import EDIT, OPEN, PASTE, Actions
from growthlab.components.state.lessons import LESSONS, OWN
from growthlab.components.state.teaching import lesson_of
from growthlab.components.views.base import View
from growthlab.components.views.registry import QUESTIONS, view_named
from growthlab.solvers.models.equations.gallery import example_titles

_WELCOME = "<b>Solve a macro model in many ways, and see how they differ.</b>"


def bar(actions: Actions, view: View, exports: Control) -> Control:
    display, of_file = actions.display, bool(actions.lab.file)

    def toggle(name: str, symbol: str, title: str, help: str) -> Control:
        return button(
            name,
            symbol,
            help,
            lambda: setattr(display, name, not getattr(display, name)),
            name=title,
            css=name,
        )

    def tab(name: str) -> list[object]:
        each = view_named(name, of_file)
        return [name, name.title(), each.summary, each.applies]

    groups = [[question, list(map(tab, names))] for question, names in QUESTIONS.items()]
    sidebar = toggle("sidebar", "☰", "Sidebar", "Hide or show the sidebar.")
    drawer = Control("drawer", "drawer", {"help": "Choose the model and the methods."})
    return group(
        "bar",
        "bar",
        *[sidebar, drawer] * view.uses_model,
        html("brand", '<b class="brand">GrowthLab</b>', "logo"),
        Control("view", "tabs", {"options": groups, "value": display.view}, actions.show_view),
        _lessons(actions, "lessons", "Lessons"),
        exports,
        toggle(
            "projector", "Aa", "Projector mode", "Large type and thick lines, for a lecture hall."
        ),
        toggle("dark", "◐", "Dark theme", "Switch between the light and dark themes."),
    )


def front_door(actions: Actions) -> Control | None:
    display = actions.display
    busy = display.lesson or display.projector or display.enlarged or actions.lab.file
    if busy or not actions.welcoming or display.view != "policy":
        return None
    papers = "Figures and tables of five classic texts, recomputed as you watch."
    return group(
        "front-door",
        "front-door",
        html("welcome", _WELCOME),
        _lessons(actions, "first-lesson", "Take a lesson"),
        button("first-paper", "See a paper's figure", papers, actions.show_figure),
        model_menu(actions, "first-model", "Bring your model"),
        button(
            "dismiss",
            "✕",
            "Hide this line.",
            partial(setattr, actions, "welcoming", False),
            name="Hide the welcome",
            css="quiet",
        ),
    )


def model_menu(actions: Actions, key: str, label: str) -> Control:
    ways = [
        [
            OPEN,
            "Open a Dynare file",
            "A .mod file, with any that it includes. Or drop them on the page.",
        ],
        [PASTE, "Paste a model", "Into an empty editor."],
        [EDIT, "Edit the equations", "Start from the model on screen."],
    ]
    editable = actions.lab.file or actions.lab.calibration.adjustable
    rows: list[object] = [["", [way]] for way in ways[: 3 if editable else 2]]
    rows += [["The gallery", []], *(["", [list(pair)]] for pair in example_titles().items())]
    return menu(
        key, label, "Solve your own Dynare file, or one of the gallery.", rows, actions.choose_model
    )


def _lessons(actions: Actions, key: str, label: str) -> Control:
    titles = {name: lesson.title for name, lesson in LESSONS.items()}
    titles |= {OWN: own.title} if (own := lesson_of(actions.lab, OWN)) else {}
    rows: list[object] = [["", [list(pair)]] for pair in titles.items()]
    rows += [
        ["Your own", []],
        ["", [[OPEN, "Open a lesson file", "A TOML file of texts and links."]]],
    ]
    return menu(key, label, "Short guided tours.", rows, actions.start_lesson)


def lesson_banner(actions: Actions) -> Control | None:
    if (lesson := lesson_of(actions.lab)) is None:
        return None
    display, count = actions.display, len(lesson.steps)
    step = lesson.steps[(place := min(display.step, count)) - 1]
    asking = display.asking and bool(step.ask)
    words = f"<b>Predict:</b> {escape(step.ask)}" if asking else escape(step.text)
    text = (
        f'<div aria-live="polite"><b>{escape(lesson.title)}, {place} of {count}.</b> {words}</div>'
    )
    forward = (
        ("Reveal", "Show the answer (Page Down).")
        if asking
        else ("Next", "The next step (Page Down).")
    )
    undo = "Close the lesson, and return to the settings that you had before it."
    return group(
        "lesson",
        "lesson asking" if asking else "lesson",
        html("lesson-text", text),
        button(
            "back",
            "Back",
            "The step before (Page Up).",
            partial(actions.move, -1),
            disabled=place == 1,
        ),
        button("next", *forward, partial(actions.move, 1), disabled=place == count and not asking),
        button("undo-lesson", "↩", undo, actions.undo_lesson, name="Return to my settings")
        if actions.before_lesson
        else None,
        button(
            "leave",
            "✕",
            "Keep the settings and close the lesson.",
            actions.close_lesson,
            name="Close the lesson",
        ),
    )
