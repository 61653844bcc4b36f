"""The options and guesses that nosnoc gets for each problem.

They come from its Python examples, from the generators of nosbench, or from its MATLAB examples, as each comment says.
What is not named is its default: Stewart's form, two Radau elements of two stages an interval, and Scholtes' homotopy.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import casadi as ca
import numpy as np
from hybrid import HybridProblem
from nosnoc import HomotopyUpdateRule, IrkRepresentation, MpccMode, StepEquilibrationMode


@dataclass
class Setup:
    """`duration` is the guess of a free one. With `cost_as_state`, nothing is paid while time is frozen."""

    options: dict[str, Any] = field(default_factory=dict)
    ipopt: dict[str, Any] = field(default_factory=dict)
    duration: float = 1
    input_guess: list[float] | None = None
    state_guess: Callable[[HybridProblem], Any] | None = None
    cost_as_state: bool = False


def centre_line(problem: HybridProblem) -> Any:
    """A race car at rest at even steps along its track, and heading along it."""
    names = problem.plant.names
    x = np.linspace(0, 3 * np.pi, problem.grid["intervals"])
    centre = ca.Function("centre", [problem.plant.x], [names["centre"]])
    y = np.array([float(centre([each, 0, 0, 0, 0])) for each in x])
    return np.column_stack([x, y, 0 * x, 0 * x, np.append(np.arctan2(np.diff(y), np.diff(x)), 0)])


# With its scaling MUMPS stalls in the first iteration on the piecewise track. Without, the other track is faster too.
UNSCALED = {"mumps_permuting_scaling": 0, "mumps_scaling": 0}
SLIDING = {
    "irk_representation": IrkRepresentation.DIFFERENTIAL,
    "N_finite_elements": 6,
    "comp_tol": 1e-9,
    "step_equilibration": StepEquilibrationMode.HEURISTIC_MEAN,
    "rho_h": 10.0,
}
LOOSE = {"comp_tol": 1e-6, "step_equilibration": StepEquilibrationMode.L2_RELAXED_SCALED}
TRACK = Setup(
    {"g_path_at_fe": True, "g_path_at_stg": True}, UNSCALED, duration=5, input_guess=[2, 0], state_guess=centre_line
)

SETUPS = {
    # The Python examples' own.
    "sliding-mode": Setup(SLIDING),
    "sliding-mode-ramped": Setup(SLIDING),
    "two-gear-car": Setup(LOOSE),
    # The example's own. The pole falls in the replay. With four stages the replay agrees, but the plan costs 4591.
    "cart-pole": Setup(),
    # The example's own, in which the integrand also counts while time is frozen.
    "ball-in-box": Setup(
        {
            "N_finite_elements": 4,
            "mpcc_mode": MpccMode.ELASTIC_INEQ,
            "sigma_0": 0.1,
            "comp_tol": 1e-6,
            "max_iter_homotopy": 6,
            "step_equilibration": StepEquilibrationMode.HEURISTIC_MEAN,
        },
        {"tol": 1e-7, "acceptable_tol": 1e-7, "acceptable_iter": 3, "max_iter": 1000},
    ),
    # nosbench's discretisations and guesses.
    "turbo-car": Setup({"N_finite_elements": 3}),
    "sine-track": TRACK,
    "piecewise-track": TRACK,
    # The example's and nosbench's, but for a third stage. With two, the current misses its target by 0.11 and 0.02 A.
    "stuck-motor": Setup(LOOSE | {"n_s": 3}, UNSCALED),
    "fastest-motor": Setup({"n_s": 3, "N_finite_elements": 3}, UNSCALED, duration=0.09),
    # With nosbench's Gauss-Legendre elements it takes three times as long, and its plan costs 45% more.
    "tank-cascade": Setup(),
    # nosbench's, with a guess near the least time. It finds no feasible plan, and none with a dozen other choices of
    # elements, relaxation, homotopy and guess.
    "hysteresis-car": Setup({"N_finite_elements": 3, "speed_of_time_min": 0.9, "speed_of_time_max": 10.0}, duration=10),
    # The MATLAB example's own. Paying for frozen time too, with a softer spring, it found a plan three times as dear.
    "thrown-ball": Setup(
        {"n_s": 3, "N_finite_elements": 3, "homotopy_update_rule": HomotopyUpdateRule.SUPERLINEAR}, cost_as_state=True
    ),
    # The MATLAB example needs elements with jumps, which 0.2.0 lacks. This is the best of nine with time-freezing,
    # and its integrand also counts while time is frozen.
    "two-carts": Setup({"N_finite_elements": 4, "sigma_0": 10.0, "comp_tol": 1e-6, "gamma_h": 0.8}, {"max_iter": 2000}),
}
