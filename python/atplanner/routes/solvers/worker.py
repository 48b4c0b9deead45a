"""A second search on the other core. It is a process, because PyVRP's loop holds the GIL."""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any, NamedTuple

from atplanner.routes.model.problem import Week
from atplanner.routes.solvers.columns import Columns
from atplanner.routes.solvers.components import Section, independent_stops, search_in_rounds
from atplanner.routes.solvers.heuristic.search import can_search
from atplanner.routes.solvers.network import Network, Run
from atplanner.solving.budget import Budget
from atplanner.solving.children import NO_WINDOW

SMALL_WEEK = 80
SMALL_WEEK_START_SECONDS = 1.0
SMALL_WEEK_ALONE_SECONDS = 3.0
"""A small week is mostly proven by then, and its plan then does not depend on timing."""


class News(NamedTuple):
    """Of one section: the best plan, the trips met since the last news, and if it is proven."""

    plan: list[Run]
    trips: list[Columns]
    proven: bool


class Line:
    """Pickled messages over two pipes. Neither side ever waits for the other."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self.inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.outbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.closed = threading.Event()
        threading.Thread(target=self._read, args=(incoming,), daemon=True).start()
        threading.Thread(target=self._write, args=(outgoing,), daemon=True).start()

    def _read(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError), pipe:
            while True:
                self.inbox.put(pickle.load(pipe))
        self.closed.set()

    def _write(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(OSError), pipe:
            while (message := self.outbox.get()) is not None:
                pickle.dump(message, pipe)
                pipe.flush()

    def swap(self, sections: Sequence[Section]) -> None:
        self.outbox.put([News(s.best.runs, s.search.fresh, s.proof.complete()) for s in sections])
        for section in sections:
            section.search.fresh = []
        for _ in range(self.inbox.qsize()):
            for section, news in zip(sections, self.inbox.get(), strict=True):
                section.search.pool.add(Columns.join(news.trips))
                section.best.offer(news.plan)
                section.settled |= news.proven


class Partner:
    def __init__(self, week: Week, sections: Sequence[Section], seed: int, budget: Budget) -> None:
        self.sections, small = sections, len(week.stops) <= SMALL_WEEK
        self.alone = Budget().limited(small * SMALL_WEEK_ALONE_SECONDS)
        self.process: subprocess.Popen[bytes] | None = None
        self.line: Line | None = None
        self.has_failed = False
        delay = small * SMALL_WEEK_START_SECONDS
        self.timer = threading.Timer(delay, self._start, (week, seed + 1, budget))
        if can_search() and budget.remaining() > delay + 1:
            self.timer.start()

    def _start(self, week: Week, seed: int, budget: Budget) -> None:
        root = str(Path(__file__).parents[3])
        code = f"import sys; sys.path.append(sys.argv[1]); from {__name__} import serve; serve()"
        self.has_failed = True  # until it has started
        with contextlib.suppress(OSError):
            self.process = subprocess.Popen(
                [sys.executable, "-I", "-c", code, root],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                creationflags=NO_WINDOW,
            )
            assert self.process.stdout and self.process.stdin
            line = Line(self.process.stdout, self.process.stdin)
            plans = [section.best.runs for section in self.sections]
            line.outbox.put((week, plans, seed, time.time() + budget.remaining()))
            self.line = line

    def exchange(self, at_once: bool = False) -> None:
        if self.line and (at_once or self.alone.spent()):
            self.line.swap(self.sections)

    def close(self) -> None:
        self.timer.cancel()
        if self.timer.is_alive():
            self.timer.join()
        if self.line and self.process:
            # It never ends by itself.
            self.has_failed = self.process.poll() is not None or self.line.closed.is_set()
            self.line.outbox.put(None)
            self.process.kill()
            self.process.wait()


def serve() -> None:
    """The partner's side. It ends with its parent, whose death closes the pipe."""
    line = Line(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    threading.Thread(target=lambda: line.closed.wait() and os._exit(0), daemon=True).start()
    week, plans, seed, until = line.inbox.get()
    budget, net = Budget().limited(0.985 * (until - time.time()) - 0.05), Network(week)
    sections = [Section(net, stops, seed) for stops in independent_stops(net)]
    for section, plan in zip(sections, plans, strict=True):
        section.best.offer(plan)
    search_in_rounds(sections, budget, lambda: line.swap(sections))
    line.closed.wait()
