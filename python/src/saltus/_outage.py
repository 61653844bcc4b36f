"""What a loop has done that its warm start does not know."""

import math
import re
from collections.abc import Mapping

from saltus.v1.control_pb2 import Sample, StepResponse
from saltus.v1.optimize_pb2 import ControlOptions, OptimalControl
from saltus.v1.scenario_pb2 import Past, Signal


class Outage:
    """The moves since the last answer that had a warm start. The server knows of all those before."""

    def __init__(self, task: OptimalControl) -> None:
        self._task = task
        self._standing: dict[str, float] = {}
        self._moved_at: dict[str, float] = {}
        self._past: dict[str, Past] = {}
        self._lasts = False

    def end(self, answer: StepResponse) -> None:
        """Takes an answer whose warm start knows what is applied."""
        self._standing = dict(answer.inputs or answer.fallback_inputs)
        self._moved_at = {}
        self._past = dict(answer.past)
        self._lasts = False

    def note(self, sample: Sample, inputs: Mapping[str, float]) -> None:
        """Takes the inputs of a sample that left no warm start."""
        self._lasts = True
        if not math.isfinite(sample.time):
            self._standing.update(inputs)
            return
        # A sample's word counts only for an input that is known, so that a slip does not linger.
        known = {name: u for name, u in sample.previous.items() if name in self._standing and math.isfinite(u)}
        self._move(known, sample.time)
        time = sample.time + self._task.loop.latency
        for name in self._past.keys() & self._standing.keys():
            self._extend(name, time)
        self._move(inputs, time)

    def complete(self, sample: Sample) -> None:
        """Adds what has happened during it to a sample."""
        if not self._lasts:
            return
        for name, value in self._standing.items():
            moved_at = self._moved_at.get(name) if sample.previous.setdefault(name, value) == value else sample.time
            options = self._options(name)
            if moved_at is not None and (options.HasField("min_dwell") or options.dwells):
                sample.held_for[name] = max(0, sample.time - moved_at)
        for name, past in self._past.items():
            sample.past[name].CopyFrom(past)

    def _move(self, inputs: Mapping[str, float], time: float) -> None:
        self._moved_at.update({name: time for name, value in inputs.items() if self._standing.get(name) != value})
        self._standing.update(inputs)

    def _extend(self, name: str, time: float) -> None:
        """Does to the past of an input what a server would have done."""
        past, value = self._past[name], self._standing[name]
        since = past.times[-1]
        if time > since:
            first = past.values[-1] if self._options(name).interpolation == Signal.INTERPOLATION_LINEAR else value
            slope = (value - first) / (time - since)
            self._past[name] = Past(
                times=[*past.times, since, time],
                values=[*past.values, first, value],
                slopes=[*past.slopes, slope, slope],
            )

    def _options(self, name: str) -> ControlOptions:
        """Those of an input, or else of its array."""
        for key in (name, re.sub(r"\[[^]]*]", "", name)):
            if key in self._task.controls:
                return self._task.controls[key]
        return ControlOptions()
