"""One weighted least-squares solve of the network.

Each β is eliminated exactly. What is left for the field is solved by conjugate gradients, preconditioned
with the banded matrix that would hold if every β were known. Time and memory grow in step with the data.
"""

import numpy as np
from scipy import sparse
from scipy.linalg import cho_solve_banded, cholesky_banded

from orbitlife._arrays import Floats, Integers

_MOST_ITERATIONS = 2000


class NormalEquations:
    """For `sampling @ field + level[segment] ≈ data`, with priors of zero on the field and on some levels."""

    def __init__(
        self,
        sampling: sparse.csr_array,
        segment: Integers,
        weight: Floats,
        whitening: sparse.csr_array,
        level_precision: Floats,
    ) -> None:
        self._sampling, self._segment, self._weight = sampling, segment, weight
        self._whitening, self._level_precision = whitening, level_precision
        rows = np.arange(len(segment) + 1, dtype=np.int32)
        weighted = sampling.multiply(weight[:, None]).tocsr()
        membership = sparse.csr_array(
            (np.ones(len(segment)), segment.astype(np.int32), rows),
            shape=(len(segment), len(level_precision)),
        )
        self._coupling = (membership.T.tocsr() @ weighted).tocsr()
        self._level_weight = np.bincount(segment, weight, len(level_precision)) + level_precision + 1e-12
        self._known_levels = (sampling.T.tocsr() @ weighted + whitening.T @ whitening).tocsr()
        self._factor = _banded_cholesky(self._known_levels)

    def solve(
        self, data: Floats, level_prior: Floats, guess: Floats, tolerance: float
    ) -> tuple[Floats, Floats]:
        """The field and the levels."""
        on_field, on_levels = self._projected(self._weight * data)
        on_levels += self._level_precision * level_prior
        field, levels = self._solve(on_field[:, None], on_levels[:, None], guess[:, None], tolerance)
        return field[:, 0], levels[:, 0]

    def errors(self, count: int, random: np.random.Generator, inflation: Floats) -> tuple[Floats, Floats]:
        """Columns of errors of the field and the levels, drawn by solving for perturbed data and priors.

        `inflation` scales each row's noise, for what weights leave out: that residuals come in runs.
        """
        noise = inflation * np.sqrt(self._weight)
        drawn = [self._projected(noise * random.standard_normal(len(noise))) for _ in range(count)]
        on_field, on_levels = (np.column_stack(columns) for columns in zip(*drawn, strict=True))
        on_field += self._whitening.T @ random.standard_normal(on_field.shape)
        on_levels += np.sqrt(self._level_precision)[:, None] * random.standard_normal(on_levels.shape)
        return self._solve(on_field, on_levels, np.zeros_like(on_field), 3e-3)

    def _projected(self, values: Floats) -> tuple[Floats, Floats]:
        return self._sampling.T @ values, np.bincount(self._segment, values, len(self._level_weight)).astype(
            float
        )

    def _solve(
        self, on_field: Floats, on_levels: Floats, guess: Floats, tolerance: float
    ) -> tuple[Floats, Floats]:
        per_level = 1 / self._level_weight[:, None]

        def reduced(field: Floats) -> Floats:
            return self._known_levels @ field - self._coupling.T @ (per_level * (self._coupling @ field))

        field = guess.copy()
        residual = on_field - self._coupling.T @ (per_level * on_levels) - reduced(field)
        direction, last_size = np.zeros_like(field), np.ones(field.shape[1])
        for _ in range(_MOST_ITERATIONS):
            smoothed = cho_solve_banded((self._factor, False), residual, check_finite=False)
            size = np.sum(residual * smoothed, axis=0)
            # `size` is in units of χ², so the test means the same for any amount of data.
            if size.max() < tolerance**2:
                break
            direction = smoothed + size / last_size * direction
            response = reduced(direction)
            stride = size / np.maximum(np.sum(direction * response, axis=0), 1e-300)
            field += stride * direction
            residual -= stride * response
            last_size = np.maximum(size, 1e-300)
        return field, per_level * (on_levels - self._coupling @ field)


def _banded_cholesky(matrix: sparse.csr_array) -> Floats:
    upper = sparse.triu(matrix, format="coo")
    width = int((upper.col - upper.row).max())
    bands = np.zeros((width + 1, matrix.shape[0]))
    bands[width + upper.row - upper.col, upper.col] = upper.data
    return cholesky_banded(bands, check_finite=False)
