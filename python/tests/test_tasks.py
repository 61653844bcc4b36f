"""The expected values are closed forms."""

import math
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
import saltus
from saltus.v1.optimize_pb2 import Iteration

LAG = {
    "parameters": {"gain": 2, "tau": 4},
    "inputs": [{"name": "u"}],
    "states": [{"name": "y", "unit": "m", "initial": 0, "derivative": "(gain*u - y)/tau"}],
}
CART = {
    "inputs": [{"name": "force", "min": -1, "max": 1}],
    "states": [{"name": "x", "initial": 0, "derivative": "v"}, {"name": "v", "initial": 0, "derivative": "force"}],
}
TO_TEN = {"minimize": {"terminal": "t"}, "terminal_constraints": ["x == 10", "v == 0"]}


@pytest.fixture(scope="module")
def step_response() -> saltus.Problem:
    return saltus.problem(LAG, simulate={"end_time": 4, "inputs": {"u": 1}, "sensitivities": ["gain"]})


@pytest.fixture(scope="module")
def least_time() -> saltus.Problem:
    return saltus.problem(CART, optimize={"grid": {"intervals": 2, "free_end_time": {"min": 1, "max": 20}}, **TO_TEN})


def test_a_simulation_gives_arrays_and_frames(client: saltus.Client, step_response: saltus.Problem) -> None:
    result = client.run(step_response).require_usable()

    np.testing.assert_allclose(result["y"], 2 * (1 - np.exp(-result.times / 4)), atol=1e-5)
    assert result.trajectory["y"].iloc[-1] == result.final_state["y"]
    assert result.sensitivities.loc["y", "gain"] == pytest.approx(1 - math.exp(-1), abs=1e-6)


def test_other_values_leave_the_problem_as_it_was(client: saltus.Client, step_response: saltus.Problem) -> None:
    changed = step_response.with_values(
        parameters={"gain": 3}, initial_state={"y": 3}, inputs={"u": pd.Series([1.0, 0.0], index=[0, 2])}
    )

    assert client.run(changed).final_state["y"] == pytest.approx(3 * math.exp(-0.5), abs=1e-5)
    assert client.run(step_response).final_state["y"] == pytest.approx(2 - 2 * math.exp(-1), abs=1e-5)


def test_an_optimisation_streams_its_iterations(
    client: saltus.Client, least_time: saltus.Problem, capsys: pytest.CaptureFixture[str]
) -> None:
    heard: list[Iteration] = []
    result = client.run(least_time, progress=heard.append)
    client.run(least_time, progress=True)

    assert result.objective == pytest.approx(2 * math.sqrt(10), abs=1e-4)
    np.testing.assert_allclose(result.controls["force"], [1, -1, -1], atol=1e-4)
    assert [iteration.number for iteration in heard[:2]] == [0, 1]
    assert "objective=6.32" in capsys.readouterr().err
    assert [panel.get_ylabel() for panel in result.plot().axes] == ["x", "v", "force"]


def test_a_bad_ending_warns_and_can_be_raised(client: saltus.Client) -> None:
    too_short = saltus.problem(CART, optimize={"grid": {"intervals": 2, "end_time": 1}, **TO_TEN})
    with pytest.warns(saltus.SaltusWarning, match="No usable answer"):
        result = client.run(too_short)

    with pytest.raises(saltus.UnusableResultError, match="infeasible"):
        result.require_usable()


def test_a_linearisation_gives_its_matrices(client: saltus.Client) -> None:
    a, b = client.run(saltus.problem(LAG, linearize={"inputs": {"u": 0}})).matrices()

    np.testing.assert_allclose([a, b], [[[-0.25]], [[0.5]]])


def _logs() -> dict[str, pd.DataFrame]:
    """Synthetic: gain 3 and tau 5. The dates pass the end of summer time."""
    t = np.arange(0, 20.0)
    log = pd.DataFrame({"t": t, "u": 1.0, "y": 3 * (1 - np.exp(-t / 5))})
    values = log[["u", "y"]]
    dates = pd.date_range("2025-10-26 00:59:50Z", periods=len(t), freq="s").tz_convert("Europe/Berlin")
    return {
        "column": log,
        "named index": log.set_index("t"),
        "dates": values.set_axis(dates),
        "durations": values.set_axis(pd.to_timedelta(t, unit="s")),
        "booleans, newest first": log.assign(u=True).iloc[::-1],
        "tags": log.melt(id_vars="t", var_name="tag"),
    }


