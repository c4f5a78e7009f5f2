"""Playing a step as the page does."""

from braess_core.lessons import LESSONS, judge, open_step


def play(lesson, number, *edits, model=None, choice=None):
    """Judge these edits on top of the step's set-up."""
    lesson = LESSONS[lesson] if isinstance(lesson, str) else lesson
    start = open_step(lesson, number).scenario
    return judge(lesson, number, [*start.edits, *edits], model or start.model, choice)


def solve(lesson, number, choice=None):
    """Press "Do it for me"."""
    lesson = LESSONS[lesson] if isinstance(lesson, str) else lesson
    step = open_step(lesson, number)
    return play(lesson, number, *step.solution, model=step.solution_model, choice=choice)
