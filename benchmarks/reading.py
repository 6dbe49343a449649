"""Add up a 50 MB export by month and gear, against `pandas.read_csv` with a `groupby`.

Each runs in a process of its own, start-up included, and the fastest of a few runs counts.
"""

import io
import os
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.report import row
from fishcore import read_stock

BYTES = 50_000_000
RUNS = 3
GEARS = ("Longline", "Purse seine", "Trawl", "Gillnet", "Handline", "Troll", "Trap", "Baitboat")
PANDAS = (
    "import sys, pandas; "
    "pandas.read_csv(sys.argv[1]).groupby('year')['catch'].sum().to_csv(sys.stdout)"
)


def write_export(path: Path) -> int:
    """Write one species by year, month, flag, gear and area, and count the rows."""
    levels = {
        "year": range(1950, 2024),
        "month": range(1, 13),
        "flag": [f"Flag {number}" for number in range(15)],
        "gear": GEARS,
        "area": [f"A{number}" for number in range(13)],
    }
    table = pd.MultiIndex.from_product(list(levels.values()), names=list(levels)).to_frame(False)
    table["species"] = "Bream"
    table["catch"] = np.random.default_rng(1).lognormal(3, 1.5, len(table)).round(3)
    table.to_csv(path, index=False)
    assert path.stat().st_size >= BYTES, path.stat().st_size
    return len(table)


def measured(*arguments: str) -> tuple[float, float, pd.Series]:
    """Processor time in seconds, peak memory in MB, and the yearly catches that it printed."""
    with subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        assert process.stdout
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    seconds = usage.ru_utime + usage.ru_stime
    assert status == 0, arguments
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return seconds, megabytes, pd.read_csv(io.BytesIO(printed), index_col="year")["catch"]


def fastest(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, timer=time.process_time, number=1, repeat=RUNS))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "export.csv")
        rows = write_export(path)
        size = f"{path.stat().st_size / 1e6:.0f} MB, {rows:,} rows"
        commands = (("-m", "fishcore", "read", str(path), "--sum"), ("-c", PANDAS, str(path)))
        runs = [[measured(*command) for command in commands] for _ in range(RUNS)]
        inside = fastest(lambda: read_stock(path, sum=True)) / fastest(
            lambda: pd.read_csv(path).groupby("year")["catch"].sum()
        )
    ours, theirs = (min(own, key=lambda run: run[0]) for own in zip(*runs, strict=True))
    pd.testing.assert_series_equal(ours[2], theirs[2], rtol=1e-12)
    ratio = ours[0] / theirs[0]
    row(f"fishcore read --sum ({size})", f"{ours[0]:.2f} s")
    row("pandas.read_csv and groupby, with the same totals", f"{theirs[0]:.2f} s")
    row("As a multiple of that", f"{ratio:.1f}", "at most 3", ratio <= 3)
    row("The same without start-up, in one process", f"{inside:.1f}", "at most 3", inside <= 3)
    row("Peak memory of the command", f"{ours[1]:.0f} MB", "under 1 GB", ours[1] < 1000)


if __name__ == "__main__":
    main()
