"""Runs otolith, the fish stock assessment program, and returns its tables, verdicts and warnings.

The pipeline file is the whole assessment. This package only starts the program and reads what it wrote.

    run = otolith.run("demo/pipeline.toml")
    run["xsa"].verdict
    run["xsa"].table("summary")["ssb"]
"""

from ._commands import check, diff, init, run
from ._program import OtolithError, program
from ._results import Cell, Run, Step, StepWarning, Verdict

__all__ = ["Cell", "OtolithError", "Run", "Step", "StepWarning", "Verdict", "check", "diff", "init", "program", "run"]
