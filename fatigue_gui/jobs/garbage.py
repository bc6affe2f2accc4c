"""Python collects garbage on whichever thread is running, and a plot item destroyed on the worker would crash Qt."""

import gc
from functools import cache

from pyqtgraph.util.garbage_collector import GarbageCollector


def spare_loaded_modules() -> None:
    """They stay for good, and scanning them would stall the window for 50 ms. Call it again after a large import."""
    gc.freeze()


@cache
def collect_on_this_thread_only() -> object:
    spare_loaded_modules()
    return GarbageCollector(interval=0.5)
