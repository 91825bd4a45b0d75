"""All that pickled results of earlier releases need to open, from 0.1.0 on.

A pickle names each class and function by its module, so one that a result holds may move only if its old name stays.
"""

from typing import Any

# By the module of its class, each field that an earlier pickle may lack, with the value that it then has.
_LACKING: dict[str, dict[str, Any]] = {
    "matheur.pmedian.instance": {"capacities": None, "max_distance": None},
    "matheur.routing.instance": {"origin": None},
}


class Upgradable:
    """Gets the fields that it lacks as it is unpickled."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        for kind in type(self).__mro__:
            state = _LACKING.get(kind.__module__, {}) | state
        vars(self).update(state)
