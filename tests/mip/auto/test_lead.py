import math

from matheur.mip.auto.lead import Lead


def test_a_search_that_has_gained_nothing_has_no_lead():
    assert Lead().share(10.0) == 0


def test_a_lead_outlasts_others_polish_but_not_their_real_gains():
    lead = Lead()
    lead.record(0.1, math.inf, 1000.0)
    lead.record(1.0, 1000.0, 900.0)
    assert lead.share(900.0) == 1 and lead.share(898.0) > 0.9 and lead.share(700.0) < 0.05


def test_gains_count_by_their_share_of_the_cost():
    lead = Lead()
    lead.record(1.0, 200.0, 100.0)
    assert lead.share(20.0) < 0.05 and lead.share(0.0) < 0.01


def test_early_gains_are_forgotten():
    lead = Lead()
    lead.record(0.1, 1e6, 901.0)
    lead.record(1.0, 901.0, 900.0)
    assert lead.share(898.0) < 0.05
