"""Simulation, fitting, optimal control and MPC for hybrid dynamic systems.

import saltus

with saltus.local() as client:
    result = client.run(saltus.load("examples/air-tanks/startup.yaml"), progress=True)
print(result.objective, result.controls)
"""

from saltus._client import Client, local
from saltus._controller import Controller, ControlLostError, Step
from saltus._errors import (
    AuthenticationError,
    DeadlineExceededError,
    Fault,
    InvalidProblemError,
    LimitExceededError,
    SaltusError,
    SaltusWarning,
    ServerBusyError,
    ServerUnavailableError,
    UnusableResultError,
)
from saltus._observer import Estimate, Observer
from saltus._problem import Problem, load, problem
from saltus._result import Result
from saltus._server import LocalServer

__all__ = [
    "AuthenticationError",
    "Client",
    "ControlLostError",
    "Controller",
    "DeadlineExceededError",
    "Estimate",
    "Fault",
    "InvalidProblemError",
    "LimitExceededError",
    "LocalServer",
    "Observer",
    "Problem",
    "Result",
    "SaltusError",
    "SaltusWarning",
    "ServerBusyError",
    "ServerUnavailableError",
    "Step",
    "UnusableResultError",
    "load",
    "local",
    "problem",
]
