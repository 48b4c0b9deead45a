"""Read a study, and answer what is asked of it: the location module's front door."""

from __future__ import annotations

from atplanner.core.diagnostics import Diagnostics, NoSolutionError
from atplanner.core.options import Options
from atplanner.locate import questions
from atplanner.locate.answering import solve
from atplanner.locate.reading import read_study
from atplanner.locate.results import comparisons
from atplanner.locate.results.comparisons import Comparison
from atplanner.locate.results.outcome import LocateOutcome
from atplanner.workbook.grid import Book


def locate_sites(book: Book, options: Options) -> LocateOutcome | Comparison:
    diagnostics = Diagnostics()
    given = read_study(book, options, diagnostics)
    if options.counts:
        counts = range(options.counts[0], options.counts[1] + 1)
        answers = questions.try_counts(given, counts, options, diagnostics)
        if not any(isinstance(answer, LocateOutcome) for answer in answers.values()):
            raise NoSolutionError(*dict.fromkeys(map(str, answers.values())))
        return comparisons.of_counts(answers)
    if options.moves:
        return comparisons.of_move(questions.best_move(given, options.moves, options, diagnostics))
    if options.compare_aims:
        by_aim = questions.try_aims(given, given.study, options, diagnostics)
        return comparisons.of_aims(by_aim, given.study.aim)
    return solve(given, given.study, options, diagnostics)
