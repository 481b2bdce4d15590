"""Nearly solves the relaxation at a batch of nodes, by mirror descent on an augmented Lagrangian.

It only chooses the tangents and the multipliers. The bound holds for any, so no proof rests on it.
"""

from typing import NamedTuple

import numpy as np

from keelwise.core.arrays import Flags, Floats
from keelwise.core.deadline import check_deadline
from keelwise.solver.convex.relaxation import Box, Relaxation

_STEPS = 12
# The sizes of the steps in the shares' logarithms and in the multipliers, found by trial on the benchmarks.
_PRIMAL_STEP, _LONGEST_STEP, _DUAL_STEP = 3.5, 2.0, 0.4
# As in resilient propagation (Rprop), a variable's step shrinks when it turns back, and else grows.
# Otherwise an option that designs a hazard out swings between no share and all of it.
_SHRINKAGE, _GROWTH = 0.7, 1.2
# A step multiplies a share, so one that fell to 0 could never rise again.
_LEAST_SHARE = 1e-4
_LEAST_INDECISION = 0.03


class Iterate(NamedTuple):
    shares: Floats
    multipliers: Floats


def first_iterate(relaxation: Relaxation, is_open: Flags) -> Iterate:
    """Even shares, and multipliers at which the constraints together weigh as much as the goal."""
    shares = relaxation.variables.normalised(is_open)
    goal, *others = _widths(relaxation, shares).sum(axis=0).tolist()
    multipliers = [(goal or 1.0) / (width * len(others)) if width else 0.0 for width in others]
    return Iterate(shares, np.array([1.0, *multipliers])[:, None])


def descended(relaxation: Relaxation, box: Box, start: Iterate) -> Iterate:
    """Some steps on from `start`, or else `start` at a node where they overflow."""
    variables, (shares, multipliers) = relaxation.variables, start
    steps, penalties = _step_sizes(relaxation, box.is_open, start)
    least, earlier = _LEAST_SHARE * box.is_open, None
    for _ in range(_STEPS):
        check_deadline()
        rows, gradient = relaxation.linearised(shares, box)
        pull = penalties * (rows + relaxation.linear_parts(shares) - relaxation.room)
        augmented = np.maximum(multipliers + pull, 0)
        multipliers = np.maximum(multipliers + _DUAL_STEP * pull, 0)
        move = gradient(augmented) + relaxation.prices(augmented)
        move -= variables.sum(shares * move)[variables.of]
        if earlier is not None:
            turns_back = variables.sum(move * (shares - earlier)) > 0
            steps *= np.where(turns_back, _SHRINKAGE, _GROWTH)
        move *= -steps[variables.of]
        np.exp(move.clip(-_LONGEST_STEP, _LONGEST_STEP, out=move), out=move)
        earlier, shares = shares, variables.normalised(move * shares + least)
    is_sound = np.isfinite(shares.sum(axis=0) + multipliers.sum(axis=0))
    return Iterate(
        np.where(is_sound, shares, start.shares), np.where(is_sound, multipliers, start.multipliers)
    )


def _step_sizes(relaxation: Relaxation, is_open: Flags, start: Iterate) -> tuple[Floats, Floats]:
    """A diagonal preconditioner: a step for each variable, and a penalty for each row but the goal.

    A variable's step is inverse to its weight in the Lagrangian, and a row's penalty to how far those steps
    move it. So no unit of money or of risk matters.
    """
    variables = relaxation.variables
    widths = _widths(relaxation, start.shares)
    weights = np.einsum("vr,rn->vn", widths, start.multipliers)
    steps = _PRIMAL_STEP / (weights + 0.01 * weights.mean(axis=0) + 1e-100)
    indecision = (1 - variables.sum(start.shares**2) + _LEAST_INDECISION) * (variables.sum(is_open) > 1)
    responses = np.einsum("vr,vn->rn", widths**2, steps * (indecision + 1e-6))
    penalties = 1 / np.where(responses > 1e-250, responses, np.inf)
    penalties[0] = 0
    return steps, penalties


def _widths(relaxation: Relaxation, shares: Floats) -> Floats:
    """How far each variable moves each row, among the options that have shares in the batch."""
    variables, slopes = relaxation.variables, relaxation.slopes(shares)
    typical = variables.normalised(shares.mean(axis=1, keepdims=True) + 1e-9)
    centred = slopes - variables.sum(typical * slopes)[variables.of]
    return np.sqrt(variables.sum(typical * centred**2) / (1 - variables.sum(typical**2)))
