"""Simultaneous Impact Parameter Variation Analysis (Liu & Pu, arXiv:2411.06452).

The names in `__all__` are the public interface. Every submodule is internal.
"""

from typing import TYPE_CHECKING, Any

from sipva.errors import InputError

if TYPE_CHECKING:
    from sipva.api import Sibling, fit, fit_planet
    from sipva.explanation import Explanation, explain
    from sipva.result import Result, load

__version__ = "0.4.1"
__all__ = ["Explanation", "InputError", "Result", "Sibling", "explain", "fit", "fit_planet", "load"]


def __getattr__(name: str) -> Any:
    # Every workflow job imports this package, and most need none of the numerical libraries.
    if name in ("Result", "load"):
        from sipva import result

        return getattr(result, name)
    if name in ("Explanation", "explain"):
        from sipva import explanation

        return getattr(explanation, name)
    if name in __all__:
        from sipva import api

        return getattr(api, name)
    raise AttributeError(f"module 'sipva' has no attribute {name!r}")
