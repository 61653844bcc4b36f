"""Closes a robust loop with do-mpc, on the problem that Saltus reads."""

import warnings
from functools import partial
from typing import Any

import casadi as ca
import numpy as np
from problem import Plant, bounds
from timing import Timing, timed

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # It warns of the optional parts that are not installed.
    import do_mpc


def controller(plant: Plant, task: Any, scales: dict[str, float]) -> Any:
    """With its default collocation, and the scales that its own examples give."""
    model = do_mpc.model.Model("continuous")
    x = ca.vertcat(*(model.set_variable("_x", state["name"]) for state in plant.states))
    u = ca.vertcat(*(model.set_variable("_u", entry["name"]) for entry in plant.inputs))
    p = ca.vertcat(*(model.set_variable("_p", name) for name in plant.parameters))

    def own(expression: Any) -> Any:
        return ca.Function("own", [plant.x, plant.u, plant.p], [expression])(x, u, p)

    for state, rate in zip(plant.states, ca.vertsplit(own(plant.rates)), strict=True):
        model.set_rhs(state["name"], rate)
    model.setup()
    x, u, p = model.x.cat, model.u.cat, model.p.cat

    mpc = do_mpc.controller.MPC(model)
    mpc.settings.n_horizon = task["grid"]["intervals"]
    mpc.settings.t_step = period(task)
    mpc.settings.n_robust = 1
    mpc.settings.supress_ipopt_output()
    sign, objective = (1, task["minimize"]) if "minimize" in task else (-1, task["maximize"])
    mpc.set_objective(
        lterm=sign * own(plant.read(objective["sum"])), mterm=sign * own(plant.read(objective["terminal"]))
    )
    # It weighs the moves of the scaled inputs.
    mpc.set_rterm(**{n: float(o["move_weight"]) * scales.get(n, 1) ** 2 for n, o in task["controls"].items()})
    for kind, entries in (("_x", plant.states), ("_u", plant.inputs)):
        for entry, low, high in zip(entries, *bounds(entries), strict=True):
            mpc.bounds["lower", kind, entry["name"]] = low
            mpc.bounds["upper", kind, entry["name"]] = high
            mpc.scaling[kind, entry["name"]] = scales.get(entry["name"], 1)
    for number, soft in enumerate(task.get("path_constraints", [])):
        left, right = soft["expression"].split("<=")
        limit = {"ub": float(right), "soft_constraint": True, "penalty_term_cons": soft["weight"]}
        mpc.set_nl_cons(f"limit{number}", own(plant.read(left)), **limit)
    mpc.set_uncertainty_values(**{one["name"]: np.array(one["values"], float) for one in task["uncertain"]})
    mpc.setup()
    mpc.x0 = np.array(plant.x0)
    mpc.u0 = np.array([task["controls"][entry["name"]]["previous"] for entry in plant.inputs], float)
    mpc.set_initial_guess()
    return mpc


def period(task: Any) -> float:
    return float(task["grid"]["end_time"] / task["grid"]["intervals"])


class TruePlant:
    """The model with the true parameters, by CVODES. It judges both tools' inputs alike."""

    POINTS_A_SAMPLE = 20

    def __init__(self, problem: Any) -> None:
        self.task = problem["control"]
        self.plant = Plant(problem["model"], self.task, free_parameters=True)
        true = self.plant.parameters | self.task["loop"]["plant"].get("parameters", {})
        self.parameters = list(true.values())
        equations = {"x": self.plant.x, "p": ca.vertcat(self.plant.u, self.plant.p), "ode": self.plant.rates}
        times = np.linspace(0, period(self.task), self.POINTS_A_SAMPLE + 1)[1:]
        self.flow = ca.integrator("flow", "cvodes", equations, 0, times, {"reltol": 1e-11, "abstol": 1e-11})

    def advance(self, x: Any, u: Any) -> Any:
        """The states at some points of the next sample, in columns."""
        return np.array(self.flow(x0=x, p=[*u, *self.parameters])["xf"])

    def judge(self, inputs: Any) -> dict[str, float]:
        """The cost with that of the moves, as a minimisation, and the greatest violation of a state's bound."""
        plant, task = self.plant, self.task
        sign, objective = (1, task["minimize"]) if "minimize" in task else (-1, task["maximize"])
        running = ca.Function("running", [plant.x, plant.u], [sign * plant.read(objective["sum"])])
        options = [task["controls"][entry["name"]] for entry in plant.inputs]
        weights = np.array([float(own["move_weight"]) for own in options])
        low, high = (np.array(side)[:, None] for side in bounds(plant.states))
        x, before = np.array(plant.x0), np.array([own["previous"] for own in options], float)
        cost = violation = 0.0
        for u in np.array(inputs):
            cost += float(running(x, u)) + float(weights @ (u - before) ** 2)
            points = self.advance(x, u)
            violation = max(violation, float(np.max(low - points)), float(np.max(points - high)))
            x, before = points[:, -1], u
        return {"cost": cost, "violation": violation}


def closed_loop(problem: Any, scales: dict[str, float]) -> Timing:
    truth = TruePlant(problem)
    setup, mpc = timed(lambda: controller(truth.plant, truth.task, scales))
    x, seconds, inputs = np.array(truth.plant.x0), [], []
    for _ in range(round(truth.task["run_for"] / period(truth.task))):
        elapsed, u = timed(partial(mpc.make_step, x))
        seconds.append(elapsed)
        inputs.append(u.ravel())
        x = truth.advance(x, u.ravel())[:, -1]
    return Timing("do-mpc", seconds, setup, truth.judge(inputs))
