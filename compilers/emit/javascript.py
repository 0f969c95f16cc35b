"""vl-convert, which runs Vega and Vega-Lite in the JavaScript engine V8."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from types import ModuleType

from wakeline.grammar.errors import WakelineError

_GIB = 2**30
_RESERVED = 65 * _GIB  # V8 reserves 64 as it starts, uses almost none, and aborts Python if refused


@cache
def converter() -> ModuleType:
    """The module, once it is known that V8 can start."""
    import vl_convert

    if cap := _cap_too_low():
        raise WakelineError(
            f"this process may take only {cap / _GIB:.3g} GiB of address space (`ulimit -v`). "
            "Plain charts and still pictures need a JavaScript engine, which reserves 64 GiB "
            "without using it. Lift that cap; to limit real memory, use a container or a cgroup."
        )
    return vl_convert


def _cap_too_low() -> int:
    """The cap on address space in bytes, if it leaves V8 too little; else 0. Only Linux has one."""
    if not (usage := Path("/proc/self/statm")).exists():
        return 0
    import resource

    cap = resource.getrlimit(resource.RLIMIT_AS)[0]
    taken = int(usage.read_text().split()[0]) * resource.getpagesize()
    return cap if cap != resource.RLIM_INFINITY and cap < taken + _RESERVED else 0
