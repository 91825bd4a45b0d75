"""Searches as if the user had not broken the groups' symmetry, and then numbers them as the user's rows ask."""

from dataclasses import replace

import numpy as np

from matheur.analysis.rows import Rows
from matheur.core.arrays import Array
from matheur.core.checker import TOLERANCE
from matheur.structures.groups.instance import Instance
from matheur.structures.groups.members import Members


class Symmetry:
    """An ordering row holds a sum over one group below one over another, such as their flags or their loads."""

    def __init__(self, rows: Rows, members: Members, instance: Instance) -> None:
        self._members, self._strict, count = members, instance, len(instance.fees)
        traits = np.column_stack(
            [instance.capacities, instance.fees, *([instance.span.rates] if instance.span else [])]
        )
        mantissas, exponents = np.frexp(traits)
        self._kind = np.unique(np.ldexp(mantissas.round(5), exponents), axis=0, return_inverse=True)[1].ravel()
        allowed = instance.allowed.copy()
        for kind in np.unique(self._kind):
            allowed[:, self._kind == kind] = _loosened(allowed[:, self._kind == kind])
        self.instance = replace(instance, allowed=allowed)

        signed, group = rows.data * rows.spread(rows.sense), members.group_of[rows.columns]
        ends = np.full((2, rows.program.height), -1)
        np.maximum.at(ends, ((signed > 0) * 1, rows.program.entry_rows), group)
        is_pair = rows.total((group < 0) | (group != ends[(signed > 0) * 1, rows.program.entry_rows])) == 0
        is_pair &= (rows.sense != 0) & (rows.sides(rows.sense)[1] == 0) & (ends >= 0).all(axis=0) & (ends[0] != ends[1])
        self.ordering_rows = is_pair & (self._kind[ends[0]] == self._kind[ends[1]])
        own = np.flatnonzero(self.ordering_rows)
        self._pairs, self._matrix = ends[:, own], rows.program.matrix[own] * rows.sense[own, None]
        self._ranks, (ahead, behind) = np.zeros(count), np.unique(self._pairs, axis=1)
        for _ in range(count if own.size else 0):
            np.maximum.at(self._ranks, behind, self._ranks[ahead] + 1)
        if self._ranks.max() >= count:  # a cycle, which no order meets
            self.ordering_rows = np.zeros_like(is_pair)

    def values(self, plan: Array) -> Array:
        """Of the options and flags, with the groups renumbered among their like."""
        strict, count = self._strict, len(self._kind)
        if not self.ordering_rows.any() and strict.allowed[np.arange(len(plan)), plan].all():
            return self._as_they_are(plan)
        from scipy.optimize import linear_sum_assignment  # every model is looked at, and this is slow to load

        misfits = np.zeros((count, count))
        np.add.at(misfits, plan, ~strict.allowed)
        may_take = (misfits == 0) & (self._kind[:, None] == self._kind)
        weights = np.bincount(plan, 1 + strict.weights, count)
        costs = np.outer(weights, self._ranks)
        content = np.argsort(linear_sum_assignment(np.where(may_take, costs, 1 + count * costs.max()))[1])
        # Whatever the rows sort by, to exchange the two groups of a broken one is a step of a bubble sort.
        for _ in range(2 * count):
            values, moved = self._as_they_are(np.argsort(content)[plan]), set[int]()
            for one, other in np.unique(self._pairs[:, self._matrix @ values > TOLERANCE], axis=1).T:
                if not moved & {one, other} and may_take[content[one], other] and may_take[content[other], one]:
                    content[[one, other]], moved = content[[other, one]], moved | {one, other}
            if not moved:
                break
        return values

    def _as_they_are(self, plan: Array) -> Array:
        members, values = self._members, self._members.base.copy()
        taken = np.append(members.options[np.arange(len(plan)), plan], members.flags[plan])
        values[taken[taken >= 0]] = 1.0
        return values


def _loosened(allowed: Array) -> Array:
    """Where item k may only join the first k of some like groups, any plan can be renumbered so, and all are open."""
    counts = allowed.sum(axis=1)
    nested = allowed[:, np.argsort(-allowed.sum(axis=0), kind="stable")]
    lengths = np.sort(counts[counts > 0])
    is_triangle = (lengths >= np.minimum(np.arange(len(lengths)) + 1, allowed.shape[1])).all()
    return (
        np.broadcast_to(counts[:, None] > 0, allowed.shape)
        if is_triangle and (nested[:, :-1] >= nested[:, 1:]).all()
        else allowed
    )
