"""Moving through a lesson."""

from urllib.parse import urlencode

from growthlab.components.state.display import LOOKS
from growthlab.components.state.lab import Lab
from growthlab.components.state.lessons import LESSONS, OWN, Lesson, parse_lesson
from growthlab.components.state.link import load_query, with_changes


def lesson_of(lab: Lab, name: str | None = None) -> Lesson | None:
    name = lab.display.lesson if name is None else name
    return parse_lesson(lab.own_lesson) if name == OWN and lab.own_lesson else LESSONS.get(name)


def go_to(lab: Lab, name: str, step: int, asking: bool = True) -> list[str]:
    """While a step asks its question, the scene is still that of the step before.

    The result names what the step's link had wrong.
    """
    if (lesson := lesson_of(lab, name)) is None or not 1 <= step <= len(lesson.steps):
        return []
    asking = asking and bool(lesson.steps[step - 1].ask)
    scene, own = lesson.steps[max(step - 1 - asking, 0)].query, lab.own_lesson
    kept = {key: getattr(lab.display, key) for key in LOOKS}
    place = urlencode({"lesson": name, "step": step, "asking": asking, **kept})
    problems = load_query(lab, with_changes(scene, place))
    lab.own_lesson = own
    return problems


def move(lab: Lab, steps: int) -> list[str]:
    display = lab.display
    if display.asking and steps > 0:
        return go_to(lab, display.lesson, display.step, asking=False)
    return go_to(lab, display.lesson, display.step + steps, asking=steps > 0)
