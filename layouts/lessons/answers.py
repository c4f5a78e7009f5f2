"""Opening and judging the steps of a lesson. A teacher's own lesson comes with each request, as a file."""

from dataclasses import asdict

from braess_core import BraessError
from braess_core.edits import edit_from_dict
from braess_core.lessons import LESSONS, Lesson, judge, lesson_text, open_step, parse_lesson

from ..explore.opening import upload_key
from ..files.answers import for_the_browser
from ..server.asking import Answer, Ask, Question, always, field, never


def _lesson(ask: Ask) -> Lesson:
    if ask.files:
        return parse_lesson(ask.files[0][1])
    name = field(ask.arguments, "name", str)
    if name not in LESSONS:
        raise BraessError(
            f"There is no lesson called {name[:60]!r}. A teacher's lesson must be loaded from its file first."
        )
    return LESSONS[name]


def _card(lesson: Lesson) -> Answer:
    steps = [step.title for step in lesson.steps]
    return {"title": lesson.title, "summary": lesson.summary, "is_challenge": lesson.is_challenge, "steps": steps}


def index(_: Ask) -> Answer:
    return {"lessons": [_card(lesson) | {"key": name} for name, lesson in LESSONS.items()]}


def check(ask: Ask) -> Answer:
    if not ask.files:
        raise BraessError("No lesson file was sent.")
    return _card(_lesson(ask)) | {"key": f"own-{upload_key(ask.files[0][1])[:12]}"}


def example(_: Ask) -> Answer:
    name = next(iter(LESSONS))
    return {"name": f"{name}.toml", "content": lesson_text(name).encode()}


def step(ask: Ask) -> Answer:
    lesson = _lesson(ask)
    opened = open_step(lesson, field(ask.arguments, "number", int))
    shown = ("title", "text", "question", "choices", "task", "solution_model", "show", "notes")
    return {
        **{key: getattr(opened, key) for key in shown},
        **for_the_browser(opened.scenario, opened.catalogue),
        "solution": [edit.to_dict() for edit in opened.solution],
        "lesson": _card(lesson),
    }


def outcome(ask: Ask) -> Answer:
    arguments = ask.arguments
    edits = [edit_from_dict(edit) for edit in field(arguments, "edits", list)]
    number, model = field(arguments, "number", int), field(arguments, "model", str)
    return asdict(judge(_lesson(ask), number, edits, model, arguments.get("choice")))


# Steps go to a worker, which remembers the scans behind them.
QUESTIONS = {
    "lessons": Question(index, "click", always, needs="nothing"),
    "lesson-example": Question(example, "click", always, needs="nothing"),
    "lesson-file": Question(check, "click", never, needs="nothing"),
    "lesson-step": Question(step, "click", never, needs="scans"),
    "lesson-outcome": Question(outcome, "click", never, needs="scans"),
}
