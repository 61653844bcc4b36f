"""A model and its task."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from saltus import _convert
from saltus._errors import Fault, InvalidProblemError
from saltus._signals import SignalLike, to_signal
from saltus.v1 import problem_pb2


class Problem:
    """What a problem file holds. `message` is the `saltus.v1.Problem` itself."""

    def __init__(self, message: problem_pb2.Problem) -> None:
        self.message = message

    @property
    def kind(self) -> str | None:
        """The name of the task, such as `simulate`, or None for a model alone."""
        name: str | None = self.message.WhichOneof("task")
        return name

    @property
    def task(self) -> Any:
        """The task's message."""
        if self.kind is None:
            raise InvalidProblemError([Fault("", "the problem has a model but no task")])
        return getattr(self.message, self.kind)

    def with_values(
        self,
        *,
        parameters: Mapping[str, float] | None = None,
        initial_state: Mapping[str, float] | None = None,
        inputs: Mapping[str, SignalLike] | None = None,
    ) -> "Problem":
        """A copy with other numbers. It reads nothing, so it is quick enough for sweeps and loops.

        As in a file, `parameters` are the model's parameters or the task's constants, and `inputs` are the
        model's inputs or the task's signals.
        """
        changed = Problem(problem_pb2.Problem())
        changed.message.CopyFrom(self.message)
        task = changed.task
        for name, value in (parameters or {}).items():
            (task.constants if name in task.constants else task.parameters)[name] = value
        task.initial_state.update(initial_state or {})
        for name, signal in (inputs or {}).items():
            (task.signals if name in task.signals else task.inputs)[name].CopyFrom(to_signal(signal))
        return changed

    def __repr__(self) -> str:
        return f"<Problem: {self.kind or 'the model'} {self.message.model.name}".strip() + ">"


def load(path: str | os.PathLike[str]) -> Problem:
    """Reads a problem file, with the model and the data files that it names."""
    return Problem(_convert.read_file(Path(path)))


def problem(model: Any, **task: Any) -> Problem:
    """Makes a problem of the fields that a file would have, such as `problem(model, simulate={"end_time": 5})`.

    The model is a dict, a file's name, or a message such as `result.model`. A DataFrame can stand for a data
    file, a Series for a signal, and an array for a list.
    """
    return Problem(_convert.read_fields({"model": model, **task}))
