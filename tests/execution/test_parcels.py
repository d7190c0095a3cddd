"""What a cluster is sent."""

import pickle
import sys

import numpy as np

from biperc._execution.parcels import Post, unpacked


def test_an_array_is_sent_once_unless_it_changed_or_was_lost():
    sizes, lost, held = [], [], []

    def send(parcel):
        sizes.append(len(content := pickle.dumps(parcel)) // 800_000)
        assert sys.getsizeof(parcel) // 800_000 == sizes[-1]
        held.append(pickle.loads(content))
        return held[-1]

    post = Post(send, lost.__contains__, held.remove)
    graph, other = np.arange(100_000), np.ones((50_000, 2))

    def arrives(*shared):
        parcels = post.receipts(shared)
        assert all(map(np.array_equal, unpacked(parcels), shared))
        assert held == parcels
        return parcels

    arrives(graph, graph.copy(), "first")
    arrives(graph, other, np.arange(3))
    graph[5] = 0
    lost += arrives(graph, other)
    arrives(other)
    assert sizes == [1, 1, 1, 1]
    assert len(arrives("nothing large")) == 1
    post.forget()
    assert held == []
