import os
import subprocess
import sys
from pathlib import Path

import vrpopt
from tests.tiny import tiny_instance
from vrpopt.heuristics import compile_kernels, run_ga, run_tabu
from vrpopt.heuristics.searches import advance
from vrpopt.problem.run import Budget, Run

CALLEE = """
from vrpopt.jit import kernel

@kernel
def scaled(box):
    return {factor} * box.value
"""

CALLER = """
from collections import namedtuple
from callee import scaled
from vrpopt.jit import by_reference, entry, prepare

Box = namedtuple("Box", "value")

@entry
def answer(box):
    return scaled(by_reference(box))

def main():
    prepare([(answer, (Box(0),))], lambda: print("compiling"))
    print(answer(Box(7)))
"""


def test_no_instance_needs_another_compilation():
    compile_kernels(lambda: None)
    for seed in range(40):
        for search in (run_ga, run_tabu):
            search(Run(tiny_instance(seed), seed=-seed), Budget(iterations=2))
    assert len(advance.signatures) == 1
    announced = []
    compile_kernels(lambda: announced.append(True))
    assert not announced


def test_the_cache_follows_a_callee_and_needs_no_writable_package(tmp_path):
    package, user_cache = tmp_path / "package", tmp_path / "home"
    package.mkdir()
    (package / "caller.py").write_text(CALLER)
    # A file in the way stops even root from making the package's cache folder.
    (package / "__pycache__").touch()
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    environment |= dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(user_cache))
    environment["PYTHONPATH"] = str(Path(vrpopt.__file__).parent.parent)

    def output(factor):
        (package / "callee.py").write_text(CALLEE.format(factor=factor))
        command = [sys.executable, "-c", "import caller; caller.main()"]
        return subprocess.check_output(command, cwd=package, env=environment, text=True).split()

    assert output(2) == ["compiling", "14"]
    assert output(2) == ["14"]
    assert output(3) == ["compiling", "21"]
