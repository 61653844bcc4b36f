"""Saltus beside nosnoc, on nosnoc's problems with friction, sliding, impacts and hysteresis."""

import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import saltus
import with_nosnoc
from hybrid import HybridProblem, Plan
from nosnoc_setups import SETUPS
from problem import load
from replay import Outcome, replay
from rows import Row
from timing import Timing

PROBLEMS = saltus.ROOT / "benchmarks" / "problems" / "contact"
TIME_LIMIT = 300
TIMING_SECONDS = 12
TIMES_FASTER = 3
# Ten times what Saltus allows itself, since an open loop amplifies the difference between two integrators.
FEASIBLE = 1e-5
SAME_COST = 1e-4
# A claim is off by the error of nosnoc's discretisation, in either direction.
SAME_AS_CLAIMED = 1e-2


@dataclass
class Answer:
    claimed_cost: float
    replayed: Outcome
    timing: Timing

    def __str__(self) -> str:
        cost = f"costs {self.replayed.cost:.6g} (claims {self.claimed_cost:.6g})"
        return f"{cost}, violation {self.replayed.violation:.1e}, {self.timing}"


def beside_nosnoc() -> Iterator[Row]:
    ratios, unsolved = [], 0
    for name, setup in SETUPS.items():
        problem = load(PROBLEMS / f"{name}.yaml")
        ours = attempt(problem, partial(with_saltus, problem))
        theirs = attempt(problem, partial(with_nosnoc.solve, problem, setup, TIME_LIMIT))
        figure = ""
        if isinstance(ours, str):
            unsolved += 1
        elif isinstance(theirs, Answer):
            ratios.append(theirs.timing.median() / ours.timing.median())
            figure = f"{ours.replayed.cost / theirs.replayed.cost:.4g} of its cost, {ratios[-1]:.3g}×"
        yield Row(name, str(ours), f"nosnoc {theirs}", figure, "no dearer", no_dearer(ours, theirs))
    if ratios:
        mean = statistics.geometric_mean(ratios)
        work = f"the geometric mean over the {len(ratios)} of {len(SETUPS)} that both solve"
        yield Row(work, "", "", f"{mean:.3g}×", f"{TIMES_FASTER}×, solving all", mean >= TIMES_FASTER and not unsolved)


def attempt(problem: Any, solve: Callable[[], tuple[Plan, Timing]]) -> Answer | str:
    """A replayed answer, or why there is none."""
    stage = "failed"
    try:
        plan, timing = solve()
        stage = f"claims {plan.claimed_cost:.6g} in {timing}, but the replay failed"
        return Answer(plan.claimed_cost, replay(HybridProblem(problem), plan), timing)
    except RuntimeError as error:
        return f"{stage}: {str(error).strip().splitlines()[-1][:80]}"


def with_saltus(problem: Any) -> tuple[Plan, Timing]:
    """On one thread, as nosnoc is."""
    problem = problem | {"optimize": problem["optimize"] | {"solver": {"time_limit": TIME_LIMIT}}}
    result = saltus.result(problem)
    if not result["termination"].get("usable"):
        raise RuntimeError(result["termination"]["reason"].removeprefix("REASON_"))
    series = {each["name"]: each["values"] for each in result["controls"]["series"]}
    inputs = zip(*(series[entry["name"]] for entry in problem["model"]["inputs"]), strict=True)
    plan = Plan(result["controls"]["times"], [list(values) for values in inputs], result.get("objective", 0))
    timing = saltus.measure("engine", problem, TIMING_SECONDS, "-Dthreads=1")
    if abs(timing.answers["objective"] - plan.claimed_cost) > SAME_COST * abs(plan.claimed_cost):
        raise RuntimeError("the timed solve found another plan than the replayed one")
    return plan, timing


def no_dearer(ours: Answer | str, theirs: Answer | str) -> bool:
    """An unstable plant drifts from nosnoc's plan, which must not make it easy to beat, so its claim counts too."""
    if isinstance(ours, str) or ours.replayed.violation > FEASIBLE:
        return False
    if isinstance(theirs, str):
        return True
    bar = min((1 + SAME_COST) * theirs.replayed.cost, (1 + SAME_AS_CLAIMED) * theirs.claimed_cost)
    return ours.replayed.cost <= bar
