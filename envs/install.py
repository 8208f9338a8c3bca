"""Run `pip install` with one line of progress. It needs only the standard library."""

import subprocess
import sys
import sysconfig
import tempfile
import time
from pathlib import Path

_WIDTH = 20


def installed() -> int:
    return len(list(Path(sysconfig.get_path("purelib")).glob("*.dist-info")))


def progress(log: str, new: int) -> tuple[int, str]:
    """How much of the bar to fill, and what to say."""
    _, _, names = log.partition("Installing collected packages:")
    if not names:
        return 0, f"Fetching packages: {log.count('Collecting ')} so far"
    total = names.partition("\n")[0].count(",") + 1
    return _WIDTH * min(new, total) // total, f"Installing packages: {min(new, total)} of {total}"


def main() -> int:
    before, shown = installed(), -1
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "pip.log")
        with path.open("wb") as file:
            command = [sys.executable, "-u", "-m", "pip", "install", *sys.argv[1:]]
            pip = subprocess.Popen(command, stdout=file, stderr=subprocess.STDOUT)
        while True:
            status, log = pip.poll(), path.read_text(errors="replace")
            filled, doing = progress(log, installed() - before)
            line = f"|{'#' * filled:{_WIDTH}}| {doing:40}"
            if sys.stderr.isatty():
                print(f"\r{line}", end="" if status is None else "\n", file=sys.stderr)
            elif filled // 5 != shown:
                print(line.rstrip(), file=sys.stderr)
                shown = filled // 5
            if status is not None:
                break
            time.sleep(0.5)
    if status:
        print(log, file=sys.stderr)
    return status


if __name__ == "__main__":
    sys.exit(main())
