"""Models with conditions, against brute force in Pyomo's own terms and against SCIP."""

import itertools

import numpy as np
import pyomo.environ as pyo
import pyscipopt
import pytest
from pyomo.gdp import Disjunct, Disjunction

import matheur
from matheur import InputError
from matheur.api import MODELS
from matheur.frontends.translation import as_model


def holds(relation):
    return bool(pyo.value(relation))


class RandomModel:
    """Three small integers and three binaries, with random rules. `rules` judge the values that the model holds."""

    def __init__(self, seed):
        self.rng, self.m, self.rules = np.random.default_rng(seed), pyo.ConcreteModel(), []
        m = self.m
        m.x, m.b = pyo.Var(range(3), domain=pyo.Integers, bounds=(-1, 2)), pyo.Var(range(3), domain=pyo.Binary)
        m.goal = pyo.Objective(expr=self.sum(), sense=(pyo.minimize, pyo.maximize)[seed % 2])
        m.rows = pyo.ConstraintList()
        self.require(self.relation())

    def number(self, most=4):
        return int(self.rng.integers(1, most + 1) * self.rng.choice([-1, 1]))

    def sum(self):
        return sum(self.number() * variable for variable in (*self.m.x.values(), *self.m.b.values()))

    def products(self):
        factors = [*self.m.x.values(), *self.m.b.values()]
        return sum(self.number() * self.m.b[place] * factors[self.rng.integers(6)] for place in range(3))

    def relation(self, more=0):
        body, side = self.sum() + more, self.number(3)
        return [body <= side, body >= side, body == side, pyo.inequality(side, body, side + 3)][self.rng.integers(4)]

    def require(self, relation):
        self.m.rows.add(relation)
        self.rules.append(lambda: holds(relation))

    def add_products(self):
        self.m.goal.expr += self.products()
        self.require(self.relation(self.products()))

    def add_sets(self):
        m, width = self.m, int(self.rng.integers(1, 3))
        members = [[*m.x.values(), *m.b.values()][place] for place in self.rng.permutation(6)[:4]]
        m.sos = pyo.SOSConstraint(rule=lambda m: (members[::-1], [4, 3, 2, 1]), sos=width)
        self.rules.append(lambda: np.ptp([at for at, each in enumerate(members) if each.value] or [0]) < width)

    def add_disjunctions(self):
        m, cases = self.m, [self.relation() for _ in range(4)]
        m.outer = Disjunct()
        m.outer.own, m.outer.inner = pyo.Constraint(expr=cases[0]), Disjunction(expr=[[cases[1]], [cases[2]]])
        m.either = Disjunction(expr=[m.outer, [cases[3]]])
        self.rules.append(lambda: (holds(cases[0]) and (holds(cases[1]) or holds(cases[2]))) or holds(cases[3]))

    def claim(self, depth):
        """A logical expression, and a plain function that judges it."""
        if not depth:
            at, side = int(self.rng.integers(3)), self.number(1)
            if self.rng.random() < 0.3:
                return self.m.x[at] >= side, lambda: self.m.x[at].value >= side
            return self.m.y[at], lambda: self.m.b[at].value == 1
        parts, judges = zip(*(self.claim(depth - 1) for _ in range(3)), strict=True)
        built, judged = [
            (lambda: pyo.land(*parts), all),
            (lambda: pyo.lor(*parts), any),
            (lambda: pyo.lnot(parts[0]), lambda truths: not truths[0]),
            (lambda: pyo.xor(*parts[:2]), lambda truths: truths[0] != truths[1]),
            (lambda: pyo.implies(*parts[:2]), lambda truths: truths[1] or not truths[0]),
            (lambda: pyo.equivalent(*parts[:2]), lambda truths: truths[0] == truths[1]),
            (lambda: pyo.exactly(1, *parts), lambda truths: sum(truths) == 1),
            (lambda: pyo.atmost(1, *parts), lambda truths: sum(truths) <= 1),
            (lambda: pyo.atleast(self.m.x[0], *parts), lambda truths: sum(truths) >= self.m.x[0].value),
        ][self.rng.integers(9)]
        return built(), lambda: judged([judge() for judge in judges])

    def add_logic(self):
        self.m.y = pyo.BooleanVar(range(3))
        for at in range(3):
            self.m.y[at].associate_binary_var(self.m.b[at])
        expression, judge = self.claim(3)
        self.m.logic = pyo.LogicalConstraint(expr=expression)
        self.rules.append(judge)

    def is_met(self):
        return all(rule() for rule in self.rules)

    def points(self):
        variables = [*self.m.x.values(), *self.m.b.values()]
        for point in itertools.product(*[range(-1, 3)] * 3, *[range(2)] * 3):
            for variable, value in zip(variables, point, strict=True):
                variable.value = value
            yield list(zip(variables, point, strict=True))


