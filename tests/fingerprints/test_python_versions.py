"""A later Python gives the same fingerprints."""

import ast
import sys

import pytest

from optbench.fingerprints.scope import Scope
from optbench.fingerprints.syntax import parse
from tests.support import write

# Each field that can be empty without being absent, and the f-strings that 3.12 parses anew.
TEXT = """
    def solve():
        import os
        from os import path
        (size): int = 0
        match size:
            case False: return [x for x in ("", b"", 0.0, None)]
        return f"{size:>{size}.{size}f} {size = :5}" "a" f"" f"{size:}"
"""
DIGEST = "205c44770612"


def digest():
    (statement,) = parse(write("mine.py", TEXT)).statements
    return statement.digest[:12]


def test_the_digest_is_that_of_python_3_11():
    assert digest() == DIGEST


@pytest.mark.parametrize("value", [0, False, "", None, [], 1])
def test_a_new_field_counts_only_when_it_is_used(monkeypatch, value):
    monkeypatch.setattr(ast.Import, "_fields", (*ast.Import._fields, "is_novel"))
    monkeypatch.setattr(ast.Import, "is_novel", value, raising=False)
    assert (digest() == DIGEST) == (not value)


def test_a_users_module_counts_although_a_later_python_has_one_of_its_name(monkeypatch):
    assert Scope(uninstalled=True).locate(("profiling",)) is None
    path = write("own/profiling.py", "").absolute()
    monkeypatch.syspath_prepend(path.parent)
    monkeypatch.delitem(sys.modules, "profiling", raising=False)
    assert Scope(uninstalled=True).locate(("profiling",)) == path
