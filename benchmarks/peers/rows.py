"""What is measured: each function gives some rows of the table."""

import math
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import saltus
import with_acados
import with_casadi
import with_scipy
from problem import load
from saltus import ROOT, measure
from scipy.signal import lfilter
from timing import Timing, duration, repeat

# On two cores the JIT needs about 15,000 calls to compile gRPC and Netty.
LOOP_WARM_UP = 30


@dataclass
class Row:
    work: str
    ours: str
    other: str
    figure: str
    target: str
    met: bool | None


def example(name: str) -> Any:
    return load(ROOT / "examples" / f"{name}.yaml")


def versus(work: str, ours: Timing, run: Callable[[], Timing], times: float, key: str, tolerance: float) -> Row:
    """Compares with a peer, if it gives the same answer. A negative tolerance also lets Saltus's be lower."""
    target = f"{times:.2g}×"
    try:
        peer = run()
    except Exception as error:  # A peer fails in ways of its own, and the table must say so.
        return Row(work, str(ours), f"failed: {str(error).strip().splitlines()[-1][:60]}", "", target, None)
    excess = (ours.answers[key] - peer.answers[key]) / abs(peer.answers[key])
    if not (excess <= -tolerance if tolerance < 0 else abs(excess) <= tolerance):
        figure = f"answers differ: {ours.answers[key]:.7g}, {peer.answers[key]:.7g}"
        return Row(work, str(ours), f"{peer.name} {peer}", figure, target, False)
    ratio = peer.median() / ours.median()
    return Row(work, str(ours), f"{peer.name} {peer}", f"{ratio:.3g}×", target, ratio >= times)


def under(work: str, ours: Timing, limit: float) -> Row:
    return Row(work, str(ours), "", "", f"under {duration(limit)}", ours.median() < limit)


def tail(work: str, ours: Timing, limit: float) -> Row:
    return Row(work, duration(ours.quantile(0.99)), "", "", f"under {duration(limit)}", ours.quantile(0.99) < limit)


def at_most(work: str, ours: Timing, base: Timing, name: str, limit: float) -> Row:
    ratio = ours.median() / base.median()
    return Row(work, str(ours), f"{name} {base}", f"{ratio:.3g} times as long", f"at most {limit:g}", ratio <= limit)


def tracking() -> Iterator[Row]:
    problem = example("three-tanks/tracking")
    ours = measure("engine", problem, 15, "-Xmx256m")
    for peer in ("ipopt", "fatrop"):
        run = partial(with_casadi.open_loop, problem, peer)
        yield versus("three-tanks/tracking, 256 MB heap", ours, run, 10, "objective", 1e-5)


def mpc() -> Iterator[Row]:
    problem, work = example("three-tanks/mpc"), "three-tanks/mpc, a step through the SDK"
    ours = measure("loop", problem, LOOP_WARM_UP)
    for peer, times in (("ipopt", 10), ("fatrop", 1)):
        yield versus(work, ours, partial(with_casadi.closed_loop, problem, peer), times, "final h1", 1e-4)
    yield under(work, ours, 2e-3)
    yield tail("its 99th percentile", ours, 10e-3)


def real_time() -> Iterator[Row]:
    problem = example("three-tanks/mpc")
    problem["control"]["loop"] = {"real_time": True}
    ours = measure("loop", problem, LOOP_WARM_UP, clock="engine")
    work = "three-tanks/mpc, one real-time iteration in the engine"
    yield versus(work, ours, partial(with_acados.real_time, problem), 1, "final h1", 1e-3)


def chain() -> Iterator[Row]:
    for states in (21, 57):
        problem, work = load(ROOT / "benchmarks" / "problems" / f"chain-{states}.yaml"), f"chain of {states} states"
        ours = measure("engine", problem, 15)
        yield versus(work, ours, partial(with_casadi.open_loop, problem, "fatrop"), 3, "objective", 1e-5)
        yield versus(work, ours, partial(with_acados.open_loop, problem), 1 / 1.5, "objective", 1e-5)


def air_tanks() -> Iterator[Row]:
    problem = example("air-tanks/startup-published")
    peer = cache(partial(with_casadi.least_time, problem))
    yield versus("air-tanks/startup-published", measure("engine", problem, 15), peer, 20, "objective", 2e-6)
    problem["optimize"]["integrator"] = {"relative_tolerance": 1e-6}
    yield versus("the same at a tolerance of 1e-6", measure("engine", problem, 15), peer, 20, "objective", 2e-6)
    yield under("air-tanks/startup", measure("engine", example("air-tanks/startup"), 12), 1)


def heated_tanks(horizon: int) -> Any:
    problem = example("heated-tanks/setpoint")
    problem["control"]["grid"] = {"intervals": horizon, "end_time": 10 * horizon}
    return problem


