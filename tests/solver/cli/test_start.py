import subprocess
import sys

SLOW_TO_IMPORT = ("scipy.signal", "scipy.stats", "scipy.optimize", "pandas", "networkx")


def test_an_analysis_starts_without_the_libraries_that_are_slow_to_import():
    script = "import sys, solver.cli.analyze, solver.analysis; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "solver.identification.fit" in loaded
    assert not set(SLOW_TO_IMPORT) & set(loaded)
