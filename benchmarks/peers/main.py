"""Runs the benchmarks, prints their rows, and on request writes them into the manual."""

import argparse
import os
import re
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import contact
import robust
import rods
import rows
from saltus import ROOT

PAGE = ROOT / "docs" / "performance.md"


def line(group: str, row: rows.Row) -> str:
    verdict = {True: "yes", False: "**no**", None: ""}[row.met]
    return "| " + " | ".join([group, row.work, row.ours, row.other, row.figure, row.target, verdict]) + " |\n"


def write(group: str, lines: str) -> None:
    """Replaces a group's rows in the table, or adds them at its end."""
    page = PAGE.read_text()
    old = re.search(rf"(^\| {group} \|.*\n)+", page, re.MULTILINE)
    end = page.index("\n\n", page.index("| group |")) + 1
    start, end = old.span() if old else (end, end)
    PAGE.write_text(page[:start] + lines + page[end:])


def until_failure(group: Callable[[], Iterator[rows.Row]]) -> Iterator[rows.Row]:
    try:
        yield from group()
    except RuntimeError as error:
        yield rows.Row("", f"failed: {error}", "", "", "", False)


def main() -> None:
    groups: dict[str, Callable[[], Iterator[rows.Row]]] = {g.__name__.replace("_", "-"): g for g in rows.GROUPS}
    groups["nosnoc"] = contact.beside_nosnoc
    groups["robust"] = robust.beside_do_mpc
    groups["stiff"] = rods.stiff
    parser = argparse.ArgumentParser(prog="benchmarks/run", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="GROUP", help=f"by default all: {', '.join(groups)}, fit")
    parser.add_argument("--cascaded-tanks", type=Path, metavar="PROBLEM", help="the fit's problem file, for `fit`")
    parser.add_argument("--write", action="store_true", help="rewrite the rows in docs/performance.md")
    arguments = parser.parse_args()
    fit = arguments.cascaded_tanks or ROOT / "benchmarks" / "problems" / "cascaded-tanks.yaml"
    if arguments.cascaded_tanks or fit.with_suffix(".csv").exists():
        groups["fit"] = partial(rows.cascaded_tanks, fit.resolve())
    if unknown := set(arguments.names) - set(groups):
        parser.error(f"no such group, or its data are not given: {', '.join(sorted(unknown))}")

    # The peers' native code prints whatever it is told, so the table gets a descriptor of its own.
    with os.fdopen(os.dup(sys.stdout.fileno()), "w") as table, open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
        for name in arguments.names or groups:
            lines = ""
            for row in until_failure(groups[name]):
                lines += line(name, row)
                print(line(name, row), end="", file=table, flush=True)
            if arguments.write:
                write(name, lines)


if __name__ == "__main__":
    main()
