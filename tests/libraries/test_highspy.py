import highspy

import matheur


def test_a_highs_object_is_solved_and_holds_the_answer():
    h = highspy.Highs()
    h.silent()
    x, y = h.addIntegral(0, 3, name="x"), h.addVariable(0, 9)
    h.addBinary()
    room = h.addConstr(x + y <= 4.5)
    h.setObjective(3 * x + 2 * y + 10, highspy.ObjSense.kMaximize)
    result = matheur.solve(h, duals=True)
    assert (result.objective, h.val(x), h.val(y), result.solution["x"], result.solution[y]) == (22, 3, 1.5, 3, 1.5)
    assert (result.duals[room], result.reduced_costs[x]) == (2, 1)
    assert matheur.solve(h, start=h, time_limit=0).objective == 22
    assert matheur.solve(h, lazy=lambda s: [x + 1 <= y] * (s[x] + 1 > s[y])).objective == 20
    h.passHessian(3, 1, 1, [0, 0, 1, 1], [2], [4.0])
    assert matheur.solve(h).objective == 37


def test_an_earlier_runs_duals_and_status_do_not_stay():
    h = highspy.Highs()
    h.silent()
    x = h.addVariable(0, 9)
    room = h.addConstr(x <= 2)
    h.maximize(x)
    h.addConstr(x <= 1)
    matheur.solve(h)
    assert (h.val(x), h.constrDual(room), h.getSolution().dual_valid) == (1, 0, False)
