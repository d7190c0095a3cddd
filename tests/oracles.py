"""Slow, obvious answers, straight from the definitions. A graph is a set of (left, right) pairs."""

from itertools import combinations, product


def neighbours(edges, side):
    found = {}
    for edge in edges:
        found.setdefault(edge[side], set()).add(edge[1 - side])
    return found


def maximal_bicliques(edges, alpha=1, beta=1):
    """Every right side is an intersection of left vertices' neighbourhoods."""
    around = neighbours(edges, 0)
    rights = set()
    for vertices in map(frozenset, around.values()):
        rights |= {vertices} | {vertices & other for other in rights}
    pairs = [({vertex for vertex in around if right <= around[vertex]}, right) for right in rights]
    return sorted(
        (tuple(sorted(left)), tuple(sorted(right)))
        for left, right in pairs
        if len(left) >= alpha and len(right) >= beta
    )


def biclique_groups(edges, alpha, beta, slack=0):
    """The maximal bicliques of each community. Lehmann's model has a slack of 1."""
    rest, groups = [tuple(map(frozenset, biclique)) for biclique in maximal_bicliques(edges, alpha, beta)], []
    while rest:
        group = [rest.pop()]
        for left, right in group:
            near = {
                biclique
                for biclique in rest
                if len(biclique[0] & left) >= alpha - slack and len(biclique[1] & right) >= beta - slack
            }
            group += near
            rest = [biclique for biclique in rest if biclique not in near]
        groups.append(sorted((tuple(sorted(left)), tuple(sorted(right))) for left, right in group))
    return sorted(groups, key=lambda group: (-sum(map(len, vertices_of(group))), vertices_of(group)))


def vertices_of(group):
    return tuple(sorted({vertex for biclique in group for vertex in biclique[side]}) for side in (0, 1))


def communities(edges, alpha, beta, slack=0):
    return [vertices_of(group) for group in biclique_groups(edges, alpha, beta, slack)]


def exact_bicliques(edges, alpha, beta):
    around = neighbours(edges, 0)
    return sorted(
        (left, right)
        for left in combinations(sorted(around), alpha)
        for right in combinations(sorted(set.intersection(*(around[vertex] for vertex in left))), beta)
    )


def prune(edges, keep):
    """Drop the edges that fail a test, until none does."""
    while (kept := {edge for edge in edges if keep(edge, edges)}) != edges:
        edges = kept
    return edges


def core(edges, alpha, beta):
    def keep(edge, edges):
        return (
            sum(other[0] == edge[0] for other in edges) >= alpha
            and sum(other[1] == edge[1] for other in edges) >= beta
        )

    return prune(set(edges), keep)


def bitruss(edges, k):
    def keep(edge, edges):
        left, right = edge
        return (
            sum((left, y) in edges and (x, right) in edges for x, y in edges if x != left and y != right) >= k
        )

    return prune(set(edges), keep)


def connected_part(edges, side, vertex):
    part = {edge for edge in edges if edge[side] == vertex}
    while (
        grown := {edge for edge, other in product(edges, part) if edge[0] == other[0] or edge[1] == other[1]}
    ) != part:
        part = grown
    return part
