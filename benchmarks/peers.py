"""The same problems put to SCIP and to NSGA-II."""

import math
import time

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem as PymooProblem
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize
from pyscipopt import Model, quicksum

from keelwise.core.evaluation import in_order
from keelwise.core.problem import Problem
from keelwise.core.quantities import Constant, Product, Sum, Table, Tree
from keelwise.core.ranges import least_mixture, ranges
from keelwise.solver import solve
from keelwise.solver.node_pairs import pairs_of


def scip_agrees(name: str, problem: Problem, seconds: float) -> bool:
    """Both get the same diagrams, and only their searches are timed, on the processor."""
    start = time.process_time()
    solution = solve(problem)
    ours, cost = time.process_time() - start, problem.measure(solution.design)["cost"]
    design, proven, spent = scip_optimum(problem, seconds)
    # SCIP keeps limits only to its tolerance, so its design is judged exactly too.
    if design is None or problem.breaches(design):
        outcome, agrees = "no valid design", True
    else:
        theirs = problem.measure(design)["cost"]
        outcome = "proven" if proven else f"unproven, {theirs / cost - 1:.1%} dearer,"
        agrees = math.isclose(theirs, cost, rel_tol=2e-6) if proven else theirs >= solution.bound * (1 - 1e-9)
    print(f"{name}: Keelwise {solution.status} in {ours:.2f} s; SCIP {outcome} in {spent:.1f} s", flush=True)
    return agrees


def scip_optimum(problem: Problem, seconds: float) -> tuple[dict[str, int] | None, bool, float]:
    """SCIP's cheapest design under the one limit, whether it proved it, and its processor time to solve.

    It gets Keelwise's modules and diagrams. A node is low + p x (high - low), with a variable for the
    difference; every variable is scaled to its own range and bounded as tightly as Keelwise can.
    """
    (limit,) = problem.limits
    metrics = problem.with_inputs({}).metrics
    cost, risk = metrics["cost"], metrics[limit.metric]
    model = Model()
    model.hideOutput()
    # Its NLP heuristics make SCIP several times slower here, and can crash it.
    model.setParams({"limits/time": seconds, "limits/gap": 1e-6, "nlp/disable": True, "timing/clocktype": 1})
    chosen = {name: [model.addVar(vtype="B") for _ in d.options] for name, d in problem.decisions.items()}
    for options in chosen.values():
        model.addCons(quicksum(options) == 1)
    found, stated = ranges([cost, risk]), {}
    for node in in_order([cost, risk]):
        parts = [stated[part] for part in node.parts]
        if isinstance(node, Constant):
            stated[node] = node.value
        elif isinstance(node, Table):
            stated[node] = quicksum(
                v * x for v, x in zip(node.values.tolist(), chosen[node.decision], strict=True)
            )
        elif isinstance(node, Sum | Product):
            stated[node] = quicksum(parts) if isinstance(node, Sum) else math.prod(parts)
        else:
            stated[node] = _stated_tree(model, node, parts, np.array([found[part] for part in node.parts]))
    model.addCons(stated[risk] / limit.value <= 1)
    model.setObjective(stated[cost])
    start = time.process_time()
    model.optimize()
    spent = time.process_time() - start
    if not model.getNSols():
        return None, False, spent
    design = {name: int(np.argmax([model.getVal(x) for x in options])) for name, options in chosen.items()}
    return design, model.getStatus() in ("optimal", "gaplimit"), spent


def _stated_tree(model: Model, tree: Tree, events: list, event_ranges: np.ndarray):
    def named(expression, low, high):
        size = max(abs(low), abs(high))
        if high - low <= 1e-12 * size:
            return float(high)
        # With bounds exactly tight, SCIP has called a dearer design optimal.
        variable = model.addVar(lb=low / size - 1e-6, ub=high / size + 1e-6)
        model.addCons(variable == expression / size)
        return size * variable

    diagram = tree.diagram
    pairs = pairs_of(diagram, (True,) * len(events))
    gains = pairs.ends(event_ranges)
    values, ends = [0.0, 1.0], np.zeros((diagram.size, 2))
    ends[1] = 1.0, -1.0
    for nodes, event, span, branches in zip(
        diagram.levels(), events, event_ranges, pairs.branches, strict=True
    ):
        high, low = diagram.high[nodes], diagram.low[nodes]
        ends[nodes] = least_mixture(ends[high], ends[low], span)
        p = named(event, *span.tolist())
        for up, down, gain, end in zip(
            high, low, gains[branches].tolist(), ends[nodes].tolist(), strict=True
        ):
            difference = values[up] - values[down]
            if not isinstance(p, float):
                difference = named(difference, gain[0], -gain[1])
            values.append(named(values[down] + p * difference, end[0], -end[1]))
    return values[-1]


def nsga2_points(problem: Problem, seconds: float) -> np.ndarray:
    """The cost and HFQ of NSGA-II's last population, which is large enough to hold the whole front."""

    class CostAgainstHfq(PymooProblem):
        def _evaluate(self, designs, out, *_, **__):
            metrics = problem.measure_all(designs.astype(np.intp))
            out["F"] = np.column_stack([metrics["cost"], -metrics["hfq"]])

    last = np.array([len(decision.options) - 1 for decision in problem.decisions.values()])
    algorithm = NSGA2(
        pop_size=600,
        sampling=IntegerRandomSampling(),
        crossover=UniformCrossover(),
        mutation=PM(prob=1.0, eta=3.0, vtype=float, repair=RoundingRepair()),
        eliminate_duplicates=True,
    )
    posed = CostAgainstHfq(n_var=len(last), n_obj=2, xl=0, xu=last, vtype=int)
    return minimize(posed, algorithm, ("time", seconds), seed=1).F * [1, -1]
