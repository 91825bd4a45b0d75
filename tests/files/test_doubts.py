"""What can be read in two ways stops the reading, with one error that shows the flags to add."""

import shlex

import pytest

from matheur import InputError
from matheur.files.tables.report import Report, choosing, ignoring


def test_one_error_names_every_doubt_with_its_flags_and_keywords():
    report = Report()
    report.doubt("a.csv: one", choosing("demand", "it's $5"), ignoring("it's $5"))
    report.doubt("b.csv: two", ignoring("-x"))
    with pytest.raises(InputError) as caught:
        report.refuse_doubts()
    _, one, _, both, python = str(caught.value).splitlines()
    assert shlex.split(one.partition("; give ")[2]) == ["--column", "demand=it's $5", "or", "--ignore", "it's $5"]
    assert shlex.split(both.partition("give ")[2]) == ["--ignore", "it's $5", "--ignore=-x"]
    assert python.endswith("""columns={'demand': "it's $5"} or ignore=["it's $5", '-x']""")