@pytest.mark.parametrize("form", _logs())
def test_a_frame_is_a_log(client: saltus.Client, form: str) -> None:
    estimate = {"unknowns": ["gain", "tau"], "experiments": [{"data": _logs()[form]}]}
    result = client.run(saltus.problem(LAG, estimate=estimate))

    assert result.parameters == pytest.approx({"gain": 3, "tau": 5}, rel=1e-4)
    assert result.model.parameters["gain"] == result.parameters["gain"]
    assert len(result.fits) == 20
    if form == "dates":
        assert list(result.dates(result.fits["t"])) == list(_logs()[form].index)
        assert result.plot().axes[0].get_ylabel() == "y (m)"


@pytest.mark.parametrize("form", ["dates", "durations"])
def test_times_are_converted_to_the_models_unit(client: saltus.Client, form: str) -> None:
    estimate = {"unknowns": ["gain", "tau"], "experiments": [{"data": _logs()[form]}]}
    result = client.run(saltus.problem({**LAG, "time_unit": "min"}, estimate=estimate))

    assert result.parameters == pytest.approx({"gain": 3, "tau": 5 / 60}, rel=1e-4)
    if form == "dates":
        assert list(result.dates(result.fits["t"])) == list(_logs()[form].index)


def test_dated_series_share_a_clock(client: saltus.Client) -> None:
    model = {"inputs": ["a", "b"], "states": [{"name": "x", "initial": 0, "derivative": "a*b"}]}
    a = pd.Series([1, 2, 2], index=pd.date_range("2025-01-01 12:00", periods=3, freq="10s"))
    b = pd.Series([3, 3], index=pd.date_range("2025-01-01 12:00:05", periods=2, freq="10s"))
    with pytest.warns(saltus.SaltusWarning, match="12:00:05"):
        result = client.run(saltus.problem(model, simulate={"end_time": 10, "inputs": {"a": a, "b": b}}))

    assert result.final_state["x"] == pytest.approx(5 * 3 + 5 * 6)


def test_files_are_read_from_the_working_folder(
    client: saltus.Client, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(tmp_path)
    Path("größe.csv").write_text("t;u\n0;0,5\n")
    Path("model.yaml").write_text("inputs: [u]\nstates: [{name: x, initial: 0, derivative: u}]")
    Path("-run.yaml").write_text("model: model.yaml\nsimulate: {end_time: 4, inputs: {u: {data: größe.csv}}}")
    written = saltus.problem("model.yaml", simulate={"end_time": 4, "inputs": {"u": {"data": "größe.csv"}}})

    for problem in (saltus.load("-run.yaml"), written):
        assert client.run(problem).final_state["x"] == pytest.approx(2)


def test_every_fault_of_a_file_has_its_line(tmp_path: Path) -> None:
    file = tmp_path / "bad.yaml"
    file.write_text("model:\n  stats: []\nsimulate:\n  end_time: soon\n")
    with pytest.raises(saltus.InvalidProblemError) as raised:
        saltus.load(file)

    assert [fault.place for fault in raised.value.faults] == [f"{file}:2", f"{file}:4"]
    assert pickle.loads(pickle.dumps(raised.value)).faults == raised.value.faults


@pytest.mark.parametrize(
    ("simulate", "places"),
    [
        ({"end_time": "soon"}, ["simulate.end_time"]),
        ({"inputs": {"u": "typo"}}, ["simulate.end_time", "simulate.inputs.u"]),
    ],
)
def test_every_fault_has_its_field(client: saltus.Client, simulate: dict[str, Any], places: list[str]) -> None:
    with pytest.raises(saltus.InvalidProblemError) as raised:
        client.run(saltus.problem(LAG, simulate=simulate))

    assert sorted(fault.place.removesuffix(".value") for fault in raised.value.faults) == places


def test_a_limit_is_named(client: saltus.Client) -> None:
    model = {"states": [{"name": f"x{i}", "initial": 0, "derivative": 1} for i in range(51)]}
    with pytest.raises(saltus.LimitExceededError, match="max-states"):
        client.validate(saltus.problem(model))
