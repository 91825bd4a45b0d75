"""Decides what share of a lane HiGHS's tree gets, and when to solve the root LP. It reads no clock."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from matheur.highs.handle import Stage
from matheur.mip.auto import tuning
from matheur.search.search import open_gap


@dataclass(frozen=True)
class RunView:
    """All that the schedule knows about a run at one moment. Times are in seconds, and costs are minimised."""

    now: float
    remaining: float = math.inf
    cost: float = math.inf
    bound: float = -math.inf
    improved_at: float = 0.0
    tree_seconds: float = 0.0
    tree_stage: Stage = Stage.PRESOLVE
    tree_is_running: bool = False
    tree_root_lp_seconds: float = 0.0
    tree_leads: bool = False  # it found the incumbent
    moves_have_outgrown_the_model: bool = False

    @property
    def has_solution(self) -> bool:
        return self.cost < math.inf

    @property
    def tree_lacks_its_lp(self) -> bool:
        return self.tree_stage in (Stage.PRESOLVE, Stage.ROOT_LP)

    @property
    def gap(self) -> float:
        return open_gap(self.cost, self.bound)

    @property
    def dryness(self) -> float:
        """The share of the run that has passed since the last improvement."""
        return (self.now - self.improved_at) / self.now


class Schedule(ABC):
    follows_the_clock: bool  # whether parts that end by the clock, and not by their work, may run

    def __init__(self, time_limit: float, lanes: int) -> None:
        self.horizon, self.has_lane_to_spare = min(time_limit, tuning.LONGEST_HORIZON), lanes > 1
        self.trial = tuning.TRIAL_SHARE * self.horizon * self.has_lane_to_spare

    def tree_share(self, run: RunView) -> float:
        """Of one lane, just now: more while the tree is behind its share of the whole run, and less while ahead."""
        share = self.share_beside_the_moves(run) if run.has_solution else tuning.UNSOLVED_SHARE
        counted = run.now if run.has_solution else run.now - tuning.UNSOLVED_LEAD
        turns_behind = (share * counted - run.tree_seconds) / self.turn_seconds(run)
        return min(1.0 if self.has_lane_to_spare else tuning.MOST_SHARE, max(tuning.LEAST_SHARE, share + turns_behind))

    def turn_seconds(self, run: RunView) -> float:
        """The length of the tree's next turn."""
        usual = max(tuning.SHORTEST_TURN, self.horizon * tuning.TURN_SHARE)
        return tuning.TRIAL_TURN if run.now < self.trial else usual

    def root_lp_seconds(self, run: RunView) -> float:
        """What the search may now spend on the root LP: nothing while the tree is at it, or has found it slow."""
        if self.root_lp_is_slow(run) or (run.tree_is_running and run.tree_stage is Stage.ROOT_LP):
            return 0.0
        if self.has_lane_to_spare and run.tree_stage is Stage.PRESOLVE:
            return tuning.BLIND_ROOT_SHARE * self.horizon * run.has_solution
        return tuning.ROOT_SHARE * self.horizon

    def root_lp_must_wait(self, run: RunView, attempt_seconds: float) -> bool:
        """Without a solution, the heuristics that need no exact LP first get as long as that LP took the tree."""
        return not run.has_solution and not self.root_lp_is_slow(run) and attempt_seconds < run.tree_root_lp_seconds

    def root_lp_is_slow(self, run: RunView) -> bool:
        return run.tree_root_lp_seconds > tuning.SLOW_ROOT_SHARE * self.horizon

    @abstractmethod
    def share_beside_the_moves(self, run: RunView) -> float:
        """The tree's share of one lane over the whole run, once there is a solution to improve."""

    @abstractmethod
    def stretches(self, seconds: float, look: Callable[[], RunView]) -> Iterator[float]:
        """Cuts a turn of about `seconds` into stretches. The caller runs the tree for each before it takes the next."""


class TimedSchedule(Schedule):
    """For a tree that can be paused. Its share grows as the search runs dry, the more so the smaller the gap is."""

    follows_the_clock = True

    def tree_share(self, run: RunView) -> float:
        return 1.0 if self.is_on_trial(run) or self.tree_keeps_its_lane(run) else super().tree_share(run)

    def tree_keeps_its_lane(self, run: RunView) -> bool:
        """Beside a lane that searches: while there is no solution, while it has the best, and as the best hope."""
        has_slow_root = run.tree_lacks_its_lp or (run.tree_stage is Stage.CUTS and self.root_lp_is_slow(run))
        is_best_hope = has_slow_root and run.gap > tuning.FAR_OFF_GAP
        return self.has_lane_to_spare and (not run.has_solution or run.tree_leads or is_best_hope)

    def is_on_trial(self, run: RunView) -> bool:
        """Whether the model may yet be one that plain HiGHS closes quickly."""
        factors = (factor for gap, factor in tuning.TRIAL_FACTORS if run.gap < gap)
        return run.now < self.trial * next(factors, tuning.WIDE_GAP_TRIAL_FACTOR)

    def share_beside_the_moves(self, run: RunView) -> float:
        is_at_root = self.has_lane_to_spare and run.tree_stage is not Stage.BRANCHING
        for_a_proof = tuning.DRY_SHARE * run.dryness / (1 + run.gap / tuning.HALVING_GAP)
        for_want_of_moves = tuning.OUTGROWN_DRY_SHARE * run.dryness * (run.moves_have_outgrown_the_model or is_at_root)
        return max(tuning.LEAST_ROOT_SHARE if is_at_root else tuning.LEAST_SHARE, for_a_proof, for_want_of_moves)

    def stretches(self, seconds: float, look: Callable[[], RunView]) -> Iterator[float]:
        """The first half is unwatched, since a resumed tree reports an old bound. It goes on while it is closing."""
        yield seconds / 2
        while True:
            before = look()
            stretch = max(seconds / 2, before.tree_seconds * tuning.WATCH_SHARE)
            yield stretch
            if not self.will_close_in_time(before, look(), stretch):
                return

    def will_close_in_time(self, before: RunView, after: RunView, seconds: float) -> bool:
        """Whether a bound that keeps the pace of these `seconds` meets the incumbent well before the end."""
        rise = after.bound - before.bound if math.isfinite(before.bound) else 0.0
        share = tuning.SPARE_CLOSING_SHARE if self.has_lane_to_spare else tuning.CLOSING_SHARE
        time_to_close = min(after.remaining, self.horizon) * share
        return (before.cost - before.bound) * seconds < rise * time_to_close


class RepeatableSchedule(Schedule):
    """For a run that counts work in place of seconds, and so restarts its tree: a pause takes hold by the clock."""

    follows_the_clock = False

    def share_beside_the_moves(self, run: RunView) -> float:
        return tuning.REPEATABLE_OUTGROWN_SHARE if run.moves_have_outgrown_the_model else tuning.REPEATABLE_SHARE

    def stretches(self, seconds: float, look: Callable[[], RunView]) -> Iterator[float]:
        """One stretch, at least as long as all before it, so that restarts waste no more than half of the work."""
        yield max(seconds, look().tree_seconds)
