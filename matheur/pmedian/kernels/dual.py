"""The Lagrangian relaxation of "serve each customer once", climbed by the volume algorithm (Barahona and Anbil 2000).

At any prices up to the caps, a site is worth the sum over customers of max(0, price - cost), less its fee. The sum of
the prices less the worth of the p best sites is a lower bound. Where p is free, the best are those of positive worth.
"""

from typing import NamedTuple

import numpy as np

from matheur.core.arrays import Array
from matheur.core.kernels import kernel, part
from matheur.pmedian.kernels.lists import Lists

BOUND, PACE, FAILURES, STEPS, CHOSEN = range(5)  # places in `Dual.scalars`


class Dual(NamedTuple):
    prices: Array  # the best so far
    worth: Array  # of each site at `prices`
    openness: Array  # how often each site was chosen lately: an estimate of its value in the LP
    scale: Array  # the size of a step in each customer's price
    direction: Array
    trial: Array
    trial_worth: Array
    slope: Array
    order: Array  # of the sites; the first CHOSEN are those that the trial opens
    scalars: Array


def new_dual(lists: Lists, prices: Array, scale: Array, pace: float) -> Dual:
    customers, sites = len(prices), len(lists.column_start) - 1
    return Dual(
        prices=np.minimum(prices, lists.cap),
        worth=np.zeros(sites),
        openness=np.zeros(sites),
        scale=scale,
        direction=np.zeros(customers),
        trial=np.zeros(customers),
        trial_worth=np.zeros(sites),
        slope=np.zeros(customers),
        order=np.arange(sites),
        scalars=np.array([-np.inf, pace, 0.0, 0.0, 0.0]),
    )


@part
def select(order: Array, keys: Array, count: int) -> None:
    """Bring the `count` greatest keys to the front of `order` (Hoare 1961)."""
    low, high = 0, len(order) - 1
    while low < high and count:
        pivot, left, right = keys[order[count - 1]], low, high
        while left <= right:
            while keys[order[left]] > pivot:
                left += 1
            while keys[order[right]] < pivot:
                right -= 1
            if left <= right:
                order[left], order[right] = order[right], order[left]
                left, right = left + 1, right - 1
        if right < count - 1:
            low = left
        if left > count - 1:
            high = right


@part
def _evaluate(lists: Lists, dual: Dual) -> tuple[float, int]:
    """The bound at the trial prices, and the work done. Sets `trial_worth`, `order` and the subgradient `slope`."""
    for site in range(len(dual.order)):
        dual.trial_worth[site] = -lists.fee[site]
    bound, work = lists.base, 10 * (len(dual.order) + len(dual.trial))
    for customer in range(len(dual.trial)):
        price = dual.trial[customer]
        bound += price
        dual.slope[customer] = 1.0
        for entry in range(lists.start[customer], lists.start[customer + 1]):
            margin = price - lists.cost[np.uint64(entry)]
            if margin <= 0:
                break
            dual.trial_worth[np.uint32(lists.site[np.uint64(entry)])] += margin
            work += 1
    count = lists.p
    for site in range(len(dual.order) if lists.optional else 0):
        count -= dual.trial_worth[site] <= 0
    select(dual.order, dual.trial_worth, count)
    dual.scalars[CHOSEN] = count
    for place in range(count):
        site = dual.order[place]
        bound -= dual.trial_worth[site]
        for entry in range(lists.column_start[site], lists.column_start[site + 1]):
            served = np.uint32(lists.customer[np.uint64(entry)])
            dual.slope[served] -= lists.column_cost[np.uint64(entry)] < dual.trial[served]
    return bound, work


@part
def _blend(lists: Lists, dual: Dual, most: float) -> float:
    """Mix the new subgradient into the direction so as to shorten it. Returns their inner product before that."""
    old = mixed = new = 0.0
    for customer in range(len(dual.trial)):
        if dual.trial[customer] >= lists.cap[customer]:
            dual.slope[customer] = min(dual.slope[customer], 0.0)
        direction, slope, scale = dual.direction[customer], dual.slope[customer], dual.scale[customer]
        old += scale * direction * direction
        mixed += scale * direction * slope
        new += scale * slope * slope
    apart = old - 2 * mixed + new
    share = min(most, max(most / 10, (old - mixed) / apart)) if apart > 0 else most
    share = max(share, 1 / (1 + dual.scalars[STEPS]))  # a plain mean at first, or the first subgradient would linger
    for customer in range(len(dual.trial)):
        dual.direction[customer] += share * (dual.slope[customer] - dual.direction[customer])
    for site in range(len(dual.order)):
        dual.openness[site] *= 1 - share
    for place in range(int(dual.scalars[CHOSEN])):
        dual.openness[dual.order[place]] += share
    return mixed


