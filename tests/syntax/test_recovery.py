"""A small sample of what benchmarks/recovery.py measures."""

import runpy

from support import REPOSITORY

benchmark = runpy.run_path(REPOSITORY / "benchmarks/recovery.py")
LOWEST_RATES = {"One syntax error": 0.90, "Later faults found": 0.95, "No new finding": 0.90}


def test_recovery_holds_up_on_every_corpus(tmp_path):
    for name, programs in benchmark["corpora"](tmp_path).items():
        assert not any(program.tree.errors for program in programs)
        counts = benchmark["measure"](programs, 60)
        assert counts["Broken"] > 50
        for label, lowest in LOWEST_RATES.items():
            assert counts[label] / counts["Broken"] >= lowest, (name, label)