@pytest.mark.parametrize("kind", ["products", "sets", "disjunctions", "logic"])
def test_a_random_model_has_the_optimum_of_brute_force(kind):
    for seed in range(30):
        case = RandomModel(seed)
        getattr(case, f"add_{kind}")()
        objectives = [pyo.value(case.m.goal) for _ in case.points() if case.is_met()]
        result = matheur.solve(case.m, workers=1)
        assert result.status == ("optimal" if objectives else "infeasible"), seed
        if objectives:
            assert result.objective == pytest.approx((min, max)[seed % 2](objectives)), seed
            assert case.is_met() and pyo.value(case.m.goal) == pytest.approx(result.objective), seed


@pytest.mark.parametrize("kind", ["products", "sets", "logic"])
def test_the_checker_and_the_helpers_agree_with_the_rules_at_every_point(kind):
    for seed in range(4):
        case = RandomModel(seed)
        getattr(case, f"add_{kind}")()
        model = as_model(case.m)
        space = MODELS.space(model)
        for point in case.points():
            assert bool(matheur.check(model, point)) == case.is_met(), seed
            assert (space.cost_of(MODELS.encode(model, point)) is not None) == case.is_met(), seed


def random_lp_text(seed):
    """With continuous variables of either sign, and all that an LP file can hold."""
    rng = np.random.default_rng(seed)

    def terms(names):
        return " ".join(f"{rng.integers(1, 9) * rng.choice([-1, 1]):+} {name}" for name in names)

    reals, binaries = ["u", "v", "w", "z"], ["a", "b"]
    rows = [f"{terms(reals + binaries)} <= 9", f"{terms(reals)} + [ {terms(['a * u', 'a * b', 'w * b'])} ] >= -4"]
    rows += [f"{name} = {rng.integers(2)} -> {terms(reals)} {rng.choice(['<=', '>=', '='])} 2" for name in binaries]
    return "\n".join(
        [
            f"{rng.choice(['Minimize', 'Maximize'])}\n obj: {terms(reals + binaries)} + [ {terms(['b * v'])} ] / 2",
            "Subject To",
            *(f" c{row}: {text}" for row, text in enumerate(rows)),
            "Bounds",
            *(f" {-rng.integers(4)} <= {name} <= {rng.uniform(1, 9):.2f}" for name in reals),
            f"Binary\n a b\nSOS\n s: S{rng.integers(1, 3)}:: u:1 w:3 v:2\nEnd\n",
        ]
    )


def scip_reading(path):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    return scip


def scip_optimum(path):
    (scip := scip_reading(path)).optimize()
    return pytest.approx(scip.getObjVal(), abs=1e-4) if scip.getStatus() == "optimal" else None


def test_random_files_have_the_optimum_that_scip_finds(tmp_path):
    for seed in range(40):
        (path := tmp_path / "m.lp").write_text(random_lp_text(seed))
        scip_reading(path).writeProblem(str(tmp_path / "m.mps"), verbose=False)
        result, optimum = matheur.solve(path, workers=1), scip_optimum(path)
        assert result.objective == optimum and result.stopped_by == "proof", seed
        assert matheur.solve(tmp_path / "m.mps", workers=1).objective == optimum, seed
        assert optimum is None or (sorted(result.solution) == list("abuvwz") and matheur.check(path, result))


def test_the_public_file_with_an_sos2_set(data):
    path = data / "formats" / "scip_findRoot.lp"
    assert matheur.solve(path).objective == scip_optimum(path)


def test_the_public_file_with_indicators_is_solved_once_its_flows_have_bounds(data, tmp_path):
    text = (data / "formats" / "scip_mcf64-4-1.lp").read_text()
    flows = [name for name in as_model(data / "formats" / "scip_mcf64-4-1.lp").program.names if name[0] == "x"]
    with pytest.raises(InputError, match=r"constraint mutCap_1_t needs an upper bound on x#2#1"):
        matheur.solve(data / "formats" / "scip_mcf64-4-1.lp")
    bounds = "".join(f" {name} <= 5000\n" for name in flows)
    (path := tmp_path / "m.lp").write_text(text.replace("\nGeneral", f"\n{bounds}General"))
    result = matheur.solve(path, callback=lambda _: True)
    scip = scip_reading(path)
    for variable in scip.getVars():
        if variable.name in result.solution:
            scip.fixVar(variable, result.solution[variable.name])
    scip.optimize()
    assert scip.getObjVal() == pytest.approx(result.objective)


