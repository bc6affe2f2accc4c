import os

import pytest
from hypothesis import Phase, settings
from threadpoolctl import threadpool_limits

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Shrinking a failure that takes seconds to fit would run for many minutes.
settings.register_profile(
    "seeded", derandomize=True, max_examples=100, deadline=None, database=None, phases=(Phase.explicit, Phase.generate)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def one_blas_thread():
    with threadpool_limits(1):
        yield