def bonmin() -> Iterator[Row]:
    """Bonmin solves from each state that Saltus's loop meets, and no plan of ours may cost more."""
    for horizon in (2, 10):
        problem = heated_tanks(horizon)
        model, task = problem["model"], problem["control"] | {"integrator": {"method": "rk4", "steps": 2}}
        found = saltus.readings("loop", {"model": model, "control": task}, LOOP_WARM_UP)
        states = [list(state) for state in zip(*(found["at " + s["name"]] for s in model["states"]), strict=True)]
        peer, costs = with_casadi.mixed_integer(model, task, states)
        worst = max(range(len(costs)), key=lambda k: found["planned"][k] / costs[k])
        ours = Timing("Saltus", found["engine"], None, {"objective": found["planned"][worst]})
        work = f"heated-tanks/setpoint, horizon {horizon}"
        each = partial(replace, peer, answers={"objective": costs[worst]})
        yield versus(f"{work}, a sample of the loop in the engine", ours, each, 20, "objective", -1e-6)
        del task["run_for"]
        first = partial(replace, with_casadi.mixed_integer(model, task, states[:1] * 9)[0])
        ours = measure("engine", {"model": model, "optimize": task}, 12)
        yield versus(f"{work}, its first sample under `optimize`", ours, first, 20, "objective", -1e-6)


def hybrid_mpc() -> Iterator[Row]:
    for horizon, limit in ((2, 20e-3), (10, 1)):
        work = f"heated-tanks/setpoint, a step through the SDK, horizon {horizon}"
        yield under(work, measure("loop", heated_tanks(horizon), 15), limit)


def budget() -> Iterator[Row]:
    """The 99th percentile of loops that often need more than their 5 ms."""
    hybrid, smooth = heated_tanks(10), example("three-tanks/mpc")
    hybrid["control"]["run_for"] = 5000
    smooth["control"] |= {"grid": {"intervals": 200, "end_time": 100}, "run_for": 300}
    for name, problem in (("heated-tanks, horizon 10", hybrid), ("three-tanks, horizon 200", smooth)):
        problem["control"]["solver"] = {"time_limit": 5e-3}
        found = saltus.readings("loop", problem, LOOP_WARM_UP)
        row = tail(f"{name}, a budget of 5 ms, 99th percentile", Timing("Saltus", found["seconds"]), 7e-3)
        yield replace(row, other=f"in the engine {duration(Timing('Saltus', found['engine']).quantile(0.99))}")


def sensitivities() -> Iterator[Row]:
    problem = example("air-tanks/replay")
    model = problem["model"]
    problem["simulate"]["sensitivities"] = [*model["parameters"], *(state["name"] for state in model["states"])]
    run = partial(with_casadi.sensitivities, problem)
    yield versus("air-tanks/replay with all 12 sensitivities", measure("engine", problem), run, 5, "d P2 k2", 1e-3)


def adjoint() -> Iterator[Row]:
    model = example("air-tanks/replay")["model"]
    for count in (10, 1000):
        times = [40 * k / count for k in range(count + 1)]
        values = [0.5 + 0.2 * math.sin(time / 5) for time in times[:-1]]
        plain = {"end_time": 40, "max_points": 2, "sample_times": [40]}
        plain["inputs"] = {"u": {"times": times[:-1], "values": values}}
        gradient = {"method": "adjoint", "of": ["P2"]}
        gradient["controls"] = {"times": times, "series": [{"name": "u", "values": values}]}  # type: ignore[assignment]
        base = measure("engine", {"model": model, "simulate": plain}, 4)
        ours = measure("engine", {"model": model, "gradient": gradient}, 4)
        yield at_most(f"an adjoint gradient by {count} control values", ours, base, "a simulation", 6)


def fresh() -> Iterator[Row]:
    problem = example("three-tanks/level-start")
    problem["optimize"]["initial_state"] = {}

    def cold() -> Timing:
        peer = with_casadi.open_loop(problem, "fatrop")
        return Timing("CasADi with fatrop", [(peer.setup or 0) + peer.seconds[0]], None, peer.answers)

    work = "a new model to its first answer (three tanks, 200 intervals)"
    yield versus(work, measure("fresh", problem, 9), cold, 20, "objective", 1e-5)


def horizon() -> Iterator[Row]:
    short, long = example("three-tanks/tracking"), example("three-tanks/tracking")
    long["optimize"]["grid"] = {"intervals": 12_000, "end_time": 6000}
    base, ours = measure("engine", short, 15), measure("engine", long, 15)
    yield at_most("ten times the horizon of three-tanks/tracking", ours, base, "1200 intervals", 12)
    big, small = ours.answers["bytes"], base.answers["bytes"]
    sizes = f"{big / 1e6:.0f} MB", f"1200 intervals {small / 1e6:.0f} MB"
    yield Row("all the memory that it allocates", *sizes, f"{big / small:.3g} times", "at most 12", big <= 12 * small)


