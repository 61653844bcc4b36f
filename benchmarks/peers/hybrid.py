"""Reads an optimal control problem with its switches and events laid open, for nosnoc and for the replay."""

import re
from dataclasses import dataclass
from typing import Any

import casadi as ca
from problem import Plant, bounds


@dataclass
class Plan:
    """Inputs that are constant between times, and the cost that their solver claims for them."""

    times: list[float]
    inputs: list[list[float]]
    claimed_cost: float


@dataclass
class Event:
    """It fires as its gap falls to zero."""

    gap: Any
    reset: Any
    source: str | None
    target: str | None


@dataclass
class Constraint:
    """`left <= right`, or `left == right`."""

    left: Any
    right: Any
    equality: bool = False


def margin(comparison: Any) -> Any:
    """Positive where a comparison holds. CasADi stores `a > b` as `b < a`."""
    return comparison.dep(1) - comparison.dep(0)


class HybridProblem:
    """Each `sign` and `if` has a surface and a side, which is 1 or -1 off the surface and between them on it."""

    def __init__(self, problem: Any) -> None:
        model, task = problem["model"], problem["optimize"]
        self.surfaces, self.sides = ca.SX(0, 1), ca.SX(0, 1)
        self.plant = plant = Plant(model, task, sign=self._side, if_else=self._branch)
        self.rates = {
            mode["name"]: self._replaced(plant.rates, mode.get("derivatives", {}))
            for mode in model.get("modes", [{"name": ""}])
        }
        self.events = [
            Event(
                -margin(plant.read(e["when"])), self._replaced(plant.x, e.get("reset", {})), e.get("from"), e.get("to")
            )
            for e in model.get("events", [])
        ]
        self.grid = task["grid"]
        self.integrand = ca.SX(plant.read(task["minimize"].get("integral", 0)))
        self.terminal_cost = ca.SX(plant.read(task["minimize"].get("terminal", 0)))
        self.path = [link for text in task.get("path_constraints", []) for link in self._links(text)]
        self.terminal = [link for text in task.get("terminal_constraints", []) for link in self._links(text)]
        self.points = [
            (c["at"], link) for c in task.get("point_constraints", []) for link in self._links(c["expression"])
        ]

    def boxes(self) -> list[Constraint]:
        """The finite bounds of the states and the inputs."""
        symbols = ca.vertsplit(ca.vertcat(self.plant.x, self.plant.u))
        limits = list(zip(symbols, *bounds(self.plant.states + self.plant.inputs), strict=True))
        lower = [Constraint(ca.SX(low), symbol) for symbol, low, _ in limits if low > -ca.inf]
        return lower + [Constraint(symbol, ca.SX(high)) for symbol, _, high in limits if high < ca.inf]

    def rates_on(self, sides: Any, mode: str = "") -> Any:
        return ca.substitute(self.rates[mode], self.sides, ca.SX(ca.DM(sides)))

    def _side(self, surface: Any) -> Any:
        self.surfaces = ca.vertcat(self.surfaces, surface)
        self.sides = ca.vertcat(self.sides, ca.SX.sym("side"))
        return self.sides[-1]

    def _branch(self, condition: Any, then: Any, otherwise: Any) -> Any:
        share = (1 + self._side(margin(condition))) / 2
        return share * then + (1 - share) * otherwise

    def _replaced(self, vector: Any, by_state: dict[str, Any]) -> Any:
        names = [state["name"] for state in self.plant.states]
        return ca.vertcat(*(self.plant.read(by_state[n]) if n in by_state else vector[i] for i, n in enumerate(names)))

    def _links(self, chain: str) -> list[Constraint]:
        parts = re.split(r"(<=|>=|==)", chain)
        terms = [ca.SX(self.plant.read(part.strip())) for part in parts[::2]]
        return [
            Constraint(right, left) if relation == ">=" else Constraint(left, right, relation == "==")
            for left, relation, right in zip(terms[:-1], parts[1::2], terms[1:], strict=True)
        ]
