"""The searches of one case share their work, and each must still find what enumeration does."""

import gc
import random
import weakref
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from keelwise.core.evaluation import in_order
from keelwise.core.problem import Decision, Limit, Problem
from keelwise.core.quantities import Constant, Product, table
from keelwise.core.quantities import bands as banded
from keelwise.solver import Status, bands, dominated_options, relaxation, reusing_work, solve
from keelwise.solver.clock import Clock
from keelwise.solver.columns import Columns, Evaluator
from keelwise.solver.cuts import CutGenerator
from keelwise.solver.relaxation import Relaxation
from keelwise.solver.space import space_of
from tests.solver.conftest import force
from tests.solver.random_cases import SEEDS
from tests.solver.random_problems import every_design, random_problem
from tests.solver.test_against_enumeration import posed, random_limits, within


def questions(problem, designs, rng):
    """As a budget case asks them: each is a problem, its objective, and the designs that it allows."""
    risks = sorted(metrics["frequency"] for metrics in designs.values())
    problem = problem.with_limits([Limit("frequency", "max", risks[len(risks) // 3])])
    allowed = within(designs, problem.limits)
    yield problem, "cost", allowed
    best = min(allowed, key=lambda design: allowed[design]["cost"])
    for place, name in rng.sample(list(enumerate(problem.decisions)), min(3, len(best))):
        others = {design: m for design, m in allowed.items() if design[place] != best[place]}
        yield problem.without({name: best[place]}), "cost", others
        pin = rng.choice(problem.open_options(name))
        pinned = {design: m for design, m in allowed.items() if design[place] == pin}
        yield problem.with_pins({name: pin}), "cost", pinned
    yield problem.without(problem.as_design(best)), "cost", {d: m for d, m in allowed.items() if d != best}
    for objective in ("cost", "fatalities", "total"):
        other = replace(problem, limits=()).with_limits(random_limits(rng, designs))
        yield other, objective, within(designs, other.limits)


@pytest.mark.parametrize("method", ["listing", "reductions", "convex", "blocks", "highs", "highs alone"])
@pytest.mark.parametrize("seed", SEEDS)
def test_no_search_is_misled_by_those_before_it(seed, method, write, monkeypatch):
    force(method, monkeypatch)
    problem, designs = posed(seed, write)
    with reusing_work():
        for asked, objective, allowed in questions(problem, designs, random.Random(seed)):
            solution = solve(asked, objective)
            assert solution.status == (Status.OPTIMAL if allowed else Status.INFEASIBLE)
            if allowed:
                least = min(metrics[objective] for metrics in allowed.values())
                found = allowed[tuple(solution.design.values())][objective]
                assert found == pytest.approx(least, rel=1e-6, abs=0)
                assert solution.bound <= least + 2e-9 * abs(least)


@pytest.mark.parametrize("method", ["reductions", "highs alone"])
@pytest.mark.parametrize("seed", SEEDS)
def test_nor_where_scores_fall_in_bands(seed, method, monkeypatch):
    """Whether a higher band helps depends on the goal and the limits, so each search has its own answer."""
    force(method, monkeypatch)
    problem, rng = random_problem(seed), random.Random(seed)
    metrics = problem.measure_all(every_design(problem))
    with reusing_work():
        for goal, limited in [("cost", "frequency"), ("frequency", "cost")]:
            for maximize, side in [(False, "max"), (True, "max"), (False, "min")]:
                limit = Limit(limited, side, float(rng.choice(metrics[limited])))
                solution = solve(problem.with_limits([limit]), goal, maximize=maximize)
                values = metrics[goal][limit.met_by(metrics[limited])]
                best = values.max() if maximize else values.min()
                assert problem.measure(solution.design)[goal] == pytest.approx(best, rel=1e-6)


def test_a_band_that_helped_in_one_search_need_not_in_the_next():
    lookups = [banded(table(x, [0, 1]) + table(y, [0, 1]), [0.5, 1.5], [3, 2, 1]) for x, y in ("ab", "cd")]
    decisions = {name: Decision(name, ("no", "yes")) for name in "abcd"}
    problem = Problem(decisions, {"frequency": lookups[0] * lookups[1], "second": lookups[1]})
    counts = []
    with reusing_work():
        for asked in (problem, problem.with_limits([Limit("second", "min", 2)])):
            marked = bands.with_helpful_bands_marked(space_of(asked, [("frequency", 1)]))
            counts.append(sum(isinstance(node, bands.HelpfulBands) for node in in_order(marked.roots)))
    assert counts == [2, 1]


def limited_space(problem):
    return space_of(problem.with_limits([Limit("frequency", "max", 1.0)]), [("cost", 1)])


@pytest.mark.parametrize("few_columns", [0, 200])
@pytest.mark.parametrize("seed", range(15))
def test_a_pooled_cut_holds_where_the_search_that_made_it_had_closed_options(seed, few_columns, monkeypatch):
    monkeypatch.setattr(relaxation, "FEW_COLUMNS", few_columns)
    problem, rng = random_problem(seed, with_bands=False), np.random.default_rng(seed)
    space, designs = limited_space(problem), every_design(problem)
    with reusing_work():
        for _ in range(2):
            columns = Columns(space.sizes)
            earlier = Relaxation(space, columns, Clock(60))
            for point in rng.choice(designs, 3):
                columns.open[columns.of(point)] = True
                earlier.cut_at(point, columns.one_hot(point))
                columns.open &= rng.random(len(columns.open)) < 0.6
        # The later search has other objects, and its variables in another order.
        other = limited_space(random_problem(seed, with_bands=False))
        other = replace(other, variables=dict(reversed(other.variables.items())))
        columns, designs = Columns(other.sizes), designs[:, ::-1]
        later = Relaxation(other, columns, Clock(60))
    exact = Evaluator(later._pieces, columns)(designs)
    assert later.has_cuts_on_every_piece
    for cut in later._cuts:
        floor = cut.constant + cut.weights[columns.of(designs)].sum(axis=1)
        floor = np.exp(floor) if cut.on_logarithm else floor
        assert (floor <= exact[cut.piece] + 1e-11 * abs(exact[cut.piece]).max()).all()


def counted(monkeypatch, **functions):
    calls = Counter()
    for name, owner in functions.items():

        def counting(*arguments, name=name, real=getattr(owner, name)):  # noqa: B008
            calls[name] += 1
            return real(*arguments)

        monkeypatch.setattr(owner, name, counting)
    return calls


def ask_without_each_choice(problem):
    risks = problem.measure_all(every_design(problem))["frequency"]
    problem = problem.with_limits([Limit("frequency", "max", float(np.quantile(risks, 0.2)))])
    best = solve(problem).design
    return [solve(problem.without({name: option})).design for name, option in best.items()]


@pytest.mark.parametrize(
    ("method", "functions"),
    [
        ("reductions", {"undominated_with_ties": dominated_options, "_never_worse_higher": bands}),
        ("highs", {"telescoped": CutGenerator}),
    ],
)
def test_sharing_spares_work_and_changes_no_design(method, functions, monkeypatch):
    force(method, monkeypatch)
    calls, problems = counted(monkeypatch, **functions), [random_problem(seed) for seed in range(3)]
    apart, work_apart = list(map(ask_without_each_choice, problems)), calls.copy()
    calls.clear()
    assert list(map(reusing_work()(ask_without_each_choice), problems)) == apart
    for name in functions:
        assert 0 < calls[name] < work_apart[name]


def test_a_rewritten_quantity_is_kept_only_while_its_original_is():
    """A study of uncertain inputs has new quantities for each of its samples."""
    problem = random_problem(0)
    space, kept = space_of(problem, [("frequency", 1)]), {"d0": np.array([0])}
    with reusing_work():
        own = replace(space, goals=(Product((Constant(2.0), space.goals[0])), *space.goals[1:]))
        rewritten = weakref.ref(own.narrowed(kept).goals[0])
        assert own.narrowed(kept).goals[0] is rewritten()
        del own
        gc.collect()
        assert rewritten() is None
