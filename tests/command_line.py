"""Running `orbitlife` as a user does."""

import subprocess
import sys


def run(*arguments, status=0):
    command = [sys.executable, "-m", "orbitlife", *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert result.returncode == status, result.stderr
    return result


def fails(*arguments):
    """The message of a command that must fail with one line and no result."""
    result = run(*arguments, status=1)
    assert (result.stdout, result.stderr.count("\n"), result.stderr[:7]) == ("", 1, "error: "), result.stderr
    return result.stderr
