"""Loops on x' = u. With a sample time of 1, the best input is goal - x, within its bounds."""

from collections.abc import Iterator

import pandas as pd
import pytest
import saltus

MODEL = {"inputs": [{"name": "u", "min": -1, "max": 1}], "states": [{"name": "x", "initial": 0, "derivative": "u"}]}
TOKEN = "a-token-for-these-tests"


@pytest.fixture(scope="module")
def loop() -> saltus.Problem:
    observer = {"measurement_noise": {"x": 1}, "initial_uncertainty": {"x": 1}}
    task = {
        "grid": {"intervals": 4, "end_time": 4},
        "constants": {"goal": 2.5},
        "minimize": {"sum": "(x - goal)^2", "terminal": "(x - goal)^2"},
        "loop": {"safe_inputs": {"u": -0.25}, "observer": observer},
    }
    return saltus.problem(MODEL, control=task)


@pytest.fixture
def servers() -> Iterator[list[saltus.LocalServer]]:
    with saltus.LocalServer(token=TOKEN) as first, saltus.LocalServer(token=TOKEN) as second:
        yield [first, second]


def test_a_sample_sets_parameters_and_bounds(client: saltus.Client, loop: saltus.Problem) -> None:
    controller = saltus.Controller(client, loop)

    assert controller.step(0, {"x": 0}, parameters={"goal": -0.5})["u"] == pytest.approx(-0.5, abs=1e-4)
    assert controller.step(1, {"x": 0}, bounds={"u": (None, 0.3)})["u"] == pytest.approx(0.3, abs=1e-4)


def test_the_controller_remembers_its_moves(client: saltus.Client) -> None:
    model = {"inputs": [{"name": "u", "values": [0, 1]}], "states": MODEL["states"]}
    task = {
        "grid": {"intervals": 4, "end_time": 4},
        "signals": {"wanted": 1},
        "controls": {"u": {"previous": 0, "min_dwell": 3}},
        "minimize": {"integral": "(u - wanted)^2"},
    }
    controller = saltus.Controller(client, saltus.problem(model, control=task))

    applied = [controller.step(t, {"x": 0}, previews={"wanted": float(t == 0)})["u"] for t in range(4)]

    assert applied == [1, 1, 1, 0]


@pytest.mark.parametrize("missed", [(), (1, 2)])
def test_the_controller_remembers_what_is_on_its_way(client: saltus.Client, missed: tuple[int, ...]) -> None:
    """Three inputs of 1, 1 and 0.5 reach the goal, but only three samples later. More would overshoot."""
    model = {"inputs": MODEL["inputs"], "states": [{"name": "x", "initial": 0, "derivative": "delay(u, 3)"}]}
    task = {
        "grid": {"intervals": 8, "end_time": 8},
        "controls": {"u": {"previous": 0}},
        "minimize": {"sum": "(x - 2.5)^2 + 1e-6*u^2", "terminal": "(x - 2.5)^2"},
    }
    controller = saltus.Controller(client, saltus.problem(model, control=task))
    applied: list[float] = []
    for t in range(6):
        state = {"typo": 0.0} if t in missed else {"x": sum(applied[: max(0, t - 3)])}
        applied.append(controller.step(t, state)["u"])

    assert applied == pytest.approx([1, 1, 0.5, 0, 0, 0], abs=1e-3)


def test_a_robust_step_has_its_scenarios_and_an_infeasible_one_its_status(client: saltus.Client) -> None:
    state = {"name": "x", "initial": 0, "derivative": "u + d", "max": 1}
    model = {"parameters": {"d": 0}, "inputs": MODEL["inputs"], "states": [state]}
    task = {
        "grid": {"intervals": 1, "end_time": 1},
        "maximize": {"terminal": "x"},
        "uncertain": [{"name": "d", "offsets": [0, 0.5]}],
    }
    controller = saltus.Controller(client, saltus.problem(model, control=task))

    step = controller.step(0, {"x": 0})
    assert step.plan is not None
    assert {name: each.objective for name, each in step.plan.scenarios} == pytest.approx({"d + 0": 0.5, "d + 0.5": 1})

    flooded = controller.step(1, {"x": 0.5}, parameters={"d": 2})
    assert flooded.status == "least_violation"
    assert flooded["u"] == pytest.approx(-1)


