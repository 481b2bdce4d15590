"""Lets the searches of one case share their work, as they differ only in goals, limits, rules and pins."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_caches: ContextVar[dict[object, Callable[..., Any]] | None] = ContextVar("caches", default=None)


@contextmanager
def reusing_work() -> Iterator[None]:
    """Within the outermost such context, the `reused` functions remember their results."""
    caches = _caches.get()
    token = _caches.set({} if caches is None else caches)
    try:
        yield
    finally:
        _caches.reset(token)


def reused(most: int) -> Callable[[Function], Function]:
    """As `lru_cache`, but only within `reusing_work`. Quantities among the arguments count by identity.

    The result must depend on the arguments alone, or be a store whose entries all hold for them.
    """

    def decorated(function: Function) -> Function:
        @wraps(function)
        def call(*arguments: object) -> Any:
            if (caches := _caches.get()) is None:
                return function(*arguments)
            if function not in caches:
                caches[function] = lru_cache(most)(function)
            return caches[function](*arguments)

        return cast(Function, call)

    return decorated
