"""Python collects garbage on whichever thread is running, and a plot item destroyed on the worker would crash Qt."""

import gc
from functools import cache

from pyqtgraph.util.garbage_collector import GarbageCollector


@cache
def collect_on_this_thread_only() -> object:
    # The modules loaded so far stay for good, and scanning them would stall the window for 50 ms.
    gc.freeze()
    return GarbageCollector(interval=0.5)
