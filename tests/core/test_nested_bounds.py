"""An outer module must take each end of its bounds from the same end of an inner module's."""

import pytest

from keelwise.core.trees import bounds, node_budget
from keelwise.core.trees.gates import Gate
from tests.core.test_trees import enumerated, truth_table


@pytest.mark.parametrize("outer_fits", [True, False])
def test_the_bounds_on_an_inner_module_carry_through(outer_fits, monkeypatch):
    gates = {f"pair{n}": Gate("and", (f"e{n}", f"e{(n + 1) % 7}")) for n in range(7)}
    gates |= {"ring": Gate("or", tuple(gates)), "top": Gate("atleast", ("ring", "a", "b"), 2)}
    chances = {f"e{n}": 0.1 for n in range(7)} | {"a": 0.9, "b": 0.5}
    exact = enumerated(*truth_table("top", gates, chances), chances)
    real = node_budget.ModuleLogic.smallest_diagram

    def smallest_diagram(module, **keywords):
        return real(module, **keywords) if outer_fits and len(module.inputs) < 7 else node_budget.Attempt(())

    monkeypatch.setattr(node_budget.ModuleLogic, "smallest_diagram", smallest_diagram)
    monkeypatch.setattr(node_budget, "MAX_MODULE_PARTS", 12)  # too few for the ring, so its bounds are wide
    found = bounds.bounded("top", gates, chances)
    assert found.lower * 1.0001 < exact <= found.upper
