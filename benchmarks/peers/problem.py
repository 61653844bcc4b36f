"""Reads a problem file into CasADi expressions, so that each peer solves what Saltus does."""

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import casadi as ca
import yaml

FUNCTIONS = {name: getattr(ca, name) for name in ("sqrt", "exp", "log", "sin", "cos", "tanh", "sign")}
FUNCTIONS |= {"if_else": ca.if_else, "abs": ca.fabs, "pi": math.pi}


def load(path: Path) -> Any:
    """The file as plain data, with its model in place."""
    problem = yaml.safe_load(path.read_text())
    if isinstance(problem["model"], str):
        problem["model"] = yaml.safe_load((path.parent / problem["model"]).read_text())
    return problem


class Plant:
    """A model's symbols and rates. Inputs with a constant signal are fixed, and the others are `u`."""

    def __init__(self, model: Any, task: Any, free_parameters: bool = False, **functions: Callable[..., Any]) -> None:
        self.states = model["states"]
        signals = {name: signal["value"] for name, signal in task.get("inputs", {}).items() if "value" in signal}
        self.inputs = [entry for entry in model.get("inputs", []) if entry["name"] not in signals]
        self.parameters = {name: float(value) for name, value in model.get("parameters", {}).items()}
        self.t = ca.SX.sym("t")
        self.x = ca.SX.sym("x", len(self.states))
        self.u = ca.SX.sym("u", len(self.inputs))
        self.p = ca.SX.sym("p", len(self.parameters))
        self.names: dict[str, Any] = {"t": self.t, **functions, **signals, **self.parameters}
        if free_parameters:
            self.names |= {name: self.p[i] for i, name in enumerate(self.parameters)}
        self.names |= {entry["name"]: self.x[i] for i, entry in enumerate(self.states)}
        self.names |= {entry["name"]: self.u[i] for i, entry in enumerate(self.inputs)}
        for entry in model.get("definitions", []):
            self.names[entry["name"]] = self.read(entry["expression"])
        self.rates = ca.cse(ca.vertcat(*(self.read(entry["derivative"]) for entry in self.states)))
        given = task.get("initial_state", {})
        self.x0 = [float(self.read(given.get(entry["name"], entry["initial"]))) for entry in self.states]

    def read(self, text: Any, absolute: Callable[[Any], Any] = ca.fabs) -> Any:
        """The benchmarks' own expressions are Python but for `^` and `if`."""
        source = re.sub(r"\bif\(", "if_else(", str(text).replace("^", "**").replace("\n", " "))
        return eval(source, {"__builtins__": {}}, FUNCTIONS | {"abs": absolute} | self.names)

    def rk4(self, length: float, steps: int) -> Any:
        """The map from (x, u) over one interval."""
        rates = ca.Function("rates", [self.x, self.u], [self.rates])
        x, h = self.x, length / steps
        for _ in range(steps):
            k1 = rates(x, self.u)
            k2 = rates(x + h / 2 * k1, self.u)
            k3 = rates(x + h / 2 * k2, self.u)
            k4 = rates(x + h * k3, self.u)
            x = x + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
        return ca.Function("step", [self.x, self.u], [x])


def bounds(entries: Any) -> tuple[list[float], list[float]]:
    lows = [float(min(entry["values"]) if "values" in entry else entry.get("min", -math.inf)) for entry in entries]
    highs = [float(max(entry["values"]) if "values" in entry else entry.get("max", math.inf)) for entry in entries]
    return lows, highs
