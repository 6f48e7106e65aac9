"""The finished cells of a sweep, on disk, so that an interrupted sweep resumes."""

import json
import os
from pathlib import Path

from growthlab.solvers.batch.cells import Row
from growthlab.solvers.errors import InputError

_HEADER = b'{"growthlab_sweep": 1}\n'


class Journal:
    """JSON lines, appended as cells finish. A line cut short by a crash is skipped."""

    def __init__(self, path: str | os.PathLike[str] | None) -> None:
        self.path = None if path is None else Path(path)
        self.rows: dict[str, Row] = {}
        if self.path is None:
            return
        try:
            saved = self.path.read_bytes() if self.path.exists() else b""
            if saved[: len(_HEADER)] != _HEADER[: len(saved)]:
                raise InputError(f"{self.path} is not a sweep's checkpoint. Name another file.")
            self._append(_HEADER[len(saved) :] or (b"" if saved.endswith(b"\n") else b"\n"))
        except OSError as error:
            raise InputError(f"Cannot use {self.path} as a checkpoint: {error.strerror}.") from None
        for line in saved.splitlines()[1:]:
            try:
                entry = json.loads(line)
                if isinstance(entry["row"]["status"], str):
                    self.rows[entry["key"]] = entry["row"]
            except (ValueError, KeyError, TypeError):
                continue

    def record(self, key: str, row: Row) -> None:
        self.rows[key] = row
        self._append(json.dumps({"key": key, "row": row}).encode() + b"\n")

    def _append(self, data: bytes) -> None:
        if self.path is not None:
            with self.path.open("ab") as file:
                file.write(data)
