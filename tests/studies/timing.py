"""What the benchmarks share."""

import statistics
import time


def milliseconds(work, repeats=15):
    """The median, after one run to warm up."""
    times = []
    for _ in range(repeats + 1):
        started = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - started))
    return statistics.median(times[1:])


def show(what, measured, target=None, unit="ms"):
    missed = ", missed" * bool(target and measured > target)
    value = f"{measured:.0f}" if measured >= 100 else f"{measured:.2g}" if measured < 10 else f"{measured:.0f}"
    print(f"| {what} | {value} {unit} | {f'{target} {unit}{missed}' if target else '–'} |", flush=True)
