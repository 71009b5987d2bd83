"""A benchmark is run by `python -m benchmarks.NAME`; docs/benchmarks.md has the figures."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the `alm` command does
