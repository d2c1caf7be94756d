"""Runs the named suites, each spread over the cores: `python -m tests.run quick,postgresql [pytest's arguments]`."""

import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.support.servers import Postgres, Redis

SIDE_BY_SIDE = ("--numprocesses=auto", "--dist=loadgroup", "--no-loadscope-reorder")
LOWEST_PYTHON = Path(__file__).parents[1] / ".venv" / "lowest" / "bin" / "python"  # the Makefile installs it
NEEDS_THE_PINS = "tests/test_packaging.py::test_the_pins_are_exactly_what_pyproject_allows"


def run_suite(suite, arguments):
    print(f"\n== The {suite} suite ==", flush=True)
    environment = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of many processes would compile the project again
    python, selection = sys.executable, [f"--suite={suite}"]
    if suite == "lowest":
        python, selection = LOWEST_PYTHON, ["--suite=quick", f"--deselect={NEEDS_THE_PINS}"]
    with ExitStack() as servers:
        if suite == "postgresql":
            environment["DATABASE_URL"] = servers.enter_context(Postgres()).url("postgres")
            environment["REDIS_URL"] = servers.enter_context(Redis()).url
        command = [python, "-m", "pytest", "-q", *selection, *SIDE_BY_SIDE, *arguments]
        return subprocess.run(command, env=environment).returncode


def run(suites, arguments):
    outcomes = {suite: run_suite(suite, arguments) for suite in suites}
    if arguments:  # they need not select a test of every suite
        outcomes = {suite: code for suite, code in outcomes.items() if code != pytest.ExitCode.NO_TESTS_COLLECTED}
    if not outcomes:
        return "These arguments select no test here. `make test-all` runs every suite."
    if failed := [suite for suite, code in outcomes.items() if code]:
        return f"Failed: {', '.join(failed)}."
    return None


if __name__ == "__main__":
    sys.exit(run(sys.argv[1].split(","), sys.argv[2:]))