def tariff(**settings):
    m = pyo.ConcreteModel()
    m.amount, m.cost = pyo.Var(bounds=(0, 30)), pyo.Var()
    m.price = pyo.Piecewise(
        m.cost, m.amount, pw_pts=[0, 10, 20, 30], f_rule=[0, 50, 60, 120], pw_constr_type="EQ", **settings
    )
    m.goal = pyo.Objective(expr=m.cost - 2 * m.amount)
    m.enough = pyo.Constraint(expr=m.amount >= 5)
    return m


@pytest.mark.parametrize("settings", [{}, {"pw_repn": "BIGM_SOS1"}, {"pw_repn": "INC"}])
def test_piecewise(settings):
    m = tariff(**settings)
    assert matheur.solve(m).objective == pytest.approx(15) and m.amount.value == pytest.approx(5)


def test_the_weights_of_a_piecewise_function_serve_as_a_start():
    m = tariff()
    start = {
        "amount": 12,
        "cost": 52,
        "price.SOS2_y[0]": 0,
        "price.SOS2_y[1]": 0.8,
        "price.SOS2_y[2]": 0.2,
        "price.SOS2_y[3]": 0,
    }
    result = matheur.solve(m, start=start, time_limit=0)
    assert result.objective == pytest.approx(28) and result.solution == start
    apart = start | {"price.SOS2_y[0]": 0.4, "price.SOS2_y[1]": 0, "price.SOS2_y[2]": 0.6, "cost": 36}
    assert matheur.check(m, apart).faults == (
        "the SOS2 constraint price.SOS2_sosconstraint is broken: "
        "price.SOS2_y[0] and price.SOS2_y[2] both differ from 0",
    )


def plant(most=None):
    m = pyo.ConcreteModel()
    m.make, m.rush = pyo.Var(bounds=(0, most)), pyo.BooleanVar()
    m.on, m.off = Disjunct(), Disjunct()
    m.on.enough, m.off.none = pyo.Constraint(expr=m.make >= 4), pyo.Constraint(expr=m.make == 0)
    m.state, m.rule = (
        Disjunction(expr=[m.on, m.off]),
        pyo.LogicalConstraint(expr=m.rush.equivalent_to(m.on.indicator_var)),
    )
    m.need, m.goal = pyo.Constraint(expr=m.make >= 1), pyo.Objective(expr=m.make)
    return m


def test_indicators_and_booleans_get_values_and_the_model_stays_as_it_was():
    m = plant(10)
    before = [(each.name, each.active) for each in m.component_objects(descend_into=(pyo.Block, Disjunct))]
    result = matheur.solve(m, start={"make": 7})
    assert (result.objective, m.on.indicator_var.value, m.off.indicator_var.value, m.rush.value) == (
        4,
        True,
        False,
        True,
    )
    assert result.solution[m.on.indicator_var] == result.solution[m.rush] == 1
    assert before == [(each.name, each.active) for each in m.component_objects(descend_into=(pyo.Block, Disjunct))]
    assert matheur.check(m, {"make": 2, "on.binary_indicator_var": 1}).faults == (
        "constraint on.enough is broken by 2, though on.binary_indicator_var = 1",
        "constraint rule is false",
    )


def test_a_missing_bound_is_asked_for_unless_rows_or_cases_give_one():
    with pytest.raises(InputError, match=r"constraint off\.none needs an upper bound on make"):
        matheur.solve(plant())
    by_cases, by_rows = plant(), plant()
    by_cases.on.most = pyo.Constraint(expr=by_cases.make <= 9)
    by_rows.stock = pyo.Var(range(60))
    chain = [by_rows.make, *by_rows.stock.values(), 9]
    by_rows.chain = pyo.Constraint(range(61), rule=lambda m, at: chain[at] <= chain[at + 1])
    assert matheur.solve(by_cases).objective == matheur.solve(by_rows).objective == 4


def test_a_product_names_the_factor_that_lacks_a_bound():
    m = pyo.ConcreteModel()
    m.x, m.b = pyo.Var(bounds=(None, 5)), pyo.Var(domain=pyo.Binary)
    m.goal = pyo.Objective(expr=-m.x * m.b)
    with pytest.raises(InputError, match=r"the product b \* x needs a lower bound on x"):
        matheur.solve(m)


def test_a_comparison_of_reals_may_be_implied_but_not_denied():
    m = plant(10)
    m.more = pyo.LogicalConstraint(expr=m.rush.implies(m.make >= 6.5))
    assert matheur.solve(m).objective == 6.5
    m.less = pyo.LogicalConstraint(expr=pyo.implies(m.make >= 6.5, m.rush))
    with pytest.raises(InputError, match="constraint less needs a comparison to be false"):
        matheur.solve(m)


