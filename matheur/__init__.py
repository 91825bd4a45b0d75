"""MIP-backed matheuristics: better checked answers to hard models in the time you have."""

import lazy_loader

from matheur.dropin.registration import register_with_libraries
from matheur.version import __version__ as __version__

# Each name of `__init__.pyi` loads on first use, so that `import matheur` costs nothing and a worker starts quickly.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

register_with_libraries()
