"""Has `saltus convert` read a problem, so that files and frames mean the same in every language."""

import json
import os
import re
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from google.protobuf import json_format
from google.protobuf.message import Message

from saltus import _java
from saltus._errors import Fault, InvalidProblemError, SaltusError
from saltus._signals import to_signal
from saltus.v1.problem_pb2 import Problem

BAD_INPUT = 2
FAULT = re.compile(r"(.+?(?::\d+)?): (.*)")
NAMES_A_FILE = ("model", "data", "file")


def read_file(path: Path) -> Problem:
    return json_format.Parse(_convert(path), Problem())


def read_fields(fields: Mapping[str, Any]) -> Problem:
    """Writes the fields as a problem file, with each frame in a data file beside it, and reads that."""
    with tempfile.TemporaryDirectory(prefix="saltus-") as folder:
        path = Path(folder, "problem.json")
        path.write_text(json.dumps(_plain(fields, "", path.parent), ensure_ascii=False), encoding="utf-8")
        try:
            return read_file(path)
        except InvalidProblemError as invalid:
            raise InvalidProblemError(_without_scratch(fault, path) for fault in invalid.faults) from None


def _convert(path: Path) -> str:
    words, environment = _java.command("-XX:TieredStopAtLevel=1")
    done = subprocess.run([*words, "convert", "--", str(path)], env=environment, capture_output=True)
    said = done.stderr.decode(errors="replace")
    if done.returncode == BAD_INPUT:
        lines = [line for line in said.splitlines() if not line.startswith(("WARNING:", "Picked up "))]
        raise InvalidProblemError(Fault(*m.groups()) if (m := FAULT.match(line)) else Fault("", line) for line in lines)
    if done.returncode != 0:
        raise SaltusError(f"`saltus convert` failed:\n{said}")
    return done.stdout.decode()


def _without_scratch(fault: Fault, path: Path) -> Fault:
    """The user never saw the problem file, so a fault in it is placed by its field."""
    if not fault.place.startswith(str(path)):
        return Fault(fault.place.removeprefix(f"{path.parent}{os.sep}"), fault.description)
    field = re.match(r"(\S+): (.*)", fault.description)
    return Fault(field[1], field[2]) if field else Fault("", fault.description)


def _plain(value: Any, key: str, folder: Path) -> Any:
    match value:
        case pd.DataFrame():
            return _write_frame(value, folder)
        case pd.Series() if key == "data":
            return _write_frame(value.to_frame(), folder)
        case pd.Series() if key not in ("times", "values"):
            return _plain(to_signal(value), key, folder)
        case Message():
            return json_format.MessageToDict(value, preserving_proto_field_name=True)
        case Mapping():
            return {str(name): _plain(each, str(name), folder) for name, each in value.items()}
        case list() | tuple() | np.ndarray() | pd.Series() | pd.Index():
            return [_plain(each, "", folder) for each in value]
        case np.generic():
            return _plain(value.item(), key, folder)
        case os.PathLike():
            return os.path.abspath(value)
        case str() if key in NAMES_A_FILE and os.path.isfile(value):
            return os.path.abspath(value)
        case _ if hasattr(value, "isoformat") and key == "start_date":
            return value.isoformat()
        case _:
            return value


def _write_frame(frame: pd.DataFrame, folder: Path) -> str:
    """An index that has a name, or holds dates or durations, is a column. One that only counts rows is not."""
    index = frame.index
    if any(index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex) or index.dtype.kind == "f":
        frame = frame.reset_index(names="time", allow_duplicates=True)
    columns = [_writable(frame.iloc[:, i]) for i in range(frame.shape[1])]
    path = folder / f"frame {len(list(folder.glob('*.csv'))) + 1}.csv"
    pd.concat(columns, axis="columns").to_csv(path, index=False)
    return path.name


def _writable(column: "pd.Series[Any]") -> "pd.Series[Any]":
    if column.dtype.kind == "m":
        return pd.Series(pd.TimedeltaIndex(column).total_seconds(), index=column.index, name=f"{column.name} (s)")
    return column
