"""Small random models with big Ms from 1e4 to 1e10, or with costs over ten orders of magnitude."""

import itertools

import numpy as np

import matheur
from matheur import Program
from tests.exact import exact_answer
from tests.oracles import lies

INF = np.inf


class Draft:
    """A variable is its position, and a row is a dictionary from variables to coefficients."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.big = 10.0 ** self.rng.integers(4, 11)
        self.columns, self.rows = [], []

    def number(self, low, high):
        return int(self.rng.integers(low, high + 1))

    def real(self, cost=0, lower=0, upper=INF):
        self.columns.append((cost, lower, upper, 0))
        return len(self.columns) - 1

    def whole(self, cost=0, upper=1):
        self.columns.append((cost, 0, upper, 1))
        return len(self.columns) - 1

    def row(self, terms, lower=-INF, upper=INF):
        self.rows.append((terms, lower, upper))

    def mix(self, variables, most=4):
        return {variable: self.number(-most, most) for variable in variables}

    def wide_cost(self, signs=(1,)):
        """From 1e-5 to 1e5, or from 1 to 1e10."""
        return self.number(1, 9) * self.rng.choice(signs) * 10.0 ** (self.number(0, 10) - 5 * (self.big < 1e7))

    def program(self):
        """With rows and columns shuffled, and in either sense."""
        matrix = np.zeros((len(self.rows), len(self.columns)))
        for line, (terms, _, _) in zip(matrix, self.rows, strict=True):
            line[list(terms)] = list(terms.values())
        rows, columns = (self.rng.permutation(count) for count in matrix.shape)
        cost, lower, upper, kinds = np.array(self.columns, dtype=float)[columns].T
        sides, sign = np.array([row[1:] for row in self.rows], dtype=float)[rows].T, self.rng.choice([1, -1])
        bounds = {"lower": lower, "upper": upper, "integrality": kinds, "maximize": sign < 0}
        return Program.from_arrays(sign * cost, matrix[rows][:, columns], *sides, **bounds)


def complementarity(m, cost=None):
    cost, count = cost or (lambda: m.number(1, 7)), m.number(3, 4)
    u, v = ([m.real(cost()) for _ in range(count)] for _ in "uv")
    for one, other in zip(u, v, strict=True):
        side, y = m.number(-20, 20), m.whole()
        m.row({**m.mix(u), other: 1}, side, side)
        m.row({one: 1, y: -m.big}, upper=0)
        m.row({other: 1, y: m.big}, upper=m.big)


def complementarity_with_free_rides(m):
    """Costs of 0 and below leave the cutoff nothing to bound, so that some optima are as large as M."""
    complementarity(m, lambda: m.number(-1, 3))


def complementarity_with_wide_costs(m):
    complementarity(m, m.wide_cost)


def fixed_charge_network(m):
    arcs = m.rng.permutation(list(itertools.permutations(range(4), 2)))[:6]
    flows, demands = [m.real(m.number(0, 6)) for _ in arcs], [m.number(0, 12) / 4 for _ in range(3)]
    for flow in flows:
        m.row({flow: 1, m.whole(m.number(1, 40)): -m.big}, upper=0)
    for node, demand in enumerate(demands, 1):
        m.row({flow: int(b == node) - int(a == node) for flow, (a, b) in zip(flows, arcs, strict=True)}, demand, demand)


def lot_sizing(m):
    stock = None
    for _ in range(5):
        make, left, demand = m.real(m.number(0, 3)), m.real(m.number(1, 4) / 2), m.number(0, 30)
        m.row({make: 1, left: -1} | ({} if stock is None else {stock: 1}), demand, demand)
        m.row({make: 1, m.whole(m.number(5, 90)): -m.big}, upper=0)
        stock = left


def one_machine(m):
    lengths = [m.number(1, 9) for _ in range(m.number(3, 4))]
    starts = [m.real(m.number(0, 5), m.number(0, 6), m.rng.choice([INF, INF, m.number(6, 14)])) for _ in lengths]
    for a, b in itertools.combinations(range(len(starts)), 2):
        first = m.whole()
        m.row({starts[a]: 1, starts[b]: -1, first: m.big}, upper=m.big - lengths[a])
        m.row({starts[b]: 1, starts[a]: -1, first: -m.big}, upper=-lengths[b])


def either_or(m):
    x = [m.real(m.number(-2, 9), m.number(-5, 0), m.rng.choice([INF, 30])) for _ in range(3)]
    for _ in range(4):
        y = m.whole(m.number(0, 9))
        m.row({**m.mix(x), y: -m.big}, upper=m.number(-15, 5))
        m.row({**m.mix(x), y: m.big}, upper=m.big + m.number(-15, 5))


def switched_equations(m):
    x, switches = [m.real(m.number(1, 9)) for _ in range(3)], [m.whole(m.number(-9, 9)) for _ in range(5)]
    for y in switches:
        terms, side = m.mix(x), m.number(-12, 20)
        m.row({**terms, y: m.big}, upper=side + m.big)
        m.row({**terms, y: -m.big}, lower=side - m.big)
    m.row(dict.fromkeys(switches, 1), lower=m.number(2, 4))


def relu_layer(m):
    inputs = [m.real(m.number(-3, 3), -4, 6) for _ in range(2)]
    outputs = [m.real(m.number(-5, 5)) for _ in range(4)]
    for output in outputs:
        terms, bias, is_on = {**m.mix(inputs), output: 1}, m.number(-6, 6), m.whole()
        m.row(terms, lower=bias)
        m.row({**terms, is_on: m.big}, upper=bias + m.big)
        m.row({output: 1, is_on: -m.big}, upper=0)
    m.row(m.mix(outputs), lower=m.number(-5, 15))


def least_lots(m):
    amounts = [m.real(m.number(1, 9)) for _ in range(5)]
    switches = [m.whole(m.number(0, 20)) for _ in amounts]
    for amount, y in zip(amounts, switches, strict=True):
        m.row({amount: 1, y: -m.big}, upper=0)
        m.row({amount: 1, y: -m.number(1, 12)}, lower=0)
    for _ in range(2):
        side = m.number(5, 40)
        m.row({amount: m.number(-1, 5) for amount in amounts}, side, side + m.number(0, 2))
    m.row(dict.fromkeys(switches, 1), upper=m.number(1, 3))


def whole_amounts(m):
    counts, rest = [m.whole(m.number(-9, 9), 3) for _ in range(2)], m.real(m.number(1, 5))
    for _ in range(3):
        m.row({**m.mix([*counts, rest]), m.whole(m.number(1, 15)): -m.big}, upper=m.number(-6, 3))
    side = m.number(1, 9)
    m.row({**m.mix(counts), rest: 2}, side, side)


def chained_ms(m):
    """The M is the product of two coefficients, with a continuous variable between them."""
    first, amounts = 10.0 ** (np.log10(m.big) // 2), [m.real(m.number(1, 7)) for _ in range(4)]
    for amount in amounts:
        between = m.real()
        m.row({amount: 1, between: -first}, upper=0)
        m.row({between: 1, m.whole(m.number(1, 30)): -m.big / first}, upper=0)
    for _ in range(2):
        side = m.number(-9, 20)
        m.row(m.mix(amounts), side, side)


def wide_costs(m, integers=5):
    x = [m.whole(m.wide_cost((1, -1))) for _ in range(integers)]
    x += [m.real(m.wide_cost((1, 1, -1)), 0, m.rng.choice([INF, 9, 40])) for _ in range(4)]
    for _ in range(4):
        side = m.number(-6, 12)
        m.row(m.mix(x, 7), side - m.rng.choice([0, 5, INF]), side)


def wide_costs_in_an_lp(m):
    wide_costs(m, integers=0)


def penalties(m):
    x = [m.whole(m.number(-20, 20) / 8) for _ in range(5)] + [m.real(m.number(1, 9) / 64, 0, 5) for _ in range(2)]
    for _ in range(3):
        side = m.number(-4, 12)
        m.row({**m.mix(x, 6), m.real(m.big): 1, m.real(m.big): -1}, side, side)


def knapsack_with_wide_profits(m):
    items = [m.whole(-m.wide_cost()) for _ in range(9)]
    for _ in range(2):
        m.row({item: m.number(1, 30) for item in items}, upper=m.number(30, 90))


def large_weights(m):
    """Weights near M that differ in their last digits, as sums of money do."""
    items = [m.whole(-m.number(10, 30)) for _ in range(9)]
    weights = {item: m.number(1, 4) * m.big / 10 + m.number(-3, 3) for item in items}
    side = sum(weights[item] for item in items[:4])
    m.row(weights, side - m.rng.choice([0, 2, INF]), side)


def large_costs_that_nearly_tie(m):
    x = [m.whole(m.number(1, 2) * m.big / 10 + m.number(0, 9)) for _ in range(9)]
    for _ in range(3):
        m.row({each: m.number(0, 5) for each in x}, lower=m.number(5, 12))


SHAPES = (
    complementarity,
    complementarity_with_free_rides,
    complementarity_with_wide_costs,
    fixed_charge_network,
    lot_sizing,
    one_machine,
    either_or,
    switched_equations,
    relu_layer,
    least_lots,
    whole_amounts,
    chained_ms,
    wide_costs,
    wide_costs_in_an_lp,
    penalties,
    knapsack_with_wide_profits,
    large_weights,
    large_costs_that_nearly_tie,
)


def shape_of(seed):
    return SHAPES[seed % len(SHAPES)]


def risky_model(seed):
    draft = Draft(seed)
    shape_of(seed)(draft)
    return draft.program()


def judged(seed, **options):
    """What a solve of that model says falsely, and whether it proves the true status."""
    program = risky_model(seed)
    status, optimum = exact_answer(program)
    result = matheur.solve(program, **options)
    return lies(program, result, status, optimum, relative=1e-9), result.status == status
