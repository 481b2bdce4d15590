"""Which designs on the edge of a limit meet it."""

import pytest

import keelwise


def is_allowed(limits, **measures):
    """Whether the design that takes the first option of each measure meets the limits."""
    case = {
        "accidents": {"fire": {"rate": 0.01}},
        "measures": {
            name: {"options": [{"name": f"o{number}", **option} for number, option in enumerate(options)]}
            for name, options in measures.items()
        },
    }
    status = keelwise.optimize(case, set=dict.fromkeys(measures, "o0"), max=limits).status
    return {"optimal": True, "infeasible": False}[status]


@pytest.mark.parametrize(("excess", "allowed"), [(1e-10, True), (1e-8, False)])
def test_a_risk_may_pass_its_limit_by_a_billionth(excess, allowed):
    halving = [{"annual": 1, "factors": {"fire": 0.5 * (1 + excess)}}]
    assert is_allowed({"frequency": 0.005}, guard=halving) == allowed


@pytest.mark.parametrize(("last", "allowed"), [(-0.3, True), (-0.3 + 1e-12, False)])
def test_weights_that_cancel_meet_a_limit_of_zero(last, allowed):
    weights = {f"m{n}": [{"uses": {"tonnes": tonnes}}] for n, tonnes in enumerate([0.1, 0.2, last])}
    assert is_allowed({"tonnes": 0}, **weights) == allowed


@pytest.mark.parametrize(("price", "allowed"), [(100, True), (100.1, False)])
def test_a_cost_that_every_design_bears_earns_no_tolerance(price, allowed):
    hull = [{"annual": 5e8}, {"annual": 1e9}]
    small = {name: [{"annual": price}] for name in ("radar", "drills")}
    assert is_allowed({"cost": 5e8 + 200}, hull=hull, **small) == allowed
