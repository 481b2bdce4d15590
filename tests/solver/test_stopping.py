import math
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from keelwise.core.problem import Limit, Problem
from keelwise.core.quantities import Constant
from keelwise.progress import watched_by
from keelwise.solver import Status, highs, local_search, solve, trace_front
from keelwise.solver.linear import Answer
from tests.solver.random_problems import every_design, random_problem

pytestmark = pytest.mark.parametrize("method", ["highs"], indirect=True)


@pytest.fixture
def hard(method):
    """A problem with a limit, and its least cost."""
    problem = random_problem(1)
    metrics = problem.measure_all(every_design(problem))
    most = sorted(metrics["frequency"])[len(metrics["frequency"]) // 4]
    return problem.with_limits([Limit("frequency", "max", most)]), metrics["cost"][
        metrics["frequency"] <= most
    ].min()


def assert_honest(problem, least, solution):
    assert solution.status == Status.FEASIBLE
    assert not problem.breaches(solution.design)
    cost = problem.measure(solution.design)["cost"]
    assert solution.bound <= least <= cost * (1 + 1e-12)
    assert solution.gap == pytest.approx((cost - solution.bound) / cost)


def test_no_time_gives_a_design_with_an_honest_gap(hard):
    assert_honest(*hard, solve(hard[0], time_limit=0))


@pytest.fixture
def at_a_terminal():
    """A job in the background inherits an ignored Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_gives_the_best_so_far(hard, at_a_terminal, monkeypatch):
    real = highs.solve_lp

    def interrupted(*arguments, **keywords):
        signal.raise_signal(signal.SIGINT)
        return real(*arguments, **keywords)

    monkeypatch.setattr(highs, "solve_lp", interrupted)
    solution = solve(hard[0])
    assert solution.interrupted
    assert_honest(*hard, solution)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_running_out_of_time_is_not_infeasibility(hard):
    problem, _ = hard
    least = problem.measure_all(every_design(problem))["frequency"].min()
    impossible = problem.with_limits([Limit("frequency", "max", least * 0.999)])
    assert solve(impossible, time_limit=0).status == Status.UNKNOWN
    assert solve(impossible).status == Status.INFEASIBLE


def test_a_wide_gap_stops_early_with_a_true_bound(hard):
    problem, least = hard
    solution = solve(problem, gap=0.5)
    assert solution.status == Status.OPTIMAL
    assert 0 < solution.gap <= 0.5
    assert solution.bound <= least


def test_an_unfinished_front_says_so(hard):
    front = trace_front(hard[0], time_limit=0)
    assert not front.complete
    assert not front.proven


def test_every_run_gives_the_same_answer_and_reports_progress(hard):
    heard = []
    with watched_by(lambda text, _: heard.append(text)):
        assert solve(hard[0]) == solve(hard[0])
    assert any("within" in text for text in heard)


def test_a_problem_without_decisions(method):
    problem = Problem({}, {"cost": Constant(5.0), "frequency": Constant(0.1)})
    assert solve(problem).bound == 5
    assert trace_front(problem).designs == ({},)
    assert solve(problem.with_limits([Limit("frequency", "max", 0.05)])).status == Status.INFEASIBLE


@pytest.mark.parametrize("claim", [math.inf, 1e9])
def test_a_wrong_bound_from_the_first_way_closes_no_proof(hard, monkeypatch, claim):
    problem, least = hard
    monkeypatch.setattr(local_search.LocalSearch, "improved", lambda _, point: point)
    monkeypatch.setattr(highs, "solve_lp", lambda *_: Answer(-math.inf))
    monkeypatch.setattr(highs, "solve_milp", lambda _, __, cutoff, ___: Answer(min(claim, cutoff)))
    solution = solve(problem)
    assert solution.status == Status.OPTIMAL
    assert problem.measure(solution.design)["cost"] == pytest.approx(least)


def test_threads_may_solve_at_once(hard, monkeypatch):
    monkeypatch.setattr(highs, "solve_lp", lambda *_: Answer(-math.inf))  # straight to Pyomo
    with ThreadPoolExecutor(3) as pool:
        solutions = list(pool.map(solve, [hard[0]] * 3))
    assert [hard[0].measure(each.design)["cost"] for each in solutions] == pytest.approx([hard[1]] * 3)
