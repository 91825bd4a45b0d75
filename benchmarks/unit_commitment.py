"""Generates unit-commitment models of any length, in the formulation that PyPSA writes."""

from typing import Any

import numpy as np
from scipy import sparse

from matheur import Program

ZONES, UNITS = 5, 60
MIN_UP, MIN_DOWN, LEAST_OUTPUT, RAMP = 6, 4, 0.35, 0.5  # hours, and shares of a unit's size
SHEDDING_PRICE, LINE_SIZE, STORE_POWER, STORE_ENERGY, STORE_EFFICIENCY = 3000.0, 350.0, 80.0, 480.0, 0.9


class _Builder:
    """Variables and rows come in blocks of hours by things."""

    def __init__(self, hours: int) -> None:
        self.hours, self.columns, self.sides, self.entries = hours, [], [], []
        self.size = self.height = 0

    def variables(self, count: int, cost: Any, lower: Any, upper: Any, integer: bool = False) -> np.ndarray:
        block = self.size + np.arange(self.hours * count).reshape(self.hours, count)
        self.columns.append([np.broadcast_to(each, block.shape).ravel() for each in (cost, lower, upper, integer)])
        self.size += block.size
        return block

    def rows(self, lower: Any, upper: Any, *terms: tuple[Any, np.ndarray]) -> None:
        """Each term is coefficients and a block of variables, in which -1 stands for none."""
        block = self.height + np.arange(terms[0][1].size).reshape(terms[0][1].shape)
        self.sides.append([np.broadcast_to(each, block.shape).ravel() for each in (lower, upper)])
        for factor, columns in terms:
            self.entries.append([np.broadcast_to(each, block.shape)[columns >= 0] for each in (factor, block, columns)])
        self.height += block.size

    def program(self) -> Program:
        cost, lower, upper, integer = map(np.concatenate, zip(*self.columns, strict=True))
        values, rows, columns = map(np.concatenate, zip(*self.entries, strict=True))
        matrix = sparse.csr_array((values, (rows, columns)), shape=(self.height, self.size))
        sides = map(np.concatenate, zip(*self.sides, strict=True))
        return Program.from_arrays(cost, matrix, *sides, lower=lower, upper=upper, integrality=integer)


def _earlier(block: np.ndarray, hours: int = 1) -> np.ndarray:
    return np.vstack([np.full((hours, block.shape[1]), -1), block[: len(block) - hours]])


def unit_commitment(hours: int, seed: int = 0) -> Program:
    """A ring of zones, each with thermal units, wind, a store, and load that may be shed at a high price."""
    rng, model = np.random.default_rng(seed), _Builder(hours)
    size = rng.uniform(50, 400, UNITS)
    least, ramp = LEAST_OUTPUT * size, RAMP * size
    output = model.variables(UNITS, rng.uniform(20, 90, UNITS), 0, size)
    is_on = model.variables(UNITS, rng.uniform(100, 600, UNITS), 0, 1, True)
    starts = model.variables(UNITS, rng.uniform(1000, 9000, UNITS), 0, 1, True)
    stops = model.variables(UNITS, 0, 0, 1, True)
    model.rows(0, np.inf, (1, output), (-least, is_on))
    model.rows(-np.inf, 0, (1, output), (-size, is_on))
    model.rows(0, np.inf, (1, starts), (-1, is_on), (1, _earlier(is_on)))
    model.rows(0, np.inf, (1, stops), (1, is_on), (-1, _earlier(is_on)))
    model.rows(-np.inf, 0, (-1, is_on), *((1, _earlier(starts, back)) for back in range(MIN_UP)))
    model.rows(-np.inf, 1, (1, is_on), *((1, _earlier(stops, back)) for back in range(MIN_DOWN)))
    switching = 0.7 * size  # the most output in the first and the last hour of a run
    rise, fall = [(1, output), (-1, _earlier(output))], [(-1, output), (1, _earlier(output))]
    model.rows(-np.inf, 0, *rise, (switching - ramp, _earlier(is_on)), (-switching, is_on))
    model.rows(-np.inf, 0, *fall, (switching - ramp, is_on), (-switching, _earlier(is_on)))

    hour, by_zone = np.arange(hours)[:, None], size.reshape(ZONES, -1).sum(axis=1)
    gusts = np.sin(hour / rng.uniform(5, 15, ZONES) + rng.uniform(0, 6, ZONES)) + rng.normal(0, 0.2, (hours, ZONES))
    wind = model.variables(ZONES, 0, 0, 0.15 * by_zone * np.clip(1 + gusts, 0, 2))
    shed, flow = model.variables(ZONES, SHEDDING_PRICE, 0, np.inf), model.variables(ZONES, 0, -LINE_SIZE, LINE_SIZE)
    charge, discharge, stored = (
        model.variables(ZONES, 0, 0, most) for most in (STORE_POWER, STORE_POWER, STORE_ENERGY)
    )
    model.rows(
        0, 0, (1, stored), (-1, _earlier(stored)), (-STORE_EFFICIENCY, charge), (1 / STORE_EFFICIENCY, discharge)
    )
    load = by_zone * (0.6 - 0.2 * np.cos(hour * np.pi / 12) + rng.normal(0, 0.03, (hours, ZONES)))
    thermal = [(1, output[:, place :: UNITS // ZONES]) for place in range(UNITS // ZONES)]
    others = (1, wind), (1, shed), (1, discharge), (-1, charge), (-1, flow), (1, np.roll(flow, 1, axis=1))
    model.rows(load, load, *thermal, *others)
    return model.program()
