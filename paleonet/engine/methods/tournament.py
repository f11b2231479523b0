"""A priority queue whose ties are drawn uniformly."""

import numpy as np

from paleonet.engine.core.arrays import Ints
from paleonet.kernel_cache import njit

#: The priority of an item that is not in the queue.
ABSENT = -(1 << 62)


def tournament(items: int) -> Ints:
    """An empty queue: a complete binary tree whose rows hold the top priority below, and how many have it."""
    queue = np.zeros((2 << max(items - 1, 0).bit_length(), 2), np.int64)
    queue[:, 0] = ABSENT
    return queue


@njit("void(int64[:, ::1], int64, int64)", cache=True, nogil=True)
def set_priority(queue: Ints, item: int, priority: int) -> None:
    row = len(queue) // 2 + item
    top, ties = priority, 1
    while row and (queue[row, 0] != top or queue[row, 1] != ties):
        queue[row, 0], queue[row, 1] = top, ties
        rival = queue[row ^ 1, 0]
        if rival > top:
            top, ties = rival, queue[row ^ 1, 1]
        elif rival == top:
            ties += queue[row ^ 1, 1]
        row >>= 1


@njit(cache=True, nogil=True)
def draw_top(queue: Ints, uniform: float) -> int:
    """One of the items with the top priority, chosen by a number in [0, 1). It stays in the queue."""
    row, skip = 1, int(uniform * queue[1, 1])
    while row < len(queue) // 2:
        row *= 2
        ties = queue[row, 1] if queue[row, 0] == queue[1, 0] else 0
        if skip >= ties:
            skip -= ties
            row += 1
    return row - len(queue) // 2
