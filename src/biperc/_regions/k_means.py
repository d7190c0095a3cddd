"""Spherical k-means: points are directions, and each joins the centre that is nearest in angle."""

from __future__ import annotations

import math

import numpy as np

from biperc._arrays import Array
from biperc._execution.watch import Watch
from biperc._kernels.compile import inline, kernel
from biperc._kernels.records import Record
from biperc._kernels.vectors import Float64s, Int32s, fill, resize

_MOST_ROUNDS = 12
_LEAST_DISTANCE = 1e-9  # So that a centre can be drawn even if all points coincide.
_NEAR_TIE = 0.25  # In cosine. A vector leaves its earlier cluster only for one that is this much nearer.


class Clustering(Record):
    points: Float64s  # A row for each, of length 1 or 0.
    masses: Float64s
    width: int
    centres: Float64s
    labels: Int32s
    sums: Float64s
    cohesion: float  # The cosines between the points and their centres, added up by mass.


@inline
def _nearest(state: Clustering, point: int) -> int:
    best, most, width = 0, -2.0, state.width
    for centre in range(len(state.centres) // width):
        cosine = 0.0
        for axis in range(width):
            cosine += state.points[point * width + axis] * state.centres[centre * width + axis]
        if cosine > most:
            best, most = centre, cosine
    return best


@inline
def _move_centres(state: Clustering) -> None:
    state.cohesion = 0.0
    for first in range(0, len(state.centres), state.width):
        length = 0.0
        for place in range(first, first + state.width):
            length += state.sums[place] * state.sums[place]
        length = math.sqrt(length)
        state.cohesion += length
        for place in range(first, first + state.width):
            state.centres[place] = state.sums[place] / length if length else 0.0


@kernel
def _lloyd(state: Clustering, rounds: int) -> None:
    width = state.width
    for _ in range(rounds):
        moved = False
        fill(resize(state.sums, len(state.centres)), 0)
        for point in range(len(state.labels)):
            centre = _nearest(state, point)
            moved |= centre != state.labels[point]
            state.labels[point] = centre
            for axis in range(width):
                state.sums[centre * width + axis] += state.masses[point] * state.points[point * width + axis]
        _move_centres(state)
        if not moved:
            return


def _first_centres(points: Array, masses: Array, count: int, random: np.random.Generator) -> Array:
    """As in k-means++, each is likelier to be drawn the farther it is from the others."""
    centres, distances = [], np.full(len(points), 2.0)
    for _ in range(count):
        bounds = np.cumsum(masses * distances)
        centres.append(points[np.searchsorted(bounds, random.random() * bounds[-1])])
        distances = np.minimum(
            distances, (1 - np.einsum("ij,j->i", points, centres[-1])).clip(_LEAST_DISTANCE)
        )
    return np.concatenate(centres)


def _directions(vectors: Array) -> Array:
    points = vectors.astype(float, order="C")
    points /= np.sqrt(np.square(points).sum(1, keepdims=True)).clip(1e-30)
    return points


def _from_centres(points: Array, masses: Array, centres: Array) -> tuple[Array, float]:
    """Each point's cluster, and their cohesion."""
    labels = np.full(len(points), -1, np.int32)
    state = Clustering(
        points=points.ravel(), masses=masses, width=points.shape[1], centres=centres, labels=labels
    )
    _lloyd(state, _MOST_ROUNDS)
    return labels, round(state.cohesion, 4)


def clusters(
    vectors: Array, masses: Array, count: int, starts: int, random: np.random.Generator, watch: Watch
) -> Array:
    """Each vector's cluster, from the start that ends with the tightest. A cluster may be empty."""
    points = _directions(vectors)
    best, most = np.zeros(len(points), np.int32), -1.0
    for _ in range(starts):
        labels, cohesion = _from_centres(points, masses, _first_centres(points, masses, count, random))
        watch.check()
        if cohesion > most:
            best, most = labels, cohesion
    return best


def _sums(points: Array, masses: Array, labels: Array) -> Array:
    """Of each cluster's points, by mass. A point may be in none, with -1."""
    return np.column_stack([np.bincount(labels + 1, masses * axis)[1:] for axis in points.T])


def clusters_from(vectors: Array, masses: Array, earlier: Array) -> Array:
    """Each vector's cluster, starting from the centres of the `earlier` ones. Some vectors may be in none."""
    points = _directions(vectors)
    centres = _directions(_sums(points, masses, earlier))
    labels, _ = _from_centres(points, masses, centres.flatten())
    cosines, rows = np.einsum("ij,kj->ik", points, centres), np.arange(len(points))
    stays = (earlier >= 0) & ((cosines[rows, labels] - cosines[rows, earlier]).round(6) < _NEAR_TIE)
    return np.where(stays, earlier, labels)


def looseness(vectors: Array, masses: Array, labels: Array) -> float:
    """One less the cosine between a vector and its cluster's centre, added up by mass."""
    sums = _sums(_directions(vectors), masses, labels)
    return round(float(masses.sum() - np.sqrt(np.square(sums).sum(1)).sum()), 4)
