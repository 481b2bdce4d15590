import numpy as np
import pytest

from keelwise.solver.dominance import nondominated


@pytest.mark.parametrize("width", [0, 1, 2, 3, 5])
@pytest.mark.parametrize("levels", [3, 40, 10**9])
def test_every_row_is_matched_or_beaten_by_one_that_is_kept(width, levels):
    rng = np.random.default_rng(width + levels)
    groups, columns = rng.integers(0, 4, 600), rng.integers(0, levels, (width, 600)).astype(float)
    columns[:1] -= columns[1:].sum(axis=0)  # so that many rows are efficient
    kept = nondominated(list(columns), groups)
    covers = (groups[kept, None] == groups) & (columns[:, kept, None] <= columns[:, None]).all(axis=0)
    assert covers.any(axis=0).all()
    assert width > 3 or covers[:, kept].sum() == len(kept)
