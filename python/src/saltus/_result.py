"""A result as arrays and frames."""

from typing import TYPE_CHECKING, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from saltus._errors import UnusableResultError
from saltus.v1 import result_pb2
from saltus.v1.model_pb2 import Model
from saltus.v1.piecewise_affine_pb2 import Matrix
from saltus.v1.scenario_pb2 import Trajectory
from saltus.v1.simulate_pb2 import Occurrence

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SECONDS = {"min": 60, "h": 3600, "d": 86400}


class Result:
    """The outcome of a task. `message` is the `saltus.v1.Result`, which has every detail."""

    def __init__(self, message: result_pb2.Result, model: Model) -> None:
        self.message = message
        self._model = model

    @property
    def usable(self) -> bool:
        """Whether this is an answer. If not, it holds the best point so far, and `detail` says why."""
        return self.message.termination.usable

    @property
    def reason(self) -> str:
        """How the run ended, such as `converged` or `infeasible`."""
        known = result_pb2.Termination.Reason
        number = self.message.termination.reason
        return known.Name(number).removeprefix("REASON_").lower() if number in known.values() else str(number)

    @property
    def detail(self) -> str:
        return self.message.termination.detail

    @property
    def warnings(self) -> list[str]:
        return list(self.message.warnings)

    def require_usable(self) -> Self:
        if not self.usable:
            raise UnusableResultError(f"{self.reason}: {self.detail}")
        return self

    @property
    def objective(self) -> float:
        """NaN if the task has none."""
        return self.message.objective if self.message.HasField("objective") else float("nan")

    @property
    def parameters(self) -> dict[str, float]:
        """The unknowns that were found."""
        return dict(sorted(self.message.parameters.items()))

    @property
    def standard_errors(self) -> dict[str, float]:
        return dict(sorted(self.message.standard_errors.items()))

    @property
    def final_state(self) -> dict[str, float]:
        return dict(sorted(self.message.final_state.states.items()))

    @property
    def times(self) -> NDArray[np.float64]:
        """Those of the trajectory. A time appears twice where values jump."""
        return np.array(self.message.trajectory.times)

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        """A state, algebraic variable or definition at each of `times`."""
        for series in self.message.trajectory.series:
            if series.name == name:
                return np.array(series.values)
        raise KeyError(f"no series {name!r}; there are {[series.name for series in self.message.trajectory.series]}")

    @property
    def trajectory(self) -> pd.DataFrame:
        """A column for each state, algebraic variable and definition, by `t`."""
        return _frame(self.message.trajectory)

    @property
    def controls(self) -> pd.DataFrame:
        """The decided inputs at the grid's nodes. A held input repeats its last value at the last node."""
        return _frame(self.message.controls)

    @property
    def scenarios(self) -> list[tuple[str, "Result"]]:
        """For a task with `uncertain`: each scenario's name, with its objective, trajectory, controls and events."""
        found = []
        for each in self.message.scenarios:
            own = result_pb2.Result(
                termination=self.message.termination,
                objective=each.objective if each.HasField("objective") else None,
                trajectory=each.trajectory,
                controls=each.controls,
                events=each.events,
                start_date=self.message.start_date,
            )
            found.append((each.name, Result(own, self._model)))
        return found

    @property
    def events(self) -> pd.DataFrame:
        """The switches and events, in order."""
        rows = [
            (each.time, Occurrence.Kind.Name(each.kind).removeprefix("KIND_").lower(), each.what)
            for each in self.message.events
        ]
        return pd.DataFrame(rows, columns=["t", "kind", "what"])

    @property
    def sensitivities(self) -> pd.DataFrame:
        """The derivatives at the end time: of each row's name, by each column's."""
        rows = [(each.of, each.to, each.value) for each in self.message.sensitivities]
        return pd.DataFrame(rows, columns=["of", "to", "value"]).pivot(index="of", columns="to", values="value")

    @property
    def fits(self) -> pd.DataFrame:
        """A fit's measurements beside the model's values, one a row. Long series are thinned to `max_points`."""
        rows = [
            (fit.name, series.name, *point)
            for fit in self.message.fits
            for series in fit.series
            for point in zip(series.times, series.measured, series.fitted, series.residuals, strict=True)
        ]
        return pd.DataFrame(rows, columns=["experiment", "name", "t", "measured", "fitted", "residual"])

    @property
    def model(self) -> Model:
        """The model that a fit, a linearisation or an approximation produced, for `problem(model, ...)`."""
        message = self.message
        for model in (message.estimation.fitted_model, message.linearization.model, message.approximation.model):
            if model.ByteSize() > 0:
                return model
        raise UnusableResultError(f"The result has no model. {self.detail}")

    def matrices(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """A and B of a linearisation, in discrete time if it has a sample period."""
        if not self.message.HasField("linearization"):
            raise UnusableResultError(f"The result has no linearisation. {self.detail}")
        report = self.message.linearization
        dynamics = report.discrete if report.HasField("discrete") else report.continuous
        return to_array(dynamics.a), to_array(dynamics.b)

    def dates(self, times: "NDArray[np.float64] | pd.Index[float] | pd.Series[float]") -> pd.DatetimeIndex:
        """The dates at these values of `t`, where the task's data had dates."""
        if "T" not in self.message.start_date:
            raise ValueError("The task has no dates, or its experiments have a clock each.")
        seconds = np.asarray(times) * _SECONDS.get(self._model.time_unit, 1)
        return pd.Timestamp(self.message.start_date) + pd.to_timedelta(seconds, unit="s").round("us")

    def plot(self, *names: str) -> "Figure":
        """Draws these series, or the states and controls, or a fit beside its data. It needs matplotlib."""
        from saltus import _plot

        return _plot.draw(self, names, [state.name for state in self._model.states])

    def __repr__(self) -> str:
        return f"<Result {self.reason}: {self.detail}>"


def to_array(matrix: Matrix) -> NDArray[np.float64]:
    return np.array([list(row.values) for row in matrix.rows], dtype=float)


def _frame(trajectory: Trajectory) -> pd.DataFrame:
    count = len(trajectory.times)
    columns = {
        series.name: np.pad(np.array(series.values), (0, count - len(series.values)), mode="edge")
        for series in trajectory.series
    }
    return pd.DataFrame(columns, index=pd.Index(list(trajectory.times), name="t", dtype=float))
