import os

import pytest

# Test workers share the cores; threaded linear algebra would only make them wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """Tests, and the servers that they start, neither read nor fill the user's cache."""
    os.environ["GROWTHLAB_CACHE"] = str(tmp_path_factory.mktemp("cache"))
