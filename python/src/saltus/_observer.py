"""State estimation, one reading at a time."""

import logging
from collections import deque
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from saltus import _errors
from saltus._client import Client
from saltus._errors import InvalidProblemError, SaltusError
from saltus._line import KeyedLine
from saltus._problem import Problem
from saltus._result import to_array
from saltus.v1 import loop_pb2
from saltus.v1.control_pb2 import ObserveRequest, ObserveResponse, Reading
from saltus.v1.optimize_pb2 import OptimalControl

LOG = logging.getLogger("saltus")
MOST_PENDING = 1000


class Estimate:
    """The state at a reading. `message` is the `saltus.v1.ObserveResponse`.

    If no server answered, it is the last estimate again, and is not `usable`.
    """

    def __init__(self, message: ObserveResponse) -> None:
        self.message = message
        self.usable: bool = message.termination.usable
        self.detail: str = message.termination.detail
        self.warnings: list[str] = [each for each in (message.cold_start, *message.warnings) if each]
        self.outliers: list[str] = list(message.outliers)
        self.time: float = message.estimate.time
        self.mode: str = message.estimate.mode
        self.state: dict[str, float] = dict(message.estimate.states)
        self.parameters: dict[str, float] = dict(message.parameters)
        self.standard_deviations: dict[str, float] = dict(message.standard_deviations)

    @property
    def covariance(self) -> NDArray[np.float64]:
        """A row and a column for each state, in the model's order, and then for each unknown."""
        return to_array(self.message.covariance)


class Observer:
    """The estimator of a task's `loop.observer`. It carries its own memory, so any replica can go on.

    Readings that no server took are sent again with the next one. Use it from one thread at a time.
    """

    def __init__(self, client: Client, problem: Problem, *, timeout: float | None = None) -> None:
        if problem.kind != "control" or not problem.task.loop.HasField("observer"):
            raise ValueError("The problem needs a control task with loop.observer.")
        request = ObserveRequest(model=problem.message.model, observer=_knowing(problem.task))
        _share_clock(request.observer, client, problem)
        self._line = KeyedLine(client, "Observe", request)
        self._timeout = timeout
        self._pending: deque[Reading] = deque(maxlen=MOST_PENDING)
        self._last: ObserveResponse = self._line.open()
        self._memory = b""
        _errors.warn(self._last.warnings, stacklevel=2)

    def update(
        self,
        time: float,
        measurements: Mapping[str, float],
        inputs: Mapping[str, float] | None = None,
        *,
        parameters: Mapping[str, float] | None = None,
        mode: str = "",
    ) -> Estimate:
        """Takes in a reading. A measurement that is absent or NaN is missing.

        `inputs` are those without a signal, as they were held since the last reading. The first needs none.
        """
        if len(self._pending) == MOST_PENDING:
            LOG.warning("No server has answered for %d readings, so the oldest is left out.", MOST_PENDING)
        self._pending.append(
            Reading(time=time, measurements=measurements, inputs=inputs, parameters=parameters, mode=mode)
        )
        request = ObserveRequest(readings=self._pending, memory=self._memory)
        try:
            self._last = self._line.call(lambda seconds: request, self._timeout)
        except SaltusError as failure:
            return self._miss(time, failure)
        self._pending.clear()
        self._memory = self._last.memory
        return Estimate(self._last)

    def _miss(self, time: float, failure: SaltusError) -> Estimate:
        LOG.warning("The reading at t = %g has no estimate: %s", time, failure)
        if isinstance(failure, InvalidProblemError):
            faulty = {fault.place.partition(".")[0] for fault in failure.faults}
            sound = [each for i, each in enumerate(self._pending) if f"readings[{i}]" not in faulty]
            self._pending = deque(sound, maxlen=MOST_PENDING)
        stale = ObserveResponse()
        stale.CopyFrom(self._last)
        stale.ClearField("warnings")
        stale.ClearField("cold_start")
        stale.ClearField("outliers")
        stale.termination.Clear()
        stale.termination.detail = str(failure)
        return Estimate(stale)


def _knowing(task: OptimalControl) -> loop_pb2.Observer:
    """The observer knows what the controller knows, unless it says otherwise."""
    own = task.loop.observer
    observer = loop_pb2.Observer(parameters=task.parameters, constants=task.constants, inputs=task.inputs)
    observer.start_time = task.start_time if task.HasField("start_time") else task.resume_from.time
    grid = task.grid
    period = grid.times[1] if len(grid.times) > 1 else grid.end_time / max(1, grid.intervals)
    for signal in observer.inputs.values():
        if not signal.times:  # A bare list has a value for each sample.
            signal.times.extend(observer.start_time + k * period for k in range(len(signal.values)))
    if not own.HasField("resume_from"):
        observer.initial_state.update(task.initial_state)
        observer.initial_mode = task.initial_mode
        observer.resume_from.CopyFrom(task.resume_from)
    if not own.HasField("integrator"):
        observer.integrator.CopyFrom(task.integrator)
    observer.MergeFrom(own)
    return observer


def _share_clock(observer: loop_pb2.Observer, client: Client, problem: Problem) -> None:
    """The observer has only some of the task's signals, and those alone might put t = 0 at another date."""
    columns = [column for signal in observer.inputs.values() for column in signal.data.columns]
    if columns:
        whole = problem.with_values()
        whole.task.run_for = whole.task.run_for or 1  # A check needs one, but this loop has no end.
        start_date = client.validate(whole).start_date
        for column in columns:
            column.start_date = start_date
