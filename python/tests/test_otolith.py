"""The package, on the example's simulated data."""

import tempfile
import unittest
from pathlib import Path

import otolith

FIT = """format = 1
[steps.stock]
kind = "load"
index = "data/index.dat"
fbar_ages = [3, 6]
[steps.xsa]
kind = "xsa"
input = "stock"
q_plateau_age = 5
"""


class Package(unittest.TestCase):
    def setUp(self) -> None:
        self.pipeline = otolith.init(Path(self.enterContext(tempfile.TemporaryDirectory())) / "sø cod")
        self.pipeline.write_text(FIT)

    def test_a_run_gives_typed_tables(self) -> None:
        fit = otolith.run(self.pipeline, jobs=1, cache=False)["xsa"]
        summary = fit.table("summary")
        self.assertEqual(summary["year"], list(range(1995, 2025)))
        self.assertIsInstance(summary["ssb"][-1], float)
        self.assertTrue(fit.results())
        with self.assertRaisesRegex(KeyError, "it has .*summary"):
            fit.table("sumary")

    def test_a_doubt_is_a_verdict_and_a_warning(self) -> None:
        self.pipeline.write_text(FIT + 'guessed = ["q_plateau_age"]\n')
        run = otolith.run(self.pipeline, out=self.pipeline.parent / "elsewhere")
        self.assertEqual((run["stock"].verdict, run["xsa"].verdict), ("sound", "doubtful"))
        for warnings in (run.warnings, otolith.check(self.pipeline)):
            self.assertIn(("xsa", "guessed_setting"), [(warning.step, warning.name) for warning in warnings])
        with self.assertRaisesRegex(otolith.OtolithError, "allows no warning"):
            otolith.run(self.pipeline, strict=True)

    def test_a_wrong_pipeline_raises_the_programs_message(self) -> None:
        self.pipeline.write_text(FIT.replace("plateau", "platau"))
        with self.assertRaisesRegex(otolith.OtolithError, "line 9.*unknown key `q_platau_age`"):
            otolith.run(self.pipeline)

    def test_a_diff_names_the_changed_setting(self) -> None:
        new = self.pipeline.with_name("new.toml")
        new.write_text(FIT.replace("= 5", "= 6"))
        self.assertFalse(otolith.diff(self.pipeline, self.pipeline)["differs"])
        self.assertIn("q_plateau_age", str(otolith.diff(self.pipeline, new, bridge=True)["settings"]))
