"""Restates a hybrid problem as the piecewise smooth system that nosnoc takes.

Impacts and hysteresis go by Nurkanović and Diehl's time-freezing: a jump becomes a motion during which a clock stands.
"""

import itertools
import math
from dataclasses import dataclass, field
from typing import Any

import casadi as ca
import numpy as np
from hybrid import Event, HybridProblem

# That of nosnoc's ball in a box. It sets how long a bounce takes while the clock stands, and not its outcome.
STIFFNESS = 100


@dataclass
class System:
    """Each subsystem has a column of rates for each of its regions. `regions` holds nosnoc's arguments for those."""

    rates: list[Any]
    regions: dict[str, list[Any]]
    added_states: list[Any] = field(default_factory=list)


def switched(problem: HybridProblem, running: Any) -> System:
    """A subsystem for each switch. `running` maps the plant's rates to those of all the states while time passes."""
    count = problem.sides.numel()
    base = running(problem.rates_on([-1] * count))
    flipped = [running(problem.rates_on(2 * row - 1)) for row in np.eye(count)]
    rates = [ca.horzcat(flipped[0], base), *(ca.horzcat(each - base, 0 * base) for each in flipped[1:])]
    return System(rates, {"c": ca.vertsplit(problem.surfaces), "S": [np.array([[1], [-1]])] * count})


def with_impacts(problem: HybridProblem, running: Any) -> System:
    """Behind each wall a spring and a damper turn the motion round."""
    gaps = ca.vertcat(*(event.gap for event in problem.events))
    normals = ca.evalf(ca.jacobian(gaps, problem.plant.x)).full()
    springs = [spring(problem, event) for event in problem.events]
    rates, signs = [], []
    for walls in itertools.product((1, -1), repeat=len(springs)):
        behind = [i for i, side in enumerate(walls) if side < 0]
        if any(np.allclose(normals[i], -normals[j]) for i, j in itertools.combinations(behind, 2)):
            continue  # Nothing is behind two opposite walls.
        for sides in itertools.product((1, -1), repeat=problem.sides.numel()):
            column = running(problem.rates_on(sides))
            if behind:
                column = ca.vertcat(sum(springs[i] for i in behind), ca.SX.zeros(column.numel() - normals.shape[1]))
            rates.append(column)
            signs.append(walls + sides)
    return System([ca.horzcat(*rates)], {"c": [ca.vertcat(gaps, problem.surfaces)], "S": [np.array(signs)]})


def spring(problem: HybridProblem, event: Event) -> Any:
    """Rates whose half oscillation makes the jump of an impact by Newton's law on a flat wall."""
    x, rates = problem.plant.x, problem.plant.rates
    speed = ca.jtimes(event.gap, x, rates)
    normal = ca.evalf(ca.jacobian(speed, x)).T
    jump = ca.evalf(ca.jacobian(event.reset - x, x)) @ normal / ca.sumsqr(normal)
    restitution = -1 - float(ca.dot(normal, jump))
    velocities = jump / ca.dot(normal, jump)
    positions = ca.jtimes(rates, x, ca.SX(velocities))
    decay = abs(math.log(restitution))
    damping = 2 * decay * math.sqrt(STIFFNESS / (math.pi**2 + decay**2))
    return positions * speed - velocities * (STIFFNESS * event.gap + damping * speed)


def with_hysteresis(problem: HybridProblem, running: Any) -> System:
    """Two modes, as two borders between four Voronoi cells along which a relay's state slides at 0 or at 1."""
    up, down = problem.events
    relay, across = ca.SX.sym("relay"), down.gap / (down.gap + up.gap)
    low, high = (ca.vertcat(running(problem.rates_on([], mode)), 0) for mode in problem.rates)
    push = ca.vertcat(ca.SX.zeros(low.numel() - 1), 2)
    centres = (0.25, -0.25), (0.25, 0.25), (0.75, 0.75), (0.75, 1.25)
    distances = ca.vertcat(*((across - a) ** 2 + (relay - b) ** 2 for a, b in centres))
    return System([ca.horzcat(2 * low + push, -push, push, 2 * high - push)], {"g_Stewart": [distances]}, [relay])
