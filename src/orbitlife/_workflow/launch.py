"""Starting Snakemake on the shipped workflow, and telling the user only what matters.

Snakemake's own lock outlives a killed run and must then be removed by hand. Ours ends with the process.
"""

import re
import signal
import subprocess
import sys
import tempfile
from collections import deque
from collections.abc import Iterable, Sequence
from pathlib import Path

from filelock import FileLock, Timeout

from orbitlife._config.settings import Settings
from orbitlife._errors import InputError
from orbitlife._locations import bundle_root

_held: list[object] = []

_FINISHED = re.compile(r"Finished jobid: \d+ \(Rule: (\w+)\)")
_STEPS = re.compile(r"\d+ of \d+ steps")
_LINES_KEPT = 60


def hold_folder(folder: Path) -> None:
    lock = FileLock(folder / ".snakemake" / "orbitlife.lock", timeout=0, thread_local=False)
    try:
        lock.acquire()
    except Timeout:
        raise InputError("another run is at work in this folder; wait for it, or stop it", folder) from None
    _held.append(lock)


def launch(
    target: str, settings: Settings, out: Path, cores: int | None, snakemake_args: Sequence[str], slurm: bool
) -> int:
    """Snakemake's exit status. Its whole output shows on a cluster, or with arguments of the user's own."""
    folder = out.resolve() / ".snakemake"
    folder.mkdir(parents=True, exist_ok=True)
    profiles = bundle_root() / "workflow" / "profiles"
    # In the output folder, where a cluster's jobs can read it too.
    with tempfile.NamedTemporaryFile(
        "w", dir=folder, prefix="config-", suffix=".json", encoding="utf-8"
    ) as config:
        config.write(settings.model_dump_json(exclude_unset=True))
        config.flush()
        command = [
            *(sys.executable, "-P", "-m", "snakemake", target),
            *("--snakefile", str(bundle_root() / "Snakefile")),
            *("--workflow-profile", str(profiles / "default")),
            *(("--profile", str(profiles / "slurm")) if slurm else ()),
            *("--configfile", config.name),
            *("--directory", str(folder.parent)),
            *(("--cores", str(cores or "all")) if cores or not slurm else ()),
            *snakemake_args,
        ]
        return _supervised(command, terse=not (snakemake_args or slurm))


def _supervised(command: list[str], terse: bool) -> int:
    pipe, merged = (subprocess.PIPE, subprocess.STDOUT) if terse else (None, None)
    signals = []
    with subprocess.Popen(command, stdout=pipe, stderr=merged, text=True, errors="replace") as snakemake:

        def pass_on(number: int, _: object) -> None:
            signals.append(number)
            snakemake.terminate()

        signal.signal(signal.SIGINT, pass_on)
        signal.signal(signal.SIGTERM, pass_on)
        unexplained = _relay(snakemake.stdout or [])
    if signals:
        print("stopped; the same command goes on from here", file=sys.stderr)
        return 128 + signals[0]
    if snakemake.returncode:
        sys.stderr.writelines(unexplained)
    return snakemake.returncode


def _relay(lines: Iterable[str]) -> Iterable[str]:
    """Pass on progress, warnings and errors. Return the last lines, unless an error has explained itself."""
    live = sys.stderr.isatty()
    wipe = "\r\033[K" if live else ""
    last_lines: deque[str] = deque(maxlen=_LINES_KEPT)
    rule, said = "", set()
    for line in lines:
        last_lines.append(line)
        if finished := _FINISHED.match(line):
            rule = finished[1]
        elif live and (steps := _STEPS.match(line)):
            print(f"{wipe}{steps[0]} done: {rule}", end="", file=sys.stderr, flush=True)
        elif line.startswith(("warning: ", "error: ")) and line not in said:
            said.add(line)
            print(wipe + line, end="", file=sys.stderr)
    print(wipe, end="", file=sys.stderr)
    return [] if any(line.startswith("error: ") for line in said) else last_lines
