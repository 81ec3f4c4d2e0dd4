"""Threads of the numeric libraries. BLAS gets one: more change the order of sums, and so the answer."""

import os
import sys

ONE_BLAS_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def start_no_blas_threads() -> None:
    """Before NumPy loads, this is quicker than starting them and limiting them afterwards."""
    if "numpy" not in sys.modules:
        os.environ.update(ONE_BLAS_THREAD)


def limit_threads() -> None:
    import cv2  # these load NumPy

    from cipherlens.threads import thread_count

    if not ONE_BLAS_THREAD.items() <= os.environ.items():
        from threadpoolctl import threadpool_limits

        threadpool_limits(1)
    cv2.setNumThreads(thread_count())
