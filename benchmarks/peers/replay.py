"""Follows a plan on the exact model, with sliding and events, in code that neither solver shares."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import casadi as ca
import numpy as np
from hybrid import Constraint, HybridProblem, Plan
from scipy.integrate import solve_ivp

# A crossing counts this far past its surface, so that an arc which starts on one does not end at once.
BAND = 1e-12
# SciPy misses a surface that is crossed twice in one step.
STEPS_AN_INTERVAL = 20
SAMPLES_AN_ARC = 200
MOST_ARCS_AN_INTERVAL = 500
SLIDING = 0


@dataclass
class Outcome:
    """A violation is over the largest of 1 and the magnitudes of its constraint's sides."""

    cost: float
    violation: float


def replay(problem: HybridProblem, plan: Plan) -> Outcome:
    motion = Motion(problem)
    path = violation(problem, problem.path + problem.boxes())
    worst = 0.0
    for (start, end), inputs in zip(itertools.pairwise(plan.times), plan.inputs, strict=True):
        motion.u = np.array(inputs)
        for _ in range(MOST_ARCS_AN_INTERVAL):
            times, states = motion.follow_arc(end, (end - start) / STEPS_AN_INTERVAL)
            worst = max(worst, path(times, states, inputs))
            if motion.t >= end:
                break
        else:
            raise RuntimeError(f"events accumulate at t = {motion.t:.4g}")
        due = [constraint for time, constraint in problem.points if np.isclose(time, end)]
        worst = max(worst, violation(problem, due)(end, motion.x, inputs))
    at_end = motion.t, motion.x, motion.u
    cost = motion.integral + float(function(problem, problem.terminal_cost)(*at_end))
    return Outcome(cost, max(worst, violation(problem, problem.terminal)(*at_end)))


def function(problem: HybridProblem, *outputs: Any) -> Any:
    return ca.Function("f", [problem.plant.t, problem.plant.x, problem.plant.u], list(outputs))


def violation(problem: HybridProblem, constraints: list[Constraint]) -> Callable[[Any, Any, Any], float]:
    """The worst of some constraints, at one instant or a row of them."""
    worst = ca.SX(0)
    for each in constraints:
        excess = (each.left - each.right) / ca.fmax(1, ca.fmax(ca.fabs(each.left), ca.fabs(each.right)))
        worst = ca.fmax(worst, ca.fabs(excess) if each.equality else excess)
    evaluate = function(problem, worst)
    return lambda t, x, u: float(ca.mmax(evaluate(t, x, u)))


class Regime:
    """The equations in one mode, with each switch on one side or sliding. The switches' effects must add up."""

    def __init__(self, problem: HybridProblem, mode: str, sides: tuple[int, ...]) -> None:
        sliding = [i for i, side in enumerate(sides) if side == SLIDING]
        base = problem.rates_on(sides, mode)
        normals = ca.jacobian(problem.surfaces, problem.plant.x)
        rates, mix = base, ca.SX(ca.DM(sides))
        if sliding:
            ends = ([1 if j == i else side for j, side in enumerate(sides)] for i in sliding)
            effects = ca.horzcat(*(problem.rates_on(end, mode) - base for end in ends))
            mix[sliding] = -ca.solve(normals[sliding, :] @ effects, normals[sliding, :] @ base)
            rates = base + effects @ mix[sliding]
        drift = normals @ rates
        # Filippov's conditions: a sliding mix lies between its sides, and any other motion leads off the surface.
        holds = [1 - ca.fabs(mix[i]) if side == SLIDING else side * drift[i] for i, side in enumerate(sides)]
        gaps = [holds[i] if side == SLIDING else side * problem.surfaces[i] for i, side in enumerate(sides)]
        self.events = [event for event in problem.events if event.source in (None, mode)]
        self.rates = function(problem, ca.vertcat(rates, problem.integrand))
        self.holds = function(problem, ca.vertcat(ca.SX(0, 1), *holds))
        self.gaps = function(problem, ca.vertcat(*gaps, *(event.gap for event in self.events)))


class Motion:
    """The plant's state as it goes from arc to arc."""

    def __init__(self, problem: HybridProblem) -> None:
        self.problem = problem
        self.t, self.integral = 0.0, 0.0
        self.x, self.u = np.array(problem.plant.x0), np.zeros(len(problem.plant.inputs))
        self.mode = next(iter(problem.rates))
        self.sides = (1,) * problem.sides.numel()
        self.surfaces = function(problem, problem.surfaces)
        self.regimes = {
            (mode, sides): Regime(problem, mode, sides)
            for mode in problem.rates
            for sides in itertools.product((SLIDING, 1, -1), repeat=len(self.sides))
        }

    def follow_arc(self, end: float, max_step: float) -> tuple[Any, Any]:
        """Goes on to the next switch, event or the end, and gives samples of the way."""
        self.sides = self._consistent_sides()
        regime = self.regimes[self.mode, self.sides]
        floors = np.minimum(self._now(regime.gaps), 0) - BAND
        arc = solve_ivp(
            lambda t, y: regime.rates(t, y[:-1], self.u).full().ravel(),
            (self.t, end),
            np.append(self.x, self.integral),
            "DOP853",
            dense_output=True,
            events=[self._crossing(regime, i, floor) for i, floor in enumerate(floors)],
            max_step=max_step,
            rtol=1e-12,
            atol=1e-13,
        )
        if not arc.success:
            raise RuntimeError(f"the integration fails at t = {arc.t[-1]:.4g}")
        times = np.linspace(self.t, arc.t[-1], SAMPLES_AN_ARC)
        self.t, self.x, self.integral = arc.t[-1], arc.y[:-1, -1], arc.y[-1, -1]
        for event, crossings in zip(regime.events, arc.t_events[len(self.sides) :], strict=True):
            if crossings.size:
                self._fire(event.reset, event.target)
        return times[np.newaxis], arc.sol(times)[:-1]

    def _fire(self, reset: Any, target: str | None) -> None:
        before = self._now(self.surfaces)
        self.x, self.mode = self._now(function(self.problem, reset)), target or self.mode
        # An impact knocks a stuck body loose.
        moved = self._now(self.surfaces) != before
        self.sides = tuple(1 if loose else side for side, loose in zip(self.sides, moved, strict=True))

    def _crossing(self, regime: Regime, index: int, floor: float) -> Any:
        def gap(t: float, y: Any) -> float:
            return float(regime.gaps(t, y[:-1], self.u)[index]) - floor

        vars(gap).update(terminal=True, direction=-1)
        return gap

    def _consistent_sides(self) -> tuple[int, ...]:
        values = self._now(self.surfaces)
        on_surface = (np.abs(values) < 1000 * BAND) | (np.array(self.sides) == SLIDING)
        choices = [(SLIDING, 1, -1) if on else (int(np.sign(v)),) for v, on in zip(values, on_surface, strict=True)]
        for sides in itertools.product(*choices):
            if np.all(self._now(self.regimes[self.mode, sides].holds)[on_surface] >= 0):
                return sides
        raise RuntimeError(f"no motion is consistent at t = {self.t:.4g}")

    def _now(self, evaluate: Any) -> Any:
        return evaluate(self.t, self.x, self.u).full().ravel()
