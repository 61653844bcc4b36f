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
    """What to apply until the next sample. If `source` is not `solved`, `detail` says why."""

    inputs: dict[str, float]
    source: Literal["solved", "last_plan", "safe_inputs"]
    detail: str
    plan: Result | None

    def __getitem__(self, name: str) -> float:
        return self.inputs[name]


class Controller:
    """Carries a loop's warm start and previous inputs, so that any replica can answer its next sample.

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
        start = self._task.start_time if self._task.HasField("start_time") else self._task.resume_from.time
        controls = self._task.controls.items()
        self._previous = {name: each.previous for name, each in controls if each.HasField("previous")}
        self._moved_at = {name: start - each.held_for for name, each in controls if each.HasField("held_for")}
        self._dwelling = {name for name, each in controls if each.HasField("min_dwell") or each.dwells}
        _errors.warn(self._line.open().result.warnings, stacklevel=2)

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
        known = {name: u for name, u in (previous or {}).items() if name in self._previous and math.isfinite(u)}
        self._move(known, time)
        sample = Sample(
            time=time,
            state=state,
            mode=mode,
            parameters=parameters,
            signals={name: to_signal(signal) for name, signal in (previews or {}).items()},
            bounds={name: Bounds(min=low, max=high) for name, (low, high) in (bounds or {}).items()},
            previous={**self._previous, **(previous or {})},
            held_for={name: max(0, time - at) for name, at in self._moved_at.items() if name in self._dwelling},
        )
        step = self._solve(sample)
        self._move(step.inputs, time)
        return step

    def _solve(self, sample: Sample) -> Step:
        try:
            answer: StepResponse = self._line.call(lambda seconds: self._request(sample, seconds), self._timeout)
        except SaltusError as failure:
            return self._fall_back(sample, str(failure), None)
        self._warm_start = answer.warm_start or self._warm_start
        plan = Result(answer.result, self._model)
        if not plan.usable:
            return self._fall_back(sample, plan.detail, plan)
        self._plan = answer.result.controls
        return Step(dict(answer.inputs), "solved", plan.detail, plan)

    def _request(self, sample: Sample, seconds: float | None) -> StepRequest:
        request = StepRequest(sample=sample, warm_start=self._warm_start)
        if seconds is not None:
            request.time_limit = min(SERVER_SHARE * seconds, self._task.solver.time_limit or math.inf)
        return request

    def _fall_back(self, sample: Sample, why: str, plan: Result | None) -> Step:
        LOG.warning("The sample at t = %g has no usable answer: %s", sample.time, why)
        if planned := _inputs_at(sample, self._plan):
            return Step(planned, "last_plan", why, plan)
        if self._task.loop.safe_inputs:
            return Step(dict(self._task.loop.safe_inputs), "safe_inputs", why, plan)
        raise ControlLostError(f"At t = {sample.time:g} there is no plan and no safe input: {why}")

    def _move(self, inputs: Mapping[str, float], time: float) -> None:
        for name, value in inputs.items():
            if self._previous.get(name) != value and math.isfinite(time):
                self._moved_at[name] = time
            self._previous[name] = value


def _inputs_at(sample: Sample, plan: Trajectory) -> dict[str, float]:
    """Empty if the plan does not reach the sample, or breaks the bounds that the sample sets."""
    nodes = np.array(plan.times)
    if len(nodes) < 2:
        return {}
    period = nodes[1] - nodes[0]
    interval = int(np.searchsorted(nodes, sample.time + EARLY * period, side="right")) - 1
    if not 0 <= interval < len(nodes) - 1:
        return {}
    inputs = {}
    for series in plan.series:
        ramps = len(series.values) == len(nodes)
        value = float(np.interp(sample.time + period, nodes, series.values)) if ramps else series.values[interval]
        bounds = sample.bounds.get(series.name, Bounds())
        if (bounds.HasField("min") and value < bounds.min) or (bounds.HasField("max") and value > bounds.max):
            return {}
        inputs[series.name] = value
    return inputs
