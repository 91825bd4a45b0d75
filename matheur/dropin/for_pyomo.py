"""What `pyo.SolverFactory("matheur")` returns."""

import shlex
from collections.abc import Mapping
from typing import Any, Self

from pyomo.common import enums
from pyomo.common.collections import Bunch
from pyomo.scripting.solve_config import default_config_block

from matheur.core.errors import InputError, require
from matheur.core.result import Result
from matheur.dropin.keywords import Keywords
from matheur.dropin.pyomo_results import solver_results
from matheur.frontends.model import Values
from matheur.version import __version__

_CAPABILITIES = ("linear", "integer", "sos1", "sos2")


class PyomoSolver:
    """`options` are those of `matheur.solve`, by any solver's name. The last `Result` is kept in `result`."""

    name = type = "matheur"

    def __init__(self, options: dict[str, Any] | None = None, **settings: Any) -> None:
        self.options, self.config = Bunch(), Bunch()
        self.set_options({**_as_mapping(options), **_as_mapping(settings.pop("solver_options", None)), **settings})
        self.result: Result[Values] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """There is no licence or file to give back."""

    @classmethod
    def api_version(cls) -> Any:
        return enums.SolverAPIVersion.V1

    def config_block(self, init: bool = False) -> Any:
        """The settings of the command `pyomo solve`."""
        return default_config_block(self, init)[0]

    def default_variable_value(self) -> None:
        """A solution lists its zeros too."""

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.split(".") if part.isdigit())

    def has_capability(self, capability: str) -> bool:
        return capability in _CAPABILITIES

    def set_options(self, options: Mapping[str, Any] | str) -> None:
        for name, value in _as_mapping(options).items():
            self.options[name] = value

    def solve(
        self,
        model: Any,
        tee: bool = False,
        timelimit: float | None = None,
        warmstart: bool = False,
        load_solutions: bool = True,
        options: dict[str, Any] | None = None,
        solver_options: dict[str, Any] | None = None,
        symbolic_solver_labels: bool = False,
        **more: Any,
    ) -> Any:
        text = _as_mapping(more.pop("options_string", None))
        given = [self.config, self.options, *map(_as_mapping, (options, solver_options)), text, more]
        given.append({"timelimit": timelimit})
        loads = load_solutions is None or bool(load_solutions)
        self.result = result = Keywords(*given).solve(model, bool(tee), start=model if warmstart else None, load=loads)
        return solver_results(model, result, loads, bool(symbolic_solver_labels))


def _as_mapping(options: Any) -> Mapping[str, Any]:
    """Pyomo also takes options as text, such as "mipgap=0.01 threads=2"."""
    if not isinstance(options, str):
        return dict(options or {})
    try:
        words = shlex.split(options)
        words = shlex.split(words[0]) if len(words) == 1 and options.strip()[0] in "'\"" else words
    except ValueError as error:
        raise InputError(f"the options {options!r} cannot be read: {error}") from None
    require(all("=" in word for word in words), f"options in text must have the form name=value, unlike {options!r}")
    return dict(word.split("=", 1) for word in words)
