"""What a run gives."""

import csv
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

Verdict = Literal["sound", "doubtful", "failed"]
Cell = int | float | str | None

_NUMBER = re.compile(r"-?\d+(\.\d+)?([eE][-+]?\d+)?")


@dataclass(frozen=True)
class StepWarning:
    """Something that a step wants you to know. A pipeline can accept it by its `name`."""

    step: str
    name: str
    text: str
    verdict: Verdict


@dataclass(frozen=True)
class Step:
    """A finished step. Its tables and results are read from `folder` when you ask for them."""

    name: str
    kind: str
    verdict: Verdict
    folder: Path
    tables: tuple[str, ...]

    def table(self, name: str) -> dict[str, list[Cell]]:
        """A table by column, as `pandas.DataFrame` and `polars.DataFrame` take it. A missing value is `None`."""
        if name not in self.tables:
            raise KeyError(f"`{self.name}` has no table `{name}`; it has {', '.join(self.tables) or 'none'}")
        with (self.folder / f"{name}.csv").open(encoding="utf-8", newline="") as file:
            return {heading: _column(cells) for heading, *cells in zip(*csv.reader(file), strict=True)}

    def results(self) -> dict[str, Any]:
        """The headline results, such as a forecast's `advised_catch` and `advice_withheld`."""
        return dict(json.loads((self.folder / "result.json").read_bytes())["results"])


@dataclass(frozen=True)
class Run:
    """A finished pipeline. `run["xsa"]` is its step of that name."""

    output: Path
    steps: dict[str, Step]
    warnings: list[StepWarning]

    def __getitem__(self, name: str) -> Step:
        return self.steps[name]


def _column(cells: Sequence[str]) -> list[Cell]:
    if not all(_NUMBER.fullmatch(cell) for cell in cells if cell):
        return [cell or None for cell in cells]
    number = int if all(cell.lstrip("-").isdigit() and len(cell) < 16 for cell in cells if cell) else float
    return [number(cell) if cell else None for cell in cells]
