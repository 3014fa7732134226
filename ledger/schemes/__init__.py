"""The rulebooks. Each package here gives its rules as `SCHEME`."""

import pkgutil
from importlib import import_module

from ledger.core.scheme import Scheme


def installed() -> list[Scheme]:
    return [import_module(f"{__name__}.{package.name}").SCHEME for package in pkgutil.iter_modules(__path__)]
