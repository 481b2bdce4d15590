"""A contract for `lint-imports`: no module imports itself by way of others.

Imports inside functions and under TYPE_CHECKING count. The linter's own `acyclic_siblings` takes each folder
as one module, so it misses a circle through a folder's `__init__.py`, and refuses imports that form none.
"""

from graphlib import CycleError, TopologicalSorter

from importlinter import Contract, ContractCheck, fields, output
from importlinter.application import contract_utils


class NoCircles(Contract):
    ignored_imports = fields.SetField(subfield=fields.ImportExpressionField(), required=False)

    def check(self, graph, verbose):
        contract_utils.remove_ignored_imports_and_report(
            graph, self.ignored_imports, contract_utils.AlertLevel.ERROR
        )
        importers = {module: graph.find_modules_that_directly_import(module) for module in graph.modules}
        try:
            TopologicalSorter(importers).prepare()
        except CycleError as error:
            return ContractCheck(kept=False, metadata={"circle": error.args[1]})
        return ContractCheck(kept=True)

    def render_broken_contract(self, check):
        output.print_error("\n  imports ".join(check.metadata["circle"]))
