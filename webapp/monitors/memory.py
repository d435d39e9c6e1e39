"""A wide stream takes a few hundred megabytes for a moment, in whichever thread serves it."""

import ctypes
import platform

M_ARENA_MAX = -8  # from glibc's malloc.h


def share_one_heap() -> None:
    """Or glibc gives each thread a heap, and each keeps its own peak. Call it before they start."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)