def test_all_different_and_count_if():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(3), domain=pyo.Integers, bounds=(0, 5))
    m.goal = pyo.Objective(expr=sum(m.x.values()))
    m.apart = pyo.LogicalConstraint(expr=pyo.all_different(*m.x.values()))
    m.high = pyo.LogicalConstraint(expr=pyo.count_if(each >= 4 for each in m.x.values()) >= 2)
    assert matheur.solve(m).objective == 9


def maximised(upper=10):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, upper))
    m.goal = pyo.Objective(expr=m.x, sense=pyo.maximize)
    return m


@pytest.mark.parametrize("most", [1e6, 1e12])
def test_large_big_ms_give_the_true_proof(tmp_path, most):
    rows = " 4 w + y + 5 z >= 27\n 2 w + 2 y + 5 z >= 16\n w + 4 x + 5 y + 4 z >= 17\n"
    bounds = "".join(f" {name} <= {most}\n" for name in "wxyz")
    text = f"Minimize\n 3 w + x + 9 y + 7 z\nSubject To\n{rows}Bounds\n{bounds}SOS\n S1:: y:1 z:2\n S1:: x:1 y:2\nEnd\n"
    (tmp_path / "m.lp").write_text(text)
    result = matheur.solve(tmp_path / "m.lp", workers=1)
    assert (result.status, result.objective) == ("optimal", pytest.approx(25.375))


def test_a_bound_of_a_third_is_not_rounded_inward():
    m = maximised()
    m.third = pyo.Var()
    m.fixed, m.either = pyo.Constraint(expr=3 * m.third == 1), Disjunction(expr=[[1e5 * m.third <= 5], [m.x <= 9]])
    assert matheur.solve(m).objective == 9


def test_a_disjunct_outside_the_active_blocks_still_holds():
    m = maximised()
    m.store = pyo.Block()
    m.store.case = Disjunct(
        [2, 4], rule=lambda case, most: case.add_component("most", pyo.Constraint(expr=m.x <= most))
    )
    m.either = Disjunction(expr=list(m.store.case.values()))
    m.store.deactivate()
    assert matheur.solve(m).objective == 4


def test_a_fixed_boolean_fixes_its_binary():
    m = maximised()
    m.y, m.b = pyo.BooleanVar(), pyo.Var(domain=pyo.Binary)
    m.y.associate_binary_var(m.b)
    m.less = pyo.Constraint(expr=m.x <= 10 - 7 * m.b)
    m.y.fix(True)
    assert matheur.solve(m).objective == 3


def test_bounds_from_nested_deactivated_and_impossible_cases():
    m = maximised(None)
    m.outer, m.off, m.never = Disjunct(), Disjunct(), Disjunct()
    m.outer.inner, m.off.inner = (Disjunction(expr=[[m.x == 1], [m.x == most]]) for most in (7, 99))
    m.never.most = pyo.Constraint(expr=m.x <= 15)
    m.either = Disjunction(expr=[m.outer, m.off, m.never, [m.x <= 4]])
    m.far = pyo.Constraint(expr=m.x >= 20 * m.never.binary_indicator_var)
    m.goal.expr += 100 * m.off.inner.disjuncts[0].binary_indicator_var
    m.off.deactivate()
    result = matheur.solve(m)
    assert (result.status, result.objective) == ("optimal", 7)


def test_a_count_outside_a_logical_constraint_is_refused_by_name():
    m = maximised()
    m.y = pyo.BooleanVar(range(3))
    m.two = pyo.Constraint(expr=pyo.count_if(m.y) >= 2)
    with pytest.raises(InputError, match="constraint two"):
        matheur.solve(m)


def test_random_piecewise_functions_have_the_optimum_of_another_form():
    for seed in range(15):
        rng = np.random.default_rng(seed)
        knots = {at: (rng.uniform(0.01, 5, 5).cumsum() * 10 ** (seed % 3) - 3).tolist() for at in range(3)}
        heights, results = {at: rng.normal(0, 9, 5).tolist() for at in range(3)}, []
        for form in ("SOS2", "INC"):
            m = pyo.ConcreteModel()
            m.x = pyo.Var(range(3), bounds={at: (each[0], each[-1]) for at, each in knots.items()})
            m.y = pyo.Var(range(3))
            m.f = pyo.Piecewise(range(3), m.y, m.x, pw_pts=knots, f_rule=heights, pw_constr_type="EQ", pw_repn=form)
            m.tied = pyo.Constraint(expr=sum(m.x.values()) == sum(np.mean(each) for each in knots.values()))
            m.goal = pyo.Objective(expr=sum(m.y.values()))
            results.append(matheur.solve(m, workers=1))
        assert results[0].status == "optimal" and results[0].objective == pytest.approx(results[1].objective, abs=1e-5)
