"""Running a study for the page."""

from collections.abc import Iterator
from dataclasses import asdict

from dash import html

from braess_core.studies import STUDIES, StudyResult, run_study

from ..parts import notes, section
from ..server.asking import Answer, Ask, Question, always, field, never


def index(_: Ask) -> Answer:
    described = ("title", "figure", "claim", "takes_network")
    return {
        name: {key: getattr(study, key) for key in described} | {"parameters": list(map(asdict, study.parameters))}
        for name, study in STUDIES.items()
    }


def _checks(result: StudyResult) -> html.Section | None:
    checks = [
        html.Li(
            [
                html.Span(
                    "agrees" if check.agrees else "differs", className=f"tag {'good' if check.agrees else 'warn'}"
                ),
                html.Strong(check.quantity),
                html.Span(f"Paper: {check.paper}"),
                html.Span(f"Here: {check.ours}"),
            ]
        )
        for check in result.checks
    ]
    return section("Against the paper", html.Ul(checks, id="study-checks")) if checks else None


def results(ask: Ask) -> Iterator[Answer]:
    name, parameters = field(ask.arguments, "name", str), field(ask.arguments, "parameters", dict, {})
    for result in run_study(name, parameters, ask.scenario if ask.work else None, ask.arguments.get("seed", 0)):
        yield {
            "done": result.done,
            "finding": result.finding,
            "figures": {"light": result.figure(), "dark": result.figure(dark=True)},
            "csv": result.csv(),
            "panel": _checks(result),
            "notes": notes(result.notes),
        }


QUESTIONS = {
    "studies": Question(index, "click", always, needs="nothing"),
    "study": Question(results, "survey", never, needs="scans"),
}
