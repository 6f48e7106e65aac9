"""The bar of tabs and menus, and the lesson banner."""

from collections.abc import Callable
from functools import partial
from html import escape

from growthlab.components.controls.form import Control, button, control_for, group, html, menu
from growthlab.components.state.display import Display
from growthlab.components.state.lessons import LESSONS
from growthlab.components.views.registry import VIEWS

GoTo = Callable[[str, int], None]
_TABS = [[name, name.title(), view.summary] for name, view in VIEWS.items()]
_LESSONS = [["", [[name, lesson.title]]] for name, lesson in LESSONS.items()]


def bar(display: Display, go_to: GoTo, exports: Control) -> Control:
    def toggle(name: str, symbol: str, title: str, help: str) -> Control:
        return button(
            name,
            symbol,
            help,
            lambda: setattr(display, name, not getattr(display, name)),
            name=title,
        )

    tabs = control_for(display.param.view)
    return group(
        "bar",
        "bar",
        toggle("sidebar", "☰", "Sidebar", "Hide or show the sidebar."),
        html("brand", '<b class="brand">GrowthLab</b>'),
        Control("view", "tabs", {"options": _TABS, "value": display.view}, tabs.action),
        menu("lessons", "Lessons", "Short guided tours.", _LESSONS, lambda name: go_to(name, 1)),
        exports,
        toggle(
            "projector", "Aa", "Projector mode", "Large type and thick lines, for a lecture hall."
        ),
        toggle("dark", "◐", "Dark theme", "Switch between the light and dark themes."),
    )


def lesson_banner(display: Display, go_to: GoTo) -> Control | None:
    if not display.lesson:
        return None
    lesson = LESSONS[display.lesson]
    count = len(lesson.steps)
    step, move = min(display.step, count), partial(go_to, display.lesson)
    text = (
        f"<b>{escape(lesson.title)}, {step} of {count}.</b> {escape(lesson.steps[step - 1].text)}"
    )
    return group(
        "lesson",
        "lesson",
        html("lesson-text", f'<div aria-live="polite">{text}</div>'),
        button(
            "back", "Back", "The step before (Page Up).", lambda: move(step - 1), disabled=step == 1
        ),
        button(
            "next",
            "Next",
            "The next step (Page Down).",
            lambda: move(step + 1),
            disabled=step == count,
        ),
        button(
            "leave",
            "✕",
            "Keep the settings and close the lesson.",
            lambda: display.param.update(lesson="", step=1),
            name="Close the lesson",
        ),
    )
