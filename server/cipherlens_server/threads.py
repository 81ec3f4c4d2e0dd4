"""Threads of the numeric libraries. BLAS gets one: more change the order of sums, and so the answer."""

import cv2
from threadpoolctl import threadpool_limits

from cipherlens.threads import thread_count

ONE_BLAS_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def limit_threads() -> None:
    threadpool_limits(1)
    cv2.setNumThreads(thread_count())
