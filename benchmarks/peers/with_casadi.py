"""CasADi with IPOPT, fatrop, Bonmin and CVODES, on expanded graphs."""

import math
from functools import partial
from typing import Any

import casadi as ca
import numpy as np
from problem import Plant, bounds
from timing import Timing, repeat, timed

# Above this many states the stages stay calls of one expanded function, since expanding all takes minutes.
MOST_STATES_TO_EXPAND = 10
TOLERANCE = 1e-6
QUIET_IPOPT = {"print_level": 0, "sb": "yes", "tol": TOLERANCE}


class Shooting:
    """Multiple shooting on the RK4 map with a summed cost. Its parameters are the time and the state."""

    def __init__(self, model: Any, task: Any, peer: str, warm: bool = False) -> None:
        self.plant = plant = Plant(model, task)
        count = task["grid"]["intervals"]
        self.period = task["grid"]["end_time"] / count
        self.step = plant.rk4(self.period, task["integrator"]["steps"])
        cost = ca.Function("cost", [plant.t, plant.x, plant.u], [plant.read(task["minimize"]["sum"])])
        self.states, self.inputs = len(plant.states), len(plant.inputs)
        symbol = (ca.SX if self.states <= MOST_STATES_TO_EXPAND else ca.MX).sym
        now = symbol("now", 1 + self.states)
        x = [symbol(f"x{k}", self.states) for k in range(count + 1)]
        u = [symbol(f"u{k}", self.inputs) for k in range(count)]
        gaps = [x[k + 1] - self.step(x[k], u[k]) for k in range(count)]
        gaps.insert(1, x[0] - now[1:])
        program = {
            "x": ca.vertcat(*(ca.vertcat(x[k], u[k]) for k in range(count)), x[count]),
            "p": now,
            "f": sum(cost(now[0] + k * self.period, x[k], u[k]) for k in range(count)),
            "g": ca.vertcat(*gaps),
        }
        options: dict[str, Any] = {"print_time": False, "ipopt": QUIET_IPOPT}
        if peer == "fatrop":
            options = {"print_time": False, "fatrop": {"print_level": 0, "tol": TOLERANCE}}
            options |= {"structure_detection": "auto", "equality": [True] * program["g"].numel()}
        if warm:
            options[peer] = options[peer] | {"mu_init": 1e-4}
        if warm and peer == "ipopt":
            options[peer] |= {"warm_start_init_point": "yes", "warm_start_bound_push": 1e-8}
            options[peer] |= {"warm_start_mult_bound_push": 1e-8}
        self.solver = ca.nlpsol("solver", peer, program, options)
        (x_low, x_high), (u_low, u_high) = bounds(plant.states), bounds(plant.inputs)
        self.limits = {"lbx": ca.DM((x_low + u_low) * count + x_low), "ubx": ca.DM((x_high + u_high) * count + x_high)}
        self.guess = ca.DM((plant.x0 + [(a + b) / 2 for a, b in zip(u_low, u_high, strict=True)]) * count + plant.x0)

    def solve(self, time: float, state: Any, **start: Any) -> Any:
        solution = self.solver(p=ca.vertcat(time, state), lbg=0, ubg=0, **self.limits, **start)
        if not self.solver.stats()["success"]:
            raise RuntimeError("it did not converge")
        return solution


def open_loop(problem: Any, peer: str) -> Timing:
    setup, shooting = timed(lambda: Shooting(problem["model"], problem["optimize"], peer))
    seconds, solution = repeat(lambda: shooting.solve(0, ca.DM(shooting.plant.x0), x0=shooting.guess))
    return Timing(label(peer), seconds, setup, {"objective": float(solution["f"])})


def closed_loop(problem: Any, peer: str) -> Timing:
    """Each sample starts from the last solution, shifted. Only the solver's call is timed."""
    setup, shooting = timed(lambda: Shooting(problem["model"], problem["control"], peer, warm=True))
    stage = shooting.states + shooting.inputs
    state, start, seconds = ca.DM(shooting.plant.x0), {"x0": shooting.guess}, []
    for k in range(round(problem["control"]["run_for"] / shooting.period)):
        elapsed, solution = timed(lambda k=k, x=state, s=start: shooting.solve(k * shooting.period, x, **s))  # type: ignore[misc]
        seconds.append(elapsed)
        state = shooting.step(state, solution["x"][shooting.states : stage])
        start = {"lam_g0": solution["lam_g"]}
        for name, key in (("x0", "x"), ("lam_x0", "lam_x")):
            start[name] = ca.vertcat(solution[key][stage:], solution[key][-stage:])
    return Timing(label(peer), seconds, setup, {"final " + shooting.plant.states[0]["name"]: float(state[0])})


def label(peer: str) -> str:
    return peer.upper() if peer == "ipopt" else peer


