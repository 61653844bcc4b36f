"""Solves with nosnoc: finite elements with switch detection, and a homotopy of complementarity problems on IPOPT."""

import multiprocessing
from typing import Any

import casadi as ca
import nosnoc
import numpy as np
import piecewise_smooth
from hybrid import Constraint, HybridProblem, Plan
from nosnoc_setups import Setup
from problem import bounds
from timing import Timing, repeat, timed


def solve(problem: Any, setup: Setup, time_limit: float) -> tuple[Plan, Timing]:
    """In a process of its own, since nosnoc has no time limit and shares IPOPT's options among all its solvers."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(solve_here, (problem, setup)).get(time_limit)
        except multiprocessing.TimeoutError:
            raise RuntimeError(f"no answer in {time_limit:g} s") from None


def solve_here(problem: Any, setup: Setup) -> tuple[Plan, Timing]:
    """The time is the processor time of its calls to IPOPT, without Python's share."""
    set_up, transcription = timed(lambda: Transcription(HybridProblem(problem), setup))
    runs: list[Any] = []
    repeat(lambda: runs.append(transcription.solver.solve()))
    if runs[-1]["status"] != nosnoc.Status.SUCCESS:
        raise RuntimeError(transcription.solver.solver.stats()["return_status"].replace("_", " ").lower())
    seconds = [sum(filter(None, run["cpu_time_nlp"])) for run in runs]
    return transcription.plan(runs[-1]), Timing("nosnoc", seconds, set_up)


class Transcription:
    """A free duration is a nominal one times a stretch, which scales the rates, so the intervals stay equal."""

    def __init__(self, problem: HybridProblem, setup: Setup) -> None:
        self.problem, self.setup = problem, setup
        plant, free = problem.plant, problem.grid.get("free_end_time")
        self.duration = float(problem.grid.get("end_time", setup.duration))
        self.unknowns = ca.SX.sym("stretch", 1 if free else 0)
        self.stretch = self.unknowns if free else ca.SX(1)
        self.clock = ca.SX.sym("clock", 1 if problem.events else 0)
        self.paid = ca.SX.sym("paid", 1 if setup.cost_as_state else 0)
        integrand = self.stretch * problem.integrand
        if problem.events:
            integrand = ca.substitute(integrand, plant.t, self.stretch * self.clock)
        self.integrand = ca.SX(0) if setup.cost_as_state else integrand
        self.added_rates = ca.vertcat(ca.SX.ones(self.clock.numel()), integrand if setup.cost_as_state else ca.SX(0, 1))

        system = self._system()
        x = ca.vertcat(plant.x, self.clock, self.paid, *system.added_states)
        added = x.numel() - plant.x.numel()
        model = nosnoc.NosnocModel(
            x=x,
            x0=np.append(plant.x0, np.zeros(added)),
            u=plant.u,
            F=system.rates,
            v_global=self.unknowns,
            t_var=self.clock if problem.events else None,
            **system.regions,
        )
        (lbx, ubx), (lbu, ubu) = bounds(plant.states + [{}] * added), bounds(plant.inputs)
        ocp = nosnoc.NosnocOcp(
            lbx=np.array(lbx),
            ubx=np.array(ubx),
            lbu=np.array(lbu),
            ubu=np.array(ubu),
            u_guess=setup.input_guess,
            f_q=self.integrand,
            f_terminal=ca.substitute(problem.terminal_cost, plant.t, self.stretch * self.duration) + ca.sum1(self.paid),
            g_path=residuals(problem.path),
            lbg=np.full(len(problem.path), -np.inf),
            g_terminal=residuals(problem.terminal),
            lbv_global=np.array([free["min"] / self.duration] if free else []),
            ubv_global=np.array([free["max"] / self.duration] if free else []),
            v_global_guess=np.ones(self.unknowns.numel()),
        )
        self.solver = nosnoc.NosnocSolver(self._options(), model, ocp)
        if setup.state_guess:
            self.solver.set("x", setup.state_guess(problem))

    def plan(self, results: Any) -> Plan:
        end = self.duration * float(np.prod(results["v_global"]))
        times = np.linspace(0, end, len(results["u_list"]) + 1)
        return Plan(times.tolist(), [u.tolist() for u in results["u_list"]], self._cost(results["w_sol"]))

    def _system(self) -> piecewise_smooth.System:
        def running(rates: Any) -> Any:
            return ca.vertcat(self.stretch * rates, self.added_rates)

        if len(self.problem.rates) > 1:
            return piecewise_smooth.with_hysteresis(self.problem, running)
        if self.problem.events:
            return piecewise_smooth.with_impacts(self.problem, running)
        return piecewise_smooth.switched(self.problem, running)

    def _options(self) -> Any:
        chosen = {"N_stages": self.problem.grid["intervals"], "terminal_time": self.duration}
        if self.problem.events:
            chosen |= {"time_freezing": True, "time_freezing_tolerance": 0.0}
            chosen |= {"speed_of_time_variables": nosnoc.SpeedOfTimeVariableMode.LOCAL}
        if self.setup.state_guess:
            chosen |= {"initialization_strategy": nosnoc.InitializationStrategy.EXTERNAL}
        options = nosnoc.NosnocOpts(**chosen | self.setup.options)
        options.opts_casadi_nlp["ipopt"] |= self.setup.ipopt
        return options

    def _cost(self, solution: Any) -> float:
        """Its objective without the terms that even out its steps and tighten its complementarities."""
        program, options, ocp = self.solver.problem, self.solver.opts, self.solver.ocp
        integral = options.irk_representation == nosnoc.IrkRepresentation.INTEGRAL
        weights = options.B_irk[1:] if integral else options.b_irk
        cost = ocp.f_q_T_fun(program.w[program.ind_x[-1][-1][-1]], [], self.unknowns)
        for k, elements in enumerate(program.stages):
            u, speed = program.w[program.ind_u[k]], program.w[program.ind_sot[k]] if program.ind_sot else 1
            for element in elements:
                for weight, x in zip(weights, element.X_fe(), strict=False):
                    cost += speed * element.h * weight * ocp.f_q_fun(x, u, [], self.unknowns)
        return float(ca.Function("cost", [program.w, program.p], [cost])(solution, self.solver.p_val))


def residuals(constraints: list[Constraint]) -> Any:
    return ca.vertcat(ca.SX(0, 1), *(each.left - each.right for each in constraints))