def starts() -> Iterator[Row]:
    problem, work = example("air-tanks/startup-best"), "air-tanks/startup-best, 32 starts"
    ours = measure("engine", problem, 24, "-Dthreads=2")
    yield under(work, ours, 10)
    one_core = replace(measure("engine", problem, 24, "-Dthreads=1"), name="one core")
    yield versus(work, ours, lambda: one_core, 1.7, "objective", 0)
    with ThreadPoolExecutor(2) as pool:
        pair = list(pool.map(lambda _: measure("engine", problem, 24, "-Dthreads=1"), range(2)))
    gain = sum(one_core.median() / each.median() for each in pair)
    work = "what this machine gives: two processes of one thread, at once"
    times = " and ".join(duration(each.median()) for each in pair)
    yield Row(work, times, f"one core {one_core}", f"{gain:.3g}×", "", None)


def others() -> Iterator[Row]:
    yield under("classic/fishing", measure("engine", example("classic/fishing")), 2)
    yield under("heated-tanks/pwa, 384 pieces and their errors", measure("engine", example("heated-tanks/pwa"), 4), 0.5)


def stream() -> Iterator[Row]:
    states = [{"name": "x", "initial": 1, "derivative": "v"}, {"name": "v", "initial": 0, "derivative": "-x"}]
    task = {"end_time": 100_000, "integrator": {"max_step": 0.01}}
    ours = measure("stream", {"model": {"states": states}, "simulate": task}, 0, "-Xmx64m")
    points = ours.answers["points"]
    yield Row("ten million steps streamed, 64 MB heap", str(ours), "", f"{points:,.0f} points", "ends", points >= 1e7)


def long_log() -> Iterator[Row]:
    """A synthetic log of a first-order plant under a stepped input, from its closed form."""
    model = {"parameters": {"gain": 1, "lag": 3}, "inputs": [{"name": "u"}]}
    model["states"] = [{"name": "x", "initial": 0, "derivative": "(gain*u - x) / lag"}]
    random, decay, timings = np.random.default_rng(1), math.exp(-0.1 / 5), []
    u = np.repeat(random.uniform(size=10_000), 100)
    x = lfilter([0, 2 * (1 - decay)], [1, -decay], u) + random.normal(0, 0.01, u.size)
    for rows in (250_000, 1_000_000):
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder) / "log.csv"
            np.savetxt(log, np.column_stack([u, x])[:rows], "%.6f", ",", header="u,x", comments="")
            task = {"unknowns": ["gain", "lag"], "experiments": [{"data": str(log), "sample_period": 0.1}]}
            timings.append(measure("engine", {"model": model, "estimate": task}, 0, "-Xmx1g", clock="first"))
    yield at_most("a fit to a million rows, cold, 1 GB heap", timings[1], timings[0], "250,000 rows", 4.8)


def cascaded_tanks(file: Path) -> Iterator[Row]:
    ours = measure("engine", file)
    yield versus("the cascaded tanks' fit", ours, partial(with_scipy.cascaded_tanks, file), 20, "objective", -1e-3)
    yield under("the cascaded tanks' fit", ours, 3)


def process() -> Iterator[Row]:
    command = [str(ROOT / "saltus"), "run", str(ROOT / "examples" / "air-tanks" / "startup.yaml")]
    run = partial(subprocess.run, command, check=True, capture_output=True)
    run()  # Builds.
    run()  # Archives its classes.
    yield under("`./saltus run` on air-tanks/startup, the whole process", Timing("Saltus", repeat(run, 8)[0]), 3)


def kernels() -> Iterator[Row]:
    seconds = saltus.kernels()
    product, peak = 3 * 60**3 / seconds["congruence"] / 1e9, 8 * 1024 / seconds["vectorPeak"] / 1e9
    yield Row(
        "JMH: three tanks' rates and Jacobian", f"{seconds['jacobianOfThreeTanks'] * 1e9:.0f} ns", "", "", "", None
    )
    rates = f"{product:.3g} GFLOP/s", f"a vectorised loop {peak:.3g} GFLOP/s"
    yield Row("JMH: Riccati's matrix product, 60 by 60", *rates, f"{100 * product / peak:.0f}% of it", "", None)


GROUPS = [tracking, mpc, real_time, chain, air_tanks, bonmin, hybrid_mpc, sensitivities, adjoint, fresh, horizon]
GROUPS += [budget, starts, others, stream, long_log, process, kernels]
