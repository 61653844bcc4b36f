"""Runs Saltus's side of a measurement, each in a fresh JVM."""

import csv
import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from timing import Timing

ROOT = Path(__file__).resolve().parents[2]
TARGET = ROOT / "benchmarks" / "target"


def java(*arguments: str, statuses: tuple[int, ...] = (0,)) -> str:
    path = f"{TARGET / 'classes'}{os.pathsep}{(TARGET / 'classpath').read_text()}"
    run = subprocess.run(["java", "-XX:+UseSerialGC", "-cp", path, *arguments], capture_output=True, text=True)
    if run.returncode not in statuses:
        raise RuntimeError(run.stderr.strip().splitlines()[0])
    return run.stdout


def readings(kind: str, problem: Any, seconds: float, *options: str) -> dict[str, list[float]]:
    """The problem is a file's path, or plain data."""
    with tempfile.TemporaryDirectory() as folder:
        file = problem if isinstance(problem, Path) else Path(folder) / "problem.json"
        if file is not problem:
            file.write_text(json.dumps(problem))
        output = java(*options, "dev.saltus.benchmarks.Measure", kind, str(file), str(seconds))
    rows = (line.split("\t") for line in output.splitlines() if line.startswith("reading\t"))
    return {name: json.loads(values) for _, name, values in rows}


def measure(kind: str, problem: Any, seconds: float = 6, *options: str, clock: str = "seconds") -> Timing:
    """Its set-up is the first call in a cold JVM."""
    found = readings(kind, problem, seconds, *options)
    if any(found.get("fallback", [])):
        raise RuntimeError("some samples had no usable answer")
    first = "first cpu" if clock == "cpu" else "first"
    setup = found[first][0] if first in found and clock != "first" else None
    return Timing("Saltus", found[clock], setup, {name: values[-1] for name, values in found.items()})


def result(problem: Any) -> Any:
    """The result message as plain data, whether or not its answer is usable."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "problem.json"
        file.write_text(json.dumps(problem))
        output = java("dev.saltus.cli.Saltus", "run", "--json", str(file), statuses=(0, 1))
    if not output:
        raise RuntimeError("it gave no result")
    return json.loads(output)


def kernels() -> dict[str, float]:
    """JMH's seconds for one call of each kernel."""
    report = TARGET / "kernels.csv"
    java("org.openjdk.jmh.Main", "-rf", "csv", "-rff", str(report))
    with report.open() as lines:
        return {row["Benchmark"].split(".")[-1]: float(row["Score"]) * 1e-9 for row in csv.DictReader(lines)}
