"""Three-vectors as tuples, which compiled code keeps in registers."""

import math

from orbitlife._arrays import Floats
from orbitlife._kernels import inner

Vector = tuple[float, float, float]


@inner
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inner
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inner
def mix(weight_a: float, a: Vector, weight_b: float, b: Vector) -> Vector:
    return (
        weight_a * a[0] + weight_b * b[0],
        weight_a * a[1] + weight_b * b[1],
        weight_a * a[2] + weight_b * b[2],
    )


@inner
def norm(a: Vector) -> float:
    return math.sqrt(dot(a, a))


@inner
def unit(a: Vector) -> Vector:
    return scaled(1 / norm(a), a)


@inner
def turned(a: Vector, cosine: float, sine: float) -> Vector:
    """Return the vector turned about the z axis."""
    return cosine * a[0] - sine * a[1], sine * a[0] + cosine * a[1], a[2]


@inner
def scaled(weight: float, a: Vector) -> Vector:
    return weight * a[0], weight * a[1], weight * a[2]


@inner
def plus(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@inner
def vector_at(row: Floats, first: int) -> Vector:
    return row[first], row[first + 1], row[first + 2]
