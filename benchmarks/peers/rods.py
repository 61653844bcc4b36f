"""Large stiff models: a rod of many cells, beside SciPy's sparse Radau and IPOPT. Times are of the processor."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import casadi as ca
import numpy as np
from problem import load
from rows import Row, at_most, versus
from saltus import ROOT, measure
from scipy import sparse
from scipy.integrate import solve_ivp
from timing import Timing

END, INTERVALS, LIMIT = 40, 40, 1.1

# The fewest with which IPOPT's objective is within 1e-6 of the converged one.
ELEMENTS = 2


def conduction(cells: int) -> tuple[Any, Any]:
    """The linear part of the rates: by the temperatures, and by the input."""
    gain = 0.01 * (cells + 1) ** 2
    middle = np.append(np.full(cells - 1, -2.0), -1)
    matrix = sparse.diags([np.ones(cells - 1), middle, np.ones(cells - 1)], [-1, 0, 1], format="csc")
    return gain * matrix, gain * np.eye(1, cells)[0]


def on_processor(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    outcome = work()
    return time.process_time() - start, outcome


def with_scipy(cells: int) -> Timing:
    matrix, heater = conduction(cells)
    run = partial(
        solve_ivp,
        lambda _, x: matrix @ x + heater - 0.02 * x * x * x,
        (0, END),
        np.zeros(cells),
        method="Radau",
        jac=lambda _, x: matrix - sparse.diags(0.06 * x * x, format="csc"),
        rtol=1e-9,
        atol=1e-12,
    )
    runs = [on_processor(run) for _ in range(5)]
    return Timing("SciPy", [seconds for seconds, _ in runs], None, {f"final T[{cells}]": runs[0][1].y[-1, -1]})


def collocation(cells: int) -> Any:
    """Radau's three points on each element, with the limit held at all of them."""
    matrix, heater = conduction(cells)
    linear, length = ca.DM(sparse.csc_matrix(matrix)), END / INTERVALS / ELEMENTS
    slopes, _, weights = ca.collocation_coeff(ca.collocation_points(3, "radau"))
    inputs, points = ca.SX.sym("u", INTERVALS), ca.SX.sym("x", cells, 3 * INTERVALS * ELEMENTS)
    start, cost, gaps = ca.SX.zeros(cells), 0, []
    for element in range(INTERVALS * ELEMENTS):
        u, x = inputs[element // ELEMENTS], points[:, 3 * element : 3 * element + 3]
        rates = linear @ x + ca.repmat(ca.sparsify(ca.DM(heater)) * u, 1, 3) - 0.02 * x**3
        gaps.append(ca.vec(ca.horzcat(start, x) @ slopes - length * rates))
        cost += length * (((x[-1, :] - 0.6) ** 2 + 0.01 * u**2) @ weights)
        start = x[:, 2]
    program = {"x": ca.vertcat(inputs, ca.vec(points)), "f": cost, "g": ca.vertcat(*gaps)}
    solver = ca.nlpsol("rod", "ipopt", program, {"print_time": False, "ipopt": {"print_level": 0, "tol": 1e-7}})
    limits = np.where(np.arange(cells) == cells // 4 - 1, LIMIT, np.inf)
    upper = np.append(np.full(INTERVALS, 2), np.tile(limits, points.shape[1]))
    lower = np.append(np.zeros(INTERVALS), np.full(points.numel(), -np.inf))
    return partial(solver, lbx=lower, ubx=upper, lbg=0, ubg=0)


def with_ipopt(cells: int) -> Timing:
    setup, solve = on_processor(partial(collocation, cells))
    seconds, solution = on_processor(solve)
    return Timing("IPOPT", [seconds], setup, {"objective": float(solution["f"])})


def rod(cells: int, **task: Any) -> Any:
    problem = load(ROOT / "benchmarks" / "problems" / "rod.yaml")
    problem["model"]["sizes"] = {"n": cells}
    return {"model": problem["model"], **task} if task else problem


def stiff() -> Iterator[Row]:
    step = {"end_time": END, "inputs": {"u": 1}, "max_points": 50}
    short, long = (measure("engine", rod(n, simulate=step), span, clock="cpu") for n, span in ((1000, 15), (10000, 60)))
    yield versus("a rod of 1,000 cells, simulated", short, partial(with_scipy, 1000), 3, "final T[1000]", 1e-7)
    yield at_most("a rod of 10,000 cells, simulated", long, short, "1,000 cells", 15)
    growth = long.answers["bytes"] / short.answers["bytes"]
    sizes = (f"{long.answers['bytes'] / 1e6:.0f} MB", f"1,000 cells {short.answers['bytes'] / 1e6:.0f} MB")
    yield Row("all the memory that it allocates", *sizes, f"{growth:.3g} times", "at most 15", growth <= 15)
    for cells in (100, 200):
        ours = measure("engine", rod(cells), 0.3 * cells, clock="cpu")
        yield versus(f"a rod of {cells} cells, controlled", ours, partial(with_ipopt, cells), 3, "objective", 1e-6)
