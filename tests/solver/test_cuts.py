"""A cut that is too high anywhere could lose the optimum, so each is held against every design."""

import numpy as np
import pytest

from keelwise.core.evaluation import in_order
from keelwise.core.quantities import Tree
from keelwise.solver import differences, node_pairs, pruned_diagrams
from keelwise.solver.clock import Clock
from keelwise.solver.columns import Columns, Evaluator
from keelwise.solver.cuts import CutGenerator
from keelwise.solver.space import space_of
from tests.solver.random_problems import every_design, random_problem


@pytest.fixture(params=["fine", "shared ranges", "no pairs", "pruned"])
def coarseness(request, monkeypatch):
    """The short cuts that only large diagrams take."""
    if request.param == "shared ranges":
        monkeypatch.setattr(differences, "_CELLS_FOR_RANGES", 0)
        monkeypatch.setattr(differences, "_FEWEST_RANGES", 2)
        monkeypatch.setattr(differences, "_CELLS_AT_ONCE", 50)
    if request.param == "no pairs":
        monkeypatch.setattr(node_pairs, "MOST_PAIRS", 0)
    if request.param == "pruned":
        monkeypatch.setattr(pruned_diagrams, "SIZES", (3,))
    return request.param


@pytest.mark.parametrize("seed", range(30))
def test_no_cut_exceeds_its_piece_in_any_design(seed, coarseness):
    problem = random_problem(seed, with_bands=False)
    columns = Columns(space_of(problem, []).sizes)
    risk, cost = problem.metrics["frequency"], problem.metrics["cost"]
    pieces = [risk, cost, -risk, (cost - 1500) * risk]
    designs = every_design(problem)
    exact = Evaluator(pieces, columns)(designs)
    rng = np.random.default_rng(seed)
    row = rng.integers(len(designs))
    cutter = CutGenerator([pruned_diagrams.pruned(piece) for piece in pieces], columns, Clock(60))
    cuts = list(cutter.telescoped(designs[row], rng.permutation(columns.moves_from(designs[row]))))
    assert len(cuts) > len(pieces)
    for cut in cuts:
        floor = cut.constant + cut.weights[columns.of(designs)].sum(axis=1)
        floor = np.exp(floor) if cut.on_logarithm else floor
        assert (floor <= exact[cut.piece] + 1e-11 * abs(exact[cut.piece]).max()).all()
        if coarseness != "pruned":
            assert floor[row] == pytest.approx(exact[cut.piece, row])


def test_a_sketch_is_smaller_and_never_higher(monkeypatch):
    monkeypatch.setattr(pruned_diagrams, "SIZES", (3,))
    shrunk = 0
    for seed in range(10):
        problem = random_problem(seed, with_bands=False)
        roots = [problem.metrics["frequency"]]
        roots.append(pruned_diagrams.pruned(roots[0]))
        whole, part = Evaluator(roots, Columns(space_of(problem, []).sizes))(every_design(problem))
        sizes = [sum(n.diagram.size for n in in_order([root]) if isinstance(n, Tree)) for root in roots]
        shrunk += sizes[1] < sizes[0]
        assert (part <= whole * (1 + 1e-12)).all()
    assert shrunk


@pytest.mark.parametrize("seed", range(5))
def test_neighbours_are_evaluated_as_whole_designs_are(seed):
    problem = random_problem(seed)
    columns = Columns(space_of(problem, []).sizes)
    evaluate = Evaluator(list(problem.metrics.values()), columns)
    point = every_design(problem)[seed * 7]
    here, steps = evaluate.around(point)
    assert here[:, None] + steps == pytest.approx(
        evaluate(columns.moved(point, np.arange(len(columns.open))))
    )
