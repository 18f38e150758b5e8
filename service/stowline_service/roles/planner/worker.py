"""A process that steps lanes. Killing it at any moment is safe: a step is one transaction."""

import gc
import multiprocessing
import os
import signal
import threading
import traceback
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

from stowline_schemas import Problem
from stowline_service.app.config import Config
from stowline_service.app.links import Signer
from stowline_service.app.logs import configure_logs
from stowline_service.app.settings import Settings
from stowline_service.lanes.report import Report
from stowline_service.store.database import Database
from stowline_service.store.leases import Lease

_COMPILE_SECONDS = 900


class StepFailed(Exception):
    """The step raised, or its worker died or hung."""


@dataclass(frozen=True, slots=True)
class _Solving:
    """A sign of life, with the seconds that the next solve may take."""

    seconds: float


class Worker:
    """The service's end of one worker process. `start` and `step` block."""

    def __init__(self, settings: Settings, config: Config) -> None:
        self._settings, self._config = settings, config
        self._process: BaseProcess | None = None
        self._pipe: Connection
        self._retired = False

    @property
    def running(self) -> bool:
        return self._process is not None and self._process.is_alive()

    def start(self) -> list[str]:
        """Load the kernels, compiling them if need be. Returns the methods its plans may name."""
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        process = context.Process(
            target=_work, args=(theirs, self._settings, self._config), daemon=True
        )
        process.start()
        self._process = process
        theirs.close()
        if self._retired:
            process.kill()
        try:
            return self._answer(_COMPILE_SECONDS).methods
        except StepFailed:
            self.stop()
            raise

    def step(self, lease: Lease) -> Report:
        try:
            self._pipe.send(lease)
        except OSError:
            raise StepFailed(f"the worker had died (exit code {self.stop()})") from None
        return self._answer(0)

    def retire(self) -> None:
        """Kill it for good, from any thread. A call that is blocked on it fails."""
        self._retired = True
        if process := self._process:
            process.kill()

    def _answer(self, budget: float) -> Report:
        try:
            while self._pipe.poll(budget + self._settings.hung_seconds):
                match self._pipe.recv():
                    case _Solving(seconds):
                        budget = seconds
                    case Report() as report:
                        return report
                    case trace:
                        raise StepFailed(trace)
        except (EOFError, OSError):
            raise StepFailed(f"the worker died (exit code {self.stop()})") from None
        self.stop()
        raise StepFailed("the worker hung, and was killed")

    def stop(self) -> int | None:
        """Returns its exit code. It can be started again."""
        process, self._process = self._process, None
        self._pipe.close()
        if process is None:
            return None
        process.kill()
        process.join()
        return process.exitcode


def _work(pipe: Connection, settings: Settings, config: Config) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):  # Sent to the whole group; the service decides.
        signal.signal(number, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    configure_logs(settings)

    import stowline_solver  # Here, so that the service's own process never loads the kernels.
    from stowline_service.roles.planner.job import BudgetedSolver, run_step

    box = {"id": "A", "length": 1200, "width": 800, "height": 900, "weight": 100, "quantity": 9}
    sample = Problem.model_validate({"packages": [box]})
    strategies = {policy.strategy for policy in config.policies}
    for name in sorted(strategies):  # A solve compiles its own strategy, and no other.
        stowline_solver.solve(sample, stowline_solver.Options(time_limit=0.05, strategy=name))
    methods = set(stowline_solver.STRATEGIES) if "auto" in strategies else {"beam", *strategies}
    database = Database(settings.database_url.get_secret_value())
    solver_for = partial(
        BudgetedSolver,
        threads=settings.solver_threads,
        on_solve=lambda seconds: pipe.send(_Solving(seconds)),
    )
    step = partial(
        run_step, database, config, max_bytes=settings.max_message_bytes, solver_for=solver_for
    )
    gc.freeze()  # Or a step would now and then pause while all that is imported is walked.
    pipe.send(Report(solves=[], methods=sorted(methods - {"auto"})))
    while True:
        try:
            lease = pipe.recv()
        except EOFError:
            return
        try:
            pipe.send(step(lease, signer=Signer.of(settings, database)))
        except Exception:
            pipe.send(traceback.format_exc())


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
