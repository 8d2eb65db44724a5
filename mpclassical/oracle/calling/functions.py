"""A Python function under test: given itself, or named as module:function."""

from __future__ import annotations

import pickle
import pkgutil
import re
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import cloudpickle

from mpclassical.arguments.exact import shown
from mpclassical.oracle.numbers.dtypes import FLOAT64, NumberType

_NAME = re.compile(r"[\w.]+:[\w.]+")
_LIBRARY = re.compile(r"(?:/.*|\.so[.\d]*|\.dylib|\.dll):\w+$")


class NotCallable(TypeError):
    """As opposed to a TypeError while a module is imported."""


@dataclass(frozen=True)
class PythonFunction:
    """`source` is the function, its pickle, or None where the title names it."""

    title: str
    source: Callable[..., Any] | bytes | None = None

    @classmethod
    def read(cls, function: Any) -> PythonFunction:
        if not isinstance(function, str):
            return cls(_title(_require_callable(function)), function)
        if _LIBRARY.search(function):
            raise ValueError(
                f"{function} looks like a shared library's symbol, which needs its signature, "
                "such as --signature 'double(int n, double x)'"
            )
        if not _NAME.fullmatch(function):
            raise ValueError(
                f"function must be named as module:function, such as scipy.special:eval_jacobi, "
                f"got {shown(function)}"
            )
        return cls(function)

    @property
    def is_held(self) -> bool:
        """Whether this process has it already, perhaps with a state that the caller has set."""
        return self.source is not None or self.title.partition(":")[0] in sys.modules

    def __reduce__(self) -> tuple[Any, ...]:
        """A closure, or a function of the caller's script, goes by value if it can."""
        if isinstance(self.source, bytes) or self.source is None and not self.title.startswith("__main__:"):
            return PythonFunction, (self.title, self.source)
        function = self._function()
        for pickler in (cloudpickle, pickle):
            try:
                return PythonFunction, (self.title, pickler.dumps(function))
            except (pickle.PicklingError, AttributeError, TypeError, ValueError) as error:
                cause = error
        raise TypeError(
            f"function must pickle to run in other processes; name it as 'module:function' ({cause})"
        )

    def load(self) -> Callable[[Mapping[str, Any]], Any]:
        function = self._function()
        return lambda arguments: function(*arguments.values())

    def _function(self) -> Callable[..., Any]:
        if not isinstance(self.source, bytes):
            return _require_callable(pkgutil.resolve_name(self.title) if self.source is None else self.source)
        function = pickle.loads(self.source)
        for name, helper in getattr(function, "__globals__", {}).items():
            if getattr(helper, "__module__", None) == "__main__":  # so that it can send them to a pool
                vars(sys.modules["__main__"]).setdefault(name, helper)
        return function

    def reproducer(self, arguments: Mapping[str, str], dtype: NumberType, index: int | None = None) -> str:
        """A command, or where the function has no name to import, the call alone."""
        module, _, name = self.title.rpartition(":")
        words = [_expression(text, dtype) for text in arguments.values()]
        call = f"{name}({', '.join(words)})"
        if index is not None:
            call = f"[part[{index}] for part in {call}]"
        if not module:
            return call
        imports = f"{'import numpy as np; ' * ('(np.' in call or ' np.' in call)}from {module} import"
        return f'python -c "{imports} {name.split(".")[0]}; print({call})"'


def _expression(text: str, dtype: NumberType) -> str:
    if dtype == FLOAT64 or re.fullmatch(r"-?\d+(/2)?", text):
        return text
    return f"np.longdouble('{text}')" if dtype.is_wide else f"np.{dtype.name}({text})"


def _require_callable(function: Any) -> Callable[..., Any]:
    if not callable(function):
        raise NotCallable(f"function must be callable, got {type(function).__name__} {shown(function)}")
    return function


def _title(function: Any) -> str:
    """The text module:function where that loads this very function, else its bare name."""
    name = getattr(function, "__qualname__", getattr(function, "__name__", "function"))
    module = getattr(function, "__module__", None)
    if module != "__main__" and getattr(sys.modules.get(module or ""), name, None) is function:
        return f"{module}:{name}"
    return name if name.isidentifier() else "function"