@part
def step_ahead(lists: Lists, dual: Dual, target: float) -> None:
    """Set the trial prices: a step from the best ones towards a bound of `target`."""
    length = 0.0
    for customer in range(len(dual.trial)):
        length += dual.scale[customer] * dual.direction[customer] ** 2
    step = dual.scalars[PACE] * (target - dual.scalars[BOUND]) / length if length > 1e-200 else 0.0
    for customer in range(len(dual.trial)):
        move = min(1.0, max(-1.0, step * dual.direction[customer])) * dual.scale[customer]
        dual.trial[customer] = min(dual.prices[customer] + move, lists.cap[customer])


@part
def take_in(lists: Lists, dual: Dual, bound: float, patience: int) -> None:
    """Learn from a trial that gave this bound. The pace falls after `patience` trials that gave no better one."""
    scalars = dual.scalars
    agreement = _blend(lists, dual, min(0.1, 0.02 + scalars[PACE]))
    scalars[STEPS] += 1
    if bound > scalars[BOUND] + 1e-13 * abs(bound):
        scalars[BOUND], scalars[FAILURES] = bound, 0
        if agreement >= 0:
            scalars[PACE] = min(2.0, 1.1 * scalars[PACE])
        for customer in range(len(dual.trial)):
            dual.prices[customer] = dual.trial[customer]
        for site in range(len(dual.order)):
            dual.worth[site] = dual.trial_worth[site]
    else:
        scalars[FAILURES] += 1
        if scalars[FAILURES] >= patience:
            scalars[PACE], scalars[FAILURES] = 0.66 * scalars[PACE], 0


@kernel
def climb(lists: Lists, dual: Dual, target: float, enough: float, patience: int, slowest: float, work: int) -> int:
    """Step towards a bound of `target` until it passes `enough` or the pace is `slowest`. Returns the work done."""
    done = 0
    while done < work and dual.scalars[BOUND] <= enough and dual.scalars[PACE] > slowest:
        step_ahead(lists, dual, target)
        bound, spent = _evaluate(lists, dual)
        take_in(lists, dual, bound, patience)
        done += spent
    return done


@kernel
def reprice(lists: Lists, openness: Array, most: Array, share: float, prices: Array, worth: Array) -> int:
    """Move each price by `share` of the way to the cost within which one whole site is open. Returns the work done."""
    work = 10 * len(prices)
    for customer in range(len(prices)):
        begin, end, total, reach = lists.start[customer], lists.start[customer + 1], 0.0, most[customer]
        for entry in range(begin, end):
            total += openness[np.uint32(lists.site[np.uint64(entry)])]
            if total >= 1:
                reach = min(reach, lists.cost[entry])
                break
        prices[customer] += share * (reach - prices[customer])
        for entry in range(begin, end):
            margin = prices[customer] - lists.cost[np.uint64(entry)]
            if margin <= 0:
                break
            worth[np.uint32(lists.site[np.uint64(entry)])] += margin
            work += 2
    return work


@kernel
def pick_apart(lists: Lists, prices: Array, worth: Array, order: Array, chosen: Array) -> None:
    """Mark p sites as `chosen`, going by `order` but putting off those whose customers are taken. Uses up `prices`."""
    count = 0
    for least in (0.85, 0.7, 0.55, 0.4, 0.2, -1.0):
        for site in order:
            if chosen[site] or count == lists.p:
                continue
            left = 0.0
            for entry in range(lists.column_start[site], lists.column_start[site + 1]):
                left += max(0.0, prices[lists.customer[entry]] - lists.column_cost[entry])
            if left >= least * (worth[site] + lists.fee[site]):
                chosen[site] = True
                count += 1
                for entry in range(lists.column_start[site], lists.column_start[site + 1]):
                    customer = lists.customer[entry]
                    prices[customer] = min(prices[customer], lists.column_cost[entry])
