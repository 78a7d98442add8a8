"""A small sample of what benchmarks/recovery.py measures."""

import runpy

from support import REPOSITORY

benchmark = runpy.run_path(REPOSITORY / "benchmarks/recovery.py")


def test_the_targets_are_met_on_every_corpus(tmp_path):
    for name, programs in benchmark["corpora"](tmp_path).items():
        assert not any(program.tree.errors for program in programs)
        counts = benchmark["measure"](programs, 60)
        assert counts["Broken"] > 50
        for label, target in benchmark["TARGETS"].items():
            assert counts[label] / counts["Broken"] >= (target or 0.9), (name, label)
