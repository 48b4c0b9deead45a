"""A second search on the other core. It is a process, because PyVRP's loop holds the GIL."""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import subprocess
import threading
import time
from collections.abc import Sequence
from typing import IO, Any, NamedTuple

from atplanner.routes.solvers.columns import Columns
from atplanner.routes.solvers.components import Component, connected_stops, search_in_rounds
from atplanner.routes.solvers.heuristic.search import can_search
from atplanner.routes.solvers.network import Network, Route
from atplanner.solving.budget import Budget
from atplanner.solving.children import NO_WINDOW, python_running


class News(NamedTuple):
    """Of one component: the best plan, the routes met since the last news, and if it is proven."""

    plan: list[Route]
    routes: list[Columns]
    proven: bool


class Channel:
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

    def swap(self, components: Sequence[Component]) -> None:
        self.outbox.put(
            [News(c.best.routes, c.search.fresh, c.proof.complete()) for c in components]
        )
        for component in components:
            component.search.fresh = []
        for _ in range(self.inbox.qsize()):
            for component, news in zip(components, self.inbox.get(), strict=True):
                component.search.pool.add(Columns.join(news.routes))
                component.best.offer(news.plan)
                component.settled |= news.proven


class Worker:
    def __init__(
        self, net: Network, components: Sequence[Component], seed: int, budget: Budget
    ) -> None:
        params = net.params.worker
        self.components, small = components, net.size <= params.small_week_stops
        self.alone = Budget().limited(small * params.alone_seconds)
        self.process: subprocess.Popen[bytes] | None = None
        self.channel: Channel | None = None
        self.has_failed = False
        delay = small * params.start_seconds
        self.timer = threading.Timer(delay, self._start, (net, seed + 1, budget))
        if can_search() and budget.remaining() > delay + 1:
            self.timer.start()

    def _start(self, net: Network, seed: int, budget: Budget) -> None:
        self.has_failed = True  # until it has started
        with contextlib.suppress(OSError):
            self.process = subprocess.Popen(
                python_running(__name__, "serve"),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                creationflags=NO_WINDOW,
            )
            assert self.process.stdout and self.process.stdin
            channel = Channel(self.process.stdout, self.process.stdin)
            plans = [component.best.routes for component in self.components]
            channel.outbox.put(
                (net.week, net.params, plans, seed, time.time() + budget.remaining())
            )
            self.channel = channel

    def exchange(self, at_once: bool = False) -> None:
        if self.channel and (at_once or self.alone.spent()):
            self.channel.swap(self.components)

    def close(self) -> None:
        self.timer.cancel()
        if self.timer.is_alive():
            self.timer.join()
        if self.channel and self.process:
            # It never ends by itself.
            self.has_failed = self.process.poll() is not None or self.channel.closed.is_set()
            self.channel.outbox.put(None)
            self.process.kill()
            self.process.wait()


def serve() -> None:
    """The worker's side. It ends with its parent, whose death closes the pipe."""
    channel = Channel(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    threading.Thread(target=lambda: channel.closed.wait() and os._exit(0), daemon=True).start()
    week, params, plans, seed, until = channel.inbox.get()
    budget, net = Budget().limited(0.985 * (until - time.time()) - 0.05), Network(week, params)
    components = [Component(net, stops, seed) for stops in connected_stops(net)]
    for component, plan in zip(components, plans, strict=True):
        component.best.offer(plan)
    search_in_rounds(components, budget, lambda: channel.swap(components))
    channel.closed.wait()
