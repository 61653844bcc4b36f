"""Model predictive control, one sample at a time."""

import logging
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from saltus import _errors
from saltus._client import Client
from saltus._errors import SaltusError
from saltus._line import KeyedLine
from saltus._outage import Outage
from saltus._problem import Problem
from saltus._result import Result
from saltus._signals import SignalLike, to_signal
from saltus.v1.control_pb2 import Bounds, Sample, StepRequest, StepResponse
from saltus.v1.scenario_pb2 import Trajectory

LOG = logging.getLogger("saltus")

SERVER_SHARE = 0.8
"""Of a try's time. The rest is for the network."""

EARLY = 0.05
"""A sample that is early by this share of a period is on time. Clocks jitter."""


class ControlLostError(SaltusError):
    """There is no answer, the last plan has run out, and the task has no safe inputs."""


@dataclass(frozen=True)
class Step:
    """What to apply until the next sample. If `source` is not `solved`, `detail` says why.

    `status` says how good the plan is: `converged`, `feasible`, `unchecked`, `recovering`, `least_violation` or
    `unusable`.
    """

    inputs: dict[str, float]
    source: Literal["solved", "last_plan", "safe_inputs"]
    detail: str
    plan: Result | None
    status: str = "unusable"

    def __getitem__(self, name: str) -> float:
        return self.inputs[name]


class Controller:
    """Carries a loop's warm start, which holds all that it must remember, so any replica can go on.

    The problem's task is `control` or `optimize`. A sample without a usable answer within `timeout` seconds
    follows the last plan, and after that the task's `loop.safe_inputs`. Use it from one thread at a time.
    """

    def __init__(self, client: Client, problem: Problem, *, timeout: float | None = None) -> None:
        if problem.kind not in ("control", "optimize"):
            raise ValueError(f"The problem's task is {problem.kind}, not control or optimize.")
        self._model = problem.message.model
        self._task = problem.task
        self._timeout = timeout
        self._line = KeyedLine(client, "Step", StepRequest(model=self._model, control=self._task))
        self._warm_start = b""
        self._plan = Trajectory()
        self._outage = Outage(self._task)
        self._warned = list(self._line.open().result.warnings)
        _errors.warn(self._warned, stacklevel=2)

    def step(
        self,
        time: float,
        state: Mapping[str, float],
        *,
        mode: str = "",
        parameters: Mapping[str, float] | None = None,
        previews: Mapping[str, SignalLike] | None = None,
        bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
        previous: Mapping[str, float] | None = None,
    ) -> Step:
        """Answers a sample, and takes it that the inputs are applied. What is left out is as the task has it.

        `previous` is for inputs that do not stand where the last step put them.
        """
        sample = Sample(
            time=time,
            state=state,
            mode=mode,
            parameters=parameters,
            signals={name: to_signal(signal) for name, signal in (previews or {}).items()},
            bounds={name: Bounds(min=low, max=high) for name, (low, high) in (bounds or {}).items()},
            previous=previous,
        )
        self._outage.complete(sample)
        answer = StepResponse()
        try:
            answer = self._line.call(lambda seconds: self._request(sample, seconds), self._timeout)
        except SaltusError as failure:
            step = self._fall_back(sample, str(failure), None)
        else:
            step = self._take(sample, answer)
        if answer.warm_start and step.inputs == dict(answer.inputs or answer.fallback_inputs):
            self._outage.end(answer)
        else:
            self._outage.note(sample, step.inputs)
        return step

    def _take(self, sample: Sample, answer: StepResponse) -> Step:
        self._warm_start = answer.warm_start or self._warm_start
        plan = Result(answer.result, self._model)
        for warning in plan.warnings:
            if warning not in self._warned:
                LOG.warning("At t = %g: %s", sample.time, warning)
        self._warned = plan.warnings
        if not plan.usable:
            return self._fall_back(sample, plan.detail, plan)
        self._plan = answer.result.controls
        # A later server can have a status that this client has no name for.
        named = StepResponse.Status.DESCRIPTOR.values_by_number.get(answer.status)
        status = named.name.removeprefix("STATUS_").lower() if named else "unknown"
        return Step(dict(answer.inputs), "solved", plan.detail, plan, status)

    def _request(self, sample: Sample, seconds: float | None) -> StepRequest:
        request = StepRequest(sample=sample, warm_start=self._warm_start)
        if seconds is not None:
            request.time_limit = min(SERVER_SHARE * seconds, self._task.solver.time_limit or math.inf)
        return request

    def _fall_back(self, sample: Sample, why: str, plan: Result | None) -> Step:
        LOG.warning("The sample at t = %g has no usable answer: %s", sample.time, why)
        if planned := _inputs_at(sample, sample.time + self._task.loop.latency, self._plan):
            return Step(planned, "last_plan", why, plan)
        if self._task.loop.safe_inputs:
            return Step(dict(self._task.loop.safe_inputs), "safe_inputs", why, plan)
        raise ControlLostError(f"At t = {sample.time:g} there is no plan and no safe input: {why}")


def _inputs_at(sample: Sample, time: float, plan: Trajectory) -> dict[str, float]:
    """Empty if the plan does not reach the sample, or breaks the bounds that the sample sets."""
    nodes = np.array(plan.times)
    if len(nodes) < 2:
        return {}
    period = nodes[1] - nodes[0]
    interval = int(np.searchsorted(nodes, time + EARLY * period, side="right")) - 1
    if not 0 <= interval < len(nodes) - 1:
        return {}
    inputs = {}
    for series in plan.series:
        ramps = len(series.values) == len(nodes)
        value = float(np.interp(time + period, nodes, series.values)) if ramps else series.values[interval]
        bounds = sample.bounds.get(series.name, Bounds())
        if (bounds.HasField("min") and value < bounds.min) or (bounds.HasField("max") and value > bounds.max):
            return {}
        inputs[series.name] = value
    return inputs
