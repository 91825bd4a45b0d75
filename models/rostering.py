"""Shift rostering in PuLP: cover each shift, respect rest rules, and grant as many wishes as possible."""

import numpy as np
import pulp

SHIFTS = ["early", "late", "night"]


def build(nurses: int = 15, days: int = 14, seed: int = 0) -> pulp.LpProblem:
    rng = np.random.default_rng(seed)
    staff, calendar = range(nurses), range(days)
    needed = {"early": round(0.28 * nurses), "late": round(0.22 * nurses), "night": round(0.15 * nurses)}

    problem = pulp.LpProblem("rostering", pulp.LpMinimize)
    variable = getattr(problem, "add_variable", pulp.LpVariable)  # PuLP 3.3.0 has only the second
    keys = [(n, d, s) for n in staff for d in calendar for s in SHIFTS]
    work = {(n, d, s): variable(f"work_{n}_{d}_{s}", cat="Binary") for n, d, s in keys}
    short = {(d, s): variable(f"short_{d}_{s}", lowBound=0) for d in calendar for s in SHIFTS}
    on = {(n, d): pulp.lpSum(work[n, d, s] for s in SHIFTS) for n in staff for d in calendar}
    problem += pulp.lpSum(int(rng.integers(10)) * work[key] for key in keys) + 100 * pulp.lpSum(short.values())

    for d, s in short:
        problem += pulp.lpSum(work[n, d, s] for n in staff) + short[d, s] >= needed[s], f"cover_{d}_{s}"
    for n in staff:
        problem += pulp.lpSum(on[n, d] for d in calendar) <= round(0.68 * days), f"contract_{n}"
        for d in calendar:
            problem += on[n, d] <= 1, f"one_shift_{n}_{d}"
        for d in calendar[1:]:
            problem += work[n, d - 1, "night"] + work[n, d, "early"] + work[n, d, "late"] <= 1, f"sleep_{n}_{d}"
            problem += work[n, d - 1, "late"] + work[n, d, "early"] <= 1, f"rest_{n}_{d}"
        for d in calendar[1:-1]:
            problem += on[n, d] <= on[n, d - 1] + on[n, d + 1], f"no_lone_day_{n}_{d}"
            problem += on[n, d - 1] + on[n, d + 1] <= 1 + on[n, d], f"two_days_off_{n}_{d}"
        for d in calendar[5:]:
            problem += pulp.lpSum(on[n, d - back] for back in range(6)) <= 5, f"five_in_a_row_{n}_{d}"
    return problem
