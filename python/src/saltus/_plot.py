"""Draws a result with matplotlib, one panel for each series."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from saltus._result import Result

try:
    from matplotlib import pyplot
    from matplotlib.axes import Axes
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
    from matplotlib.figure import Figure
except ImportError as missing:
    raise ImportError("Plots need matplotlib: `pip install matplotlib`.") from missing

MOST_PANELS = 12


def draw(result: Result, names: Sequence[str], states: Sequence[str]) -> Figure:
    message = result.message
    units = {series.name: series.unit for series in (*message.trajectory.series, *message.controls.series)}
    fits = result.fits
    usual = list(fits["name"].unique()) or [name for name in units if name.partition("[")[0] in _bases(states)]
    controls = [series.name for series in message.controls.series]
    names = names or [*usual[: max(1, MOST_PANELS - len(controls))], *controls][:MOST_PANELS]
    if not names or any(name not in units for name in names):
        raise KeyError(f"cannot draw {list(names)}; the result has the series {list(units)}")

    figure, panels = pyplot.subplots(
        len(names), squeeze=False, sharex=True, figsize=(9, 1 + 2 * len(names)), layout="constrained"
    )
    for name, panel in zip(names, panels[:, 0], strict=True):
        if name in controls:
            _draw_control(result, name, panel)
        elif (fits["name"] == name).any():
            _draw_fit(result, name, panel)
        else:
            panel.plot(_axis(result, result.times), result[name])
        panel.set_ylabel(f"{name} ({units[name]})" if units[name] else name, parse_math=False)
        panel.grid(alpha=0.3)
    _label_time(result, panels[-1, 0])
    if not result.usable:
        figure.suptitle(f"No usable answer: {result.reason}", color="tab:red")
    return figure


def _bases(states: Sequence[str]) -> set[str]:
    """The members of an array of states share the name before their index."""
    return {state.partition("[")[0] for state in states}


def _draw_control(result: Result, name: str, panel: Axes) -> None:
    controls = result.message.controls
    held = any(series.name == name and len(series.values) < len(controls.times) for series in controls.series)
    style = "steps-post" if held else "default"
    panel.plot(_axis(result, controls.times), result.controls[name], drawstyle=style, color="tab:orange")


def _draw_fit(result: Result, name: str, panel: Axes) -> None:
    fits = result.fits
    for experiment, rows in fits[fits["name"] == name].groupby("experiment", sort=False):
        suffix = f", {experiment}" if len(result.message.fits) > 1 else ""
        panel.plot(_axis(result, rows["t"]), rows["measured"], ".", alpha=0.5, label=f"measured{suffix}")
        panel.plot(_axis(result, rows["t"]), rows["fitted"], label=f"fitted{suffix}")
    for label in panel.legend().get_texts():
        label.set_parse_math(False)


def _axis(result: Result, times: Any) -> Any:
    numbers = np.array(times, dtype=float)
    return result.dates(numbers).tz_localize(None) if "T" in result.message.start_date else numbers


def _label_time(result: Result, panel: Axes) -> None:
    if "T" in result.message.start_date:
        locator = AutoDateLocator()  # type: ignore[no-untyped-call]
        panel.xaxis.set_major_locator(locator)
        panel.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    else:
        panel.set_xlabel("t")
