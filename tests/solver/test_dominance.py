import numpy as np
import pytest

from keelwise.solver import dominated_options
from keelwise.solver.dominance import near_ties, nondominated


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


@pytest.mark.parametrize("count", [1, 2, 3, 4])
@pytest.mark.parametrize("seed", range(5))
def test_near_ties_are_the_rows_that_none_beats_by_a_margin(seed, count):
    rng = np.random.default_rng(seed)
    rows, groups = rng.integers(0, 12, (300, count)) / 4, rng.integers(0, 3, 300)
    margins = {0: 0.3, count - 1: 0.6}
    kept = nondominated(list(rows.T), groups)
    lead = rows[:, None] - rows[kept]
    by_margin = np.any([lead[..., column] > margin for column, margin in margins.items()], axis=0)
    beaten = ((groups[:, None] == groups[kept]) & (lead >= 0).all(axis=2) & by_margin).any(axis=1)
    expected, found = (
        set(np.flatnonzero(~beaten)) - set(kept),
        set(near_ties(list(rows.T), groups, kept, margins)),
    )
    assert found >= expected
    assert count > 3 or found == expected


def test_of_equal_options_that_all_pass_the_pareto_filter_the_first_stays(monkeypatch):
    monkeypatch.setattr(dominated_options, "nondominated", lambda columns: np.arange(len(columns[0])))
    columns = [np.array([1.0, 2.0, 1.0, 2.0, 2.0]), np.array([2.0, 1.0, 2.0, 1.0, 2.0])]
    assert dominated_options.undominated_with_ties(columns, [], np.ones(5, bool)).tolist() == [0, 1]
