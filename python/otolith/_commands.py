"""One function for each command of the program."""

import json
import os
from pathlib import Path
from typing import Any

from ._program import call
from ._results import Run, Step, StepWarning

AnyPath = str | os.PathLike[str]


def init(folder: AnyPath, data: AnyPath | None = None) -> Path:
    """Writes a starting pipeline for `data`, or else the example, and returns its path."""
    call("init", [folder] if data is None else [folder, data])
    return Path(folder) / "pipeline.toml"


def run(
    pipeline: AnyPath,
    *,
    out: AnyPath | None = None,
    step: str | None = None,
    jobs: int | None = None,
    cache: bool = True,
    strict: bool = False,
) -> Run:
    """Runs a pipeline, or one `step` and what it needs. With `strict`, any warning raises `OtolithError`."""
    said = call("run", [pipeline], json=True, out=out, step=step, jobs=jobs, no_cache=not cache, strict=strict)
    summary = json.loads(said)
    output = Path(summary["output"]).absolute()
    steps = [Step(s["name"], s["kind"], s["verdict"], output / s["name"], tuple(s["tables"])) for s in summary["steps"]]
    return Run(output, {step.name: step for step in steps}, _warnings(summary))


def check(pipeline: AnyPath) -> list[StepWarning]:
    """Validates a pipeline and its data without fitting, and returns the warnings."""
    return _warnings(json.loads(call("check", [pipeline], json=True)))


def diff(old: AnyPath, new: AnyPath, *, bridge: bool = False, step: str | None = None) -> dict[str, Any]:
    """What changed between two pipelines, each a path or git's `REV:path`. `bridge` adds why the answer moved."""
    return dict(json.loads(call("diff", [old, new], json=True, bridge=bridge, step=step)))


def _warnings(summary: dict[str, Any]) -> list[StepWarning]:
    return [StepWarning(w["step"], w["name"], w["text"], w["verdict"]) for w in summary["warnings"]]
