"""`Communities` as a sequence."""

import pickle

import pytest
from graphs import FIGURE_1, HOSTILE, NASTY

import biperc


@pytest.fixture(scope="module")
def found():
    return biperc.find_communities(FIGURE_1, 2, 2)


@pytest.fixture(scope="module")
def hostile():
    return biperc.find_communities(HOSTILE, 2, 2)


def test_a_sequence(found):
    assert [community.id for community in found[::-2]] == [3, 1]
    assert found[-1] == found[3] != found[0]
    assert found[1].edges() == [(left, right) for left in ("u4", "u5", "u6") for right in ("v5", "v6")]
    assert found.left_membership.toarray()[3].tolist() == [0, 0, 0, 1, 1, 0, 0]
    assert found.right_membership.sum(axis=1).tolist() == [4, 2, 2, 2]
    assert pickle.loads(pickle.dumps(found)) == found
    with pytest.raises(IndexError):
        found[4]


@pytest.mark.usefixtures("with_flags")
def test_containing_and_filters(found):
    assert [community.id for community in found.containing(left="u3")] == [0, 3]
    assert [community.id for community in found.containing(left="u3", right="v5")] == [3]
    assert [community.id for community in found.filter(min_left=3)] == [0, 1]
    assert [community.id for community in biperc.find_communities(FIGURE_1, 2, 2, min_right=2, top=3)] == [
        0,
        1,
        2,
    ]
    with pytest.raises(biperc.UnknownVertexError, match="Did you mean 'u3'"):
        found.containing(left="U3")
    with pytest.raises(biperc.UnknownVertexError, match="--right"):
        found.containing(left="v3")
    numbered = biperc.find_communities([(7, 1), (8, 1)], 1, 1)
    assert numbered.containing(left="7") == numbered.containing(left=7) == [numbered[0]]
    with pytest.raises(biperc.UnknownVertexError):
        numbered.containing(left="007")


def test_notebook_tables(hostile):
    for shown in (hostile, hostile[0], biperc.compare(HOSTILE, 2, 2, left=NASTY[0])):
        assert "&lt;/script&gt;&lt;img" in shown._repr_html_()
        assert "<img" not in shown._repr_html_()
