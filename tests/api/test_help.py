"""`help` on a public function is enough to call it."""

import inspect
import re

import pytest

import keelwise
from tests.docs.pages import ROOT

FUNCTIONS = [name for name in keelwise.__all__ if inspect.isfunction(getattr(keelwise, name))]


def sections(name):
    _, *parts = re.split(r"^(\w+):$", inspect.getdoc(getattr(keelwise, name)), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def parameters(name):
    return list(inspect.signature(getattr(keelwise, name)).parameters)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_parameter_the_result_and_the_errors_are_documented(name):
    found = sections(name)
    assert list(found) == ["Args", "Returns", "Raises"]
    assert re.findall(r"^    (\w+): \S", found["Args"], re.MULTILINE) == parameters(name)
    assert found["Returns"].strip()
    assert "InputError: " in found["Raises"]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_manual_lists_each_parameter(name):
    lines = (ROOT / "docs" / "python.md").read_text(encoding="utf-8").splitlines()
    (row,) = (line for line in lines if line.startswith(f"| `{name}("))
    assert set(parameters(name)) <= set(re.findall(r"\w+", row))


def test_a_functions_own_meaning_replaces_the_shared_one():
    assert "fewest deaths" in " ".join(sections("optimize")["Args"].split())
    assert "fewest deaths" not in " ".join(sections("plan")["Args"].split())
