"""Multi-stage MPC with nine scenarios, beside do-mpc on two of its own examples."""

from collections.abc import Iterator

import saltus
import with_do_mpc
from problem import load
from rows import LOOP_WARM_UP, Row
from timing import Timing, duration

TARGET = 10
SAME_COST = 1e-3
"""A closed-loop cost may be this share above do-mpc's."""

NO_VIOLATION = 1e-6

SCALES: dict[str, dict[str, float]] = {
    "reactor": {"T": 100, "J": 100, "F": 100, "Q": 2000},
    "polymerisation": {"water": 10, "monomer": 10, "polymer": 10, "fed": 10, "feed": 100},
}
"""Those that do-mpc's examples give it. Saltus finds its own."""

PLANTS: dict[str, dict[str, dict[str, float]]] = {
    "reactor": {"nominal": {}, "mismatched": {"alpha": 0.95, "beta": 1.1}},
    "polymerisation": {"nominal": {}, "mismatched": {"enthalpy": 1100, "k0": 6}},
}


def beside_do_mpc() -> Iterator[Row]:
    for name, plants in PLANTS.items():
        for kind, parameters in plants.items():
            problem = load(saltus.ROOT / "benchmarks" / "problems" / "robust" / f"{name}.yaml")
            problem["control"]["loop"]["plant"]["parameters"] = parameters
            found = saltus.readings("loop", problem, LOOP_WARM_UP)
            applied = zip(*(found["applied " + entry["name"]] for entry in problem["model"]["inputs"]), strict=True)
            ours = Timing("Saltus", found["seconds"], None, with_do_mpc.TruePlant(problem).judge(list(applied)))
            yield from compare(f"{name}, {kind} plant", ours, with_do_mpc.closed_loop(problem, SCALES[name]))


def compare(work: str, ours: Timing, peer: Timing) -> Iterator[Row]:
    ratio = peer.median() / ours.median()
    longest = f"; the slowest take {duration(max(ours.seconds))} and {duration(max(peer.seconds))}"
    yield Row(f"{work}: a step", str(ours), f"do-mpc {peer}", f"{ratio:.3g}×{longest}", f"{TARGET}×", ratio >= TARGET)
    own, other = ours.answers["cost"], peer.answers["cost"]
    cheap = own <= other + SAME_COST * abs(other)
    yield Row("its closed-loop cost", f"{own:.6g}", f"do-mpc {other:.6g}", "", "at most 0.1% more", cheap)
    own, other = ours.answers["violation"], peer.answers["violation"]
    held = own <= other + NO_VIOLATION
    yield Row("its worst violation", f"{own:.2g}", f"do-mpc {other:.2g}", "", "no more", held)