def test_an_observer_takes_lists_and_leaves_out_outliers(client: saltus.Client) -> None:
    model = {"inputs": ["u", "w"], "states": [{"name": "x", "initial": 0, "derivative": "u + w"}]}
    task = {
        "grid": {"intervals": 2, "end_time": 2},
        "inputs": {"w": [1, 3]},
        "minimize": {"sum": "u^2"},
        "loop": {"observer": {"measurement_noise": {"x": 1}, "initial_uncertainty": {"x": 1}, "outlier_threshold": 4}},
    }
    observer = saltus.Observer(client, saltus.problem(model, control=task))
    observer.update(0, {})
    estimate = observer.update(2, {"x": 50}, {"u": 0})

    assert estimate.outliers == ["x"]
    assert estimate.state["x"] == pytest.approx(4)


def test_a_loop_outlives_its_replicas(servers: list[saltus.LocalServer], loop: saltus.Problem) -> None:
    with saltus.Client(*(server.address for server in servers), token=TOKEN) as client:
        controller = saltus.Controller(client, loop)
        home = controller._line._replica
        assert home is not None
        servers.sort(key=lambda server: server.address != home.address)
        steps = [controller.step(0, {"x": 0})]
        servers[0].close()
        steps.append(controller.step(1, {"x": 1}))
        servers[1].close()
        steps += [controller.step(2, {"x": 2}), controller.step(5, {"x": 2.5})]

    assert [step.source for step in steps] == ["solved", "solved", "last_plan", "safe_inputs"]
    assert [step["u"] for step in steps] == pytest.approx([1, 1, 0.5, -0.25], abs=1e-4)
    assert "Cannot reach" in steps[2].detail


def test_an_observer_catches_up_on_a_new_server(loop: saltus.Problem) -> None:
    """With equal variances and no drift, the estimate is the mean of the prior and the readings."""
    with saltus.LocalServer(token=TOKEN) as first, saltus.Client(first.address, token=TOKEN) as client:
        observer = saltus.Observer(client, loop)
        assert observer.update(0, {"x": 4}).state["x"] == pytest.approx(2)
        assert not observer.update(0.5, {"typo": 1}, {"u": 0}).usable
        first.close()
        missed = observer.update(1, {"x": 5}, {"u": 0})
        assert (missed.usable, missed.time) == (False, 0)

        with saltus.LocalServer(f"--port={first.address.rpartition(':')[2]}", token=TOKEN):
            estimates = (observer.update(t, {}, {"u": 0}) for t in range(2, 30))
            estimate = next(each for each in estimates if each.usable)

    assert estimate.state["x"] == pytest.approx(3)
    assert estimate.covariance[0, 0] == pytest.approx(1 / 3)


@pytest.mark.filterwarnings("ignore:The files begin")
def test_an_observer_keeps_the_controllers_clock(client: saltus.Client) -> None:
    model = {"inputs": ["u", "w"], "states": [{"name": "x", "initial": 0, "derivative": "u + w"}]}
    dates = pd.date_range("2025-01-01", periods=3, freq="10s")
    task = {
        "grid": {"intervals": 2, "end_time": 2},
        "inputs": {"w": pd.Series([1, 2, 2], index=dates)},
        "signals": {"goal": pd.Series([0, 0], index=dates[1:])},
        "minimize": {"integral": "(u - goal)^2"},
        "loop": {"observer": {"measurement_noise": {"x": 1}, "initial_uncertainty": {"x": 1}}},
    }
    observer = saltus.Observer(client, saltus.problem(model, control=task))
    observer.update(0, {})

    assert observer.update(3, {}, {"u": 0}).state["x"] == pytest.approx(2 * 3)


def test_without_a_plan_or_safe_inputs_control_is_lost(client: saltus.Client, loop: saltus.Problem) -> None:
    bare = loop.with_values()
    bare.task.loop.ClearField("safe_inputs")

    with pytest.raises(saltus.ControlLostError, match="typo"):
        saltus.Controller(client, bare).step(0, {"typo": 0})
