"""The public names: they explain themselves, their examples run, and they load no solver before one is needed."""

import ast
import doctest
import importlib
import inspect
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

import engine
from dashboard import charts

pytestmark = pytest.mark.quick
PUBLIC = {name: package for package in (engine, charts) for name in package.__all__}
SOLVERS = {"clarabel", "highspy", "numba", "pulp"}


def with_examples(package):
    found = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    return [module.name for module in found if ">>>" in source_of(module.name)]


def source_of(module):
    return Path(importlib.util.find_spec(module).origin).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_an_example(name):
    assert doctest.DocTestParser().get_examples(getattr(PUBLIC[name], name).__doc__)


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isfunction(getattr(PUBLIC[name], name))])
def test_a_public_function_names_its_arguments(name):
    function = getattr(PUBLIC[name], name)
    assert [each for each in inspect.signature(function).parameters if each not in function.__doc__] == []


@pytest.mark.parametrize("module", with_examples(engine) + with_examples(charts))
def test_the_examples_in_docstrings_run(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    failed, attempted = doctest.testmod(importlib.import_module(module), optionflags=flags, verbose=False)
    assert (failed, attempted > 0) == (0, True)


def test_type_checkers_and_completion_see_the_same_names():
    imports = [node for node in ast.walk(ast.parse(source_of("engine"))) if isinstance(node, ast.ImportFrom)]
    typed = {alias.asname: node.module for node in imports for alias in node.names if alias.asname}
    assert typed == engine._HOME_OF
    assert dir(engine) == sorted([*typed, "__version__"])
    assert not hasattr(engine, "solved")


def test_no_solver_is_loaded_until_one_is_needed():
    script = """
import sys, engine
print(*sys.modules)
from engine import *
import pandas
study = Study(pandas.DataFrame({"a": [1, 2], "b": [2, 1]}), Selection(1), Box(margin=0.1))
print(*sys.modules)
"""
    done = subprocess.run([sys.executable, "-P", "-c", script], capture_output=True, text=True, check=True)
    bare, in_use = (set(line.split()) for line in done.stdout.splitlines())
    assert bare & {"scipy", "joblib", *SOLVERS} == set()
    assert in_use & {"streamlit", "plotly", *SOLVERS} == set()
