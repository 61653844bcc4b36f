"""Signals from Python's numbers, arrays and series."""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from saltus.v1.scenario_pb2 import Signal
from saltus.v1.table_pb2 import Column, Table

SignalLike: TypeAlias = "float | str | tuple[ArrayLike, ArrayLike] | pd.Series[Any] | Signal"
"""A number, an expression of `t`, times with their values, or a series whose index is the time."""


def to_signal(given: SignalLike) -> Signal:
    if isinstance(given, Signal):
        return given
    if isinstance(given, pd.Series):
        return _from_series(given)
    if isinstance(given, tuple):
        times, values = given
        return Signal(times=_floats(times), values=_floats(values))
    return Signal(value=given if isinstance(given, str) else repr(float(given)))


def _from_series(series: "pd.Series[Any]") -> Signal:
    index = series.index
    if isinstance(index, pd.DatetimeIndex) and len(index) > 0:
        times = Column(name="t", values=_floats((index - index[0]).total_seconds()), origin=index[0].isoformat())
    elif isinstance(index, pd.TimedeltaIndex):
        times = Column(name="t", values=_floats(index.total_seconds()), unit="s")
    else:
        times = Column(name="t", values=_floats(index))
    values = Column(name="value", values=_floats(series.to_numpy(dtype=float, na_value=np.nan)))
    return Signal(data=Table(columns=[times, values]), column="value")


def _floats(values: ArrayLike) -> list[float]:
    return [float(value) for value in np.asarray(values, dtype=float)]
