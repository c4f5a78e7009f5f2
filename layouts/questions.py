"""Every question that the pages ask, by name."""

from .explore import films, opening, solving, why
from .files import answers as files
from .find import answers as find
from .lessons import answers as lessons
from .server.asking import Question
from .studies import answers as studies

QUESTIONS: dict[str, Question] = {
    name: question
    for module in (opening, solving, films, why, find, studies, lessons, files)
    for name, question in module.QUESTIONS.items()
}
