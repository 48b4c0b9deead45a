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
from pathlib import Path
from typing import IO, Any

from atplanner.routes.solvers.measures import Incumbent
from atplanner.routes.solvers.network import Network, Run
from atplanner.routes.solvers.search import Search
from atplanner.solving.budget import Budget

News = tuple[list[Run], list[Run]]
"""The sender's best plan, and the trips that it has met since it last wrote."""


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

    def received(self) -> list[News]:
        return [self.inbox.get() for _ in range(self.inbox.qsize())]

    def swap(self, search: Search) -> None:
        self.outbox.put((search.best.runs, search.fresh))
        search.fresh = []
        for plan, trips in self.received():
            search.remember([*trips, *plan])
            search.best.offer(plan)


class Partner:
    def __init__(self, best: Incumbent, seed: int, budget: Budget) -> None:
        root = str(Path(__file__).parents[3])
        code = f"import sys; sys.path.append(sys.argv[1]); from {__name__} import serve; serve()"
        self.process = subprocess.Popen(
            [sys.executable, "-I", "-c", code, root],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert self.process.stdout and self.process.stdin
        self.line = Line(self.process.stdout, self.process.stdin)
        self.line.outbox.put((best.net.week, best.runs, seed, time.time() + budget.remaining()))

    def close(self) -> None:
        self.line.outbox.put(None)
        self.process.kill()
        self.process.wait()


def serve() -> None:
    """The partner's side. It ends with its parent, whose death closes the pipe."""
    line = Line(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    threading.Thread(target=lambda: line.closed.wait() and os._exit(0), daemon=True).start()
    week, runs, seed, until = line.inbox.get()
    search = Search(Incumbent(Network(week)), seed)
    search.best.offer(runs)

    def exchange() -> bool:
        line.swap(search)
        return False

    search.run(Budget().limited(0.98 * (until - time.time()) - 0.1), exchange)
    line.closed.wait()
