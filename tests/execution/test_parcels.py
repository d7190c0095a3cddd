"""What a cluster is sent."""

import pickle

import numpy as np

from biperc._execution.parcels import Post, unpacked


def test_an_array_is_sent_once_unless_it_changed_or_was_lost():
    sizes, lost = [], []

    def send(parcel):
        sizes.append(len(content := pickle.dumps(parcel)) // 800_000)
        return pickle.loads(content)

    post, graph, other = Post(send, lost.__contains__), np.arange(100_000), np.ones((50_000, 2))

    def arrives(*shared):
        parcels = post.receipts(shared)
        assert all(map(np.array_equal, unpacked(parcels), shared))
        return parcels

    arrives(graph, graph.copy(), "first")
    arrives(graph, other, np.arange(3))
    graph[5] = 0
    lost += arrives(graph, other)
    arrives(other)
    assert sizes == [1, 1, 1, 1]
    assert len(arrives("nothing large")) == 1
