"""Wall time of a fresh interpreter, the median of nine runs."""

import statistics
import subprocess
import sys
import time

COMMANDS = {
    "`import creditlab`": ["-c", "import creditlab"],
    "`creditlab --help`": ["-m", "creditlab", "--help"],
}


def run(arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def measure():
    for what, arguments in COMMANDS.items():
        seconds = statistics.median(run(arguments) for _ in range(9))
        yield {"what": what, "seconds": seconds, "goal": "under 0.3 s", "met": seconds < 0.3}