def least_time(problem: Any, elements: int = 40) -> Timing:
    """Radau collocation on free intervals. So many elements bring the least time within 1e-6 of its value."""
    task = problem["optimize"]

    def build() -> Any:
        plant = Plant(problem["model"], task)
        rates = ca.Function("rates", [plant.x, plant.u], [plant.rates])
        excess = [plant.read(text.replace("<=", "-")) for text in task["path_constraints"]]
        misses = [plant.read(text.replace("==", "-")) for text in task["terminal_constraints"]]
        path, target = (ca.Function("rows", [plant.x], [ca.vertcat(*rows)]) for rows in (excess, misses))
        points = ca.collocation_points(3, "radau")
        slopes, _, _ = ca.collocation_coeff(points)
        opti, x, guess, total = ca.Opti(), ca.DM(plant.x0), ca.DM(plant.x0), 0
        limits = task["grid"]["interval_length"]
        for length0, u0 in zip(np.diff(task["grid"]["times"]), task["guess"]["u"]["values"], strict=True):
            length, u = opti.variable(), opti.variable()
            opti.subject_to([opti.bounded(limits["min"], length, limits["max"]), opti.bounded(0, u, 1)])
            opti.set_initial(ca.vertcat(length, u), [length0, u0])
            total += length
            step = plant.rk4(length0 / elements, 20)
            for _ in range(elements):
                inner, guess = opti.variable(len(plant.x0), 3), step(guess, u0)
                opti.set_initial(inner, ca.repmat(guess, 1, 3))
                opti.subject_to(ca.horzcat(x, inner) @ slopes == length / elements * rates(inner, u))
                opti.subject_to(ca.vec(path(inner)) <= 0)
                x = inner[:, -1]
        opti.subject_to(target(x) == 0)
        opti.minimize(total)
        options = {"expand": True, "print_time": False, "detect_simple_bounds": True, "error_on_fail": True}
        opti.solver("ipopt", options, QUIET_IPOPT | {"mu_init": 1e-3})
        return opti.to_function("least_time", [], [total])

    setup, solve = timed(build)
    seconds, solution = repeat(solve)
    return Timing("IPOPT", seconds, setup, {"objective": float(solution["o0"])})


def mixed_integer(model: Any, task: Any, states: list[list[float]]) -> tuple[Timing, list[float]]:
    """Bonmin's branch and bound from each state, and its costs. Each abs in the cost becomes a slack variable."""
    count = task["grid"]["intervals"]

    def build() -> Any:
        plant = Plant(model, task)
        step = plant.rk4(task["grid"]["end_time"] / count, task["integrator"]["steps"])
        now = ca.SX.sym("now", len(plant.x0))
        variables: list[tuple[Any, float, float, Any, bool]] = []
        rows: list[tuple[Any, float]] = []

        def decide(low: float, high: float, guess: Any, whole: bool = False) -> Any:
            variables.append((ca.SX.sym("v"), low, high, guess, whole))
            return variables[-1][0]

        def slack(inner: Any) -> Any:
            size = decide(0, math.inf, 1)
            rows.extend([(size - inner, math.inf), (size + inner, math.inf)])
            return size

        def at(entries: Any, values: Any) -> None:
            plant.names |= {entry["name"]: values[i] for i, entry in enumerate(entries)}

        x, cost = now, 0
        for _ in range(count):
            ranges = zip(*bounds(plant.inputs), plant.inputs, strict=True)
            u = ca.vertcat(*(decide(low, high, (low + high) / 2, "values" in entry) for low, high, entry in ranges))
            at(plant.states, x)
            at(plant.inputs, u)
            cost += plant.read(task["minimize"]["sum"], slack)
            reached, x = step(x, u), ca.vertcat(*(decide(1e-3, math.inf, value) for value in ca.vertsplit(now)))
            rows.append((x - reached, 0))
            at(plant.states, x)
            for text in task["path_constraints"]:
                rows.append((plant.read(text.replace(">=", "-").replace("<=", "*-1 +")), math.inf))
        cost += plant.read(task["minimize"]["terminal"], slack)
        symbols, lows, highs, guesses, discrete = zip(*variables, strict=True)
        quiet = {"bb_log_level": 0, "nlp_log_level": 0, "fp_log_level": 0, "sb": "yes", "time_limit": 20}
        program = {"x": ca.vertcat(*symbols), "p": now, "f": cost, "g": ca.vertcat(*(row for row, _ in rows))}
        solver = ca.nlpsol("solver", "bonmin", program, {"discrete": discrete, "print_time": False, "bonmin": quiet})
        ceilings = [high for row, high in rows for _ in range(row.numel())]
        guess = ca.Function("guess", [now], [ca.vertcat(*guesses)])
        return lambda state: solver(x0=guess(state), p=state, lbx=lows, ubx=highs, lbg=0, ubg=ceilings)

    setup, solve = timed(build)
    runs = [timed(partial(solve, state)) for state in states]
    costs = [float(solution["f"]) for _, solution in runs]
    return Timing("Bonmin", [seconds for seconds, _ in runs], setup, {"objective": costs[0]}), costs


def sensitivities(problem: Any) -> Timing:
    """CVODES with forward sensitivities by every parameter and initial state."""
    task = problem["simulate"]
    plant = Plant(problem["model"], task, free_parameters=True)
    signal = task["inputs"][plant.inputs[0]["name"]]

    def build() -> Any:
        # It has to start again at each step of the input, so each interval is a call in scaled time.
        length, count = ca.SX.sym("length"), plant.p.numel()
        system = {"x": plant.x, "p": ca.vertcat(plant.p, plant.u, length), "ode": length * plant.rates}
        flow = ca.integrator("flow", "cvodes", system, 0, 1, {"reltol": 1e-9, "abstol": 1e-11})
        z = ca.MX.sym("z", count + plant.x.numel())
        end = z[count:]
        for value, span in zip(signal["values"], np.diff([*signal["times"], task["end_time"]]), strict=True):
            end = flow(x0=end, p=ca.vertcat(z[:count], value, span))["xf"]
        return ca.Function("slopes", [z], [ca.jtimes(end, z, ca.DM.eye(z.numel()))])

    setup, slopes = timed(build)
    seconds, matrix = repeat(lambda: slopes([*plant.parameters.values(), *plant.x0]))
    answers = {
        f"d {state['name']} {name}": float(matrix[i, j])
        for i, state in enumerate(plant.states)
        for j, name in enumerate(plant.parameters)
    }
    return Timing("CVODES", seconds, setup, answers)
