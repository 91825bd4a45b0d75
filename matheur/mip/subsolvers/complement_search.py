"""Improves a solution by complementing one, two or three variables, with an optional tabu phase."""

from dataclasses import dataclass

import numpy as np

from matheur.core.arrays import Array
from matheur.core.program import Program

_SIGNATURES, _MOVE_SLOTS = 1_048_573, 65_521  # primes, large enough that hashes seldom collide


@dataclass(frozen=True)
class Phase:
    tenure: int = 7
    signature: bool = False
    neighbouring_triples: bool = False
    aspiration: bool = False
    frequency: float = 0.0
    move_lists: bool = False


class ComplementSearch:
    """Over `columns` of a solution. A general integer's complement is one step towards `guide`, or to less cost."""

    def __init__(
        self,
        program: Program,
        start: Array,
        columns: Array,
        guide: Array,
        bound: float,
        phase: Phase,
        rng: np.random.Generator,
        reduced_costs: Array | None = None,
    ) -> None:
        from matheur.core.kernels.random import new_state
        from matheur.mip.subsolvers.kernels import complement

        self._kernels, self._start, self._columns = complement, start, columns
        pull = np.where(guide != start, guide - start, -program.cost)[columns]
        rising = (start[columns] < program.upper[columns]) & ((pull > 0) | (start[columns] <= program.lower[columns]))
        self._step = np.where(rising, 1.0, -1.0)
        entries = program.by_column[:, columns]
        rows = np.unique(entries.indices)
        use = entries.tocsr()[rows].toarray().T * self._step[:, None]
        activity = (program.matrix @ start)[rows]
        slack = np.append(program.row_upper[rows] - activity, activity - program.row_lower[rows])
        use = np.hstack([use, -use])
        # Tight rows first, since a move is dropped at the first row that it breaks.
        tightness = np.argsort(slack / np.maximum(np.abs(use).sum(axis=0), 1e-12), kind="stable")
        binding = tightness[np.isfinite(slack[tightness])]
        change, count = program.cost[columns] * self._step, len(columns)
        totals = np.zeros(6)
        totals[complement.LEAST_COST] = bound - program.objective(start) - 1e-6
        totals[complement.SIGNATURE] = 2.0**45
        self.core = complement.FreeBinaries(
            use=np.ascontiguousarray(use[:, binding]),
            change=change,
            price=np.zeros(count) if reduced_costs is None else reduced_costs[columns] * self._step,
            slack=np.maximum(slack[binding], 0.0),
            flipped=np.zeros(count, dtype=bool),
            best=np.zeros(count, dtype=bool),
            order=np.argsort(change, kind="stable"),
            key=np.zeros(count),
            flips=np.zeros(count),
            tabu_until=np.zeros((3, _MOVE_SLOTS if phase.move_lists else count)),
            moves_made=np.zeros(3),
            move=np.zeros(3, dtype=np.int64),
            code=rng.integers(1, 2**30, count).astype(np.float64),
            signatures=np.zeros(_SIGNATURES if phase.signature else 1, dtype=bool),
            totals=totals,
            random=new_state(rng),
        )
        self.core.signatures[int(totals[complement.SIGNATURE]) % len(self.core.signatures)] = True
        frequency = phase.frequency * float(np.abs(change).mean()) if count else 0.0
        flags = bool(phase.signature), bool(phase.neighbouring_triples), bool(phase.aspiration), bool(phase.move_lists)
        self._rules = complement.TabuRules(int(phase.tenure), *flags, float(frequency))

    @property
    def reverse_moves(self) -> int:
        return int(self.core.totals[self._kernels.REVERSE_MOVES])

    @property
    def best(self) -> Array:
        point = self._start.copy()
        point[self._columns] += self._step * self.core.best
        return point

    def advance(self, reverse_moves: float) -> bool:
        """One slice. False once `reverse_moves` have been made in all, or no move is left."""
        return self._kernels.advance(self.core, self._rules, float(reverse_moves), 3e6)
