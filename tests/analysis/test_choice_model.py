import numpy as np
import pytest

from matheur.analysis.analysis import Analysis
from matheur.analysis.blocks import crossing_blocks, twins_in
from matheur.analysis.parts import unfixed_part
from matheur.frontends.translation import as_model
from tests.matching import shuffled
from tests.oracles import built, unit_commitment
from tests.structures.toys import TOYS, Sketch, roster


@pytest.mark.parametrize(
    ("name", "choices", "dependents", "soft_rows"),
    [
        ("soft roster", 48, 8, 64),
        ("fair roster", 48, 10, 40),
        ("centres", 15, 1, 0),
        ("layout", 4, 32, 0),
        ("cutting", 4, 12, 0),
    ],
)
def test_each_variable_gets_its_part(name, choices, dependents, soft_rows):
    model = Analysis(shuffled(TOYS[name](0), 0)).choice_model
    assert (model.is_choice.sum(), (~model.is_decision).sum()) == (choices, dependents)
    assert np.count_nonzero(model.soft.price_below + model.soft.price_above) == soft_rows


def test_a_model_of_amounts_is_none():
    assert Analysis(unit_commitment()).choice_model is None


def test_an_integer_that_its_row_does_not_make_whole_is_no_slack():
    s = Sketch(0)
    x, trucks = s.new(3), s.new(upper=5)
    s.add(x.sum(axis=0), 2, 2)
    s.add(3 * x[0] + 4 * x[1] + 5 * x[2] - 4 * trucks)
    model = Analysis(s.minimise(trucks)).choice_model
    assert model.dependents.direction.tolist() == [0, 0, 0, 1] and not model.soft.price_above.any()


@pytest.mark.parametrize(("need", "step"), [(4, 3), (3, 0)])
def test_a_continuous_slack_keeps_the_cost_on_a_grid_only_if_its_row_is_whole(need, step):
    s = Sketch(0)
    x, short = s.new(3), s.amounts()
    s.add(x.sum(axis=0), 2, 2)
    s.add(2 * x[0] + 4 * x[1] + short, need, np.inf)
    assert Analysis(s.minimise(6 * x[1] + 1.5 * short)).choice_model.step == step


def test_an_equation_in_two_rows_becomes_one():
    s = Sketch(0)
    x = s.new(3)
    s.add([0.3 * x.sum(axis=0), -7 * x.sum(axis=0), x[0] + x[1] - x[2]], upper=[0.6, -14, 1])
    part = unfixed_part(s.minimise(x[0])).program
    assert part.height == 2 and (part.row_lower == part.row_upper).sum() == 1


def test_the_people_of_a_roster_are_its_blocks_and_their_shifts_are_twins():
    model = Analysis(roster(0)).choice_model
    blocks = model.decompositions[0]
    person, shift = np.divmod(model.columns[twins_in(model.rows, blocks, model.is_decision)], 24)
    assert (blocks.number, (blocks.block_of_row < 0).sum(), person.shape) == (4, 24, (24, 4))
    assert (person == person[0]).all() and (shift.T[0] == shift.T).all()


@pytest.mark.parametrize(
    ("name", "periods"), [("school_timetable", 20), ("exam_timetable", 8), ("sports_schedule", 10)]
)
def test_the_periods_of_a_timetable_cross_its_choices(name, periods):
    model = Analysis(shuffled(as_model(built(name)).form, 0)).choice_model
    assert crossing_blocks(model.rows, model.is_decision, model.choice_of).number == periods


def test_blocks_stand_in_for_index_sets_where_there_are_no_names():
    units = Analysis(unit_commitment()).axes[0][:96].reshape(8, 12)
    assert (units.T[0] == units.T).all() and len(set(units[:, 0])) == 8
