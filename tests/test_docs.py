"""The docs' examples run, and what they point to exists."""

import json
import re
from pathlib import Path

import pytest

import engine
from dashboard import charts, cli
from dashboard.widgets import pages
from engine.methods import METHODS

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def text(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text(page), re.M | re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")])
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": __name__}
    for block in blocks(page, "python"):
        exec(compile(block, page, "exec", dont_inherit=True), names)


def test_the_study_file_of_the_reference_solves():
    [study] = blocks("reference.md", "json")
    assert engine.solve(engine.Study.from_dict(json.loads(study))).chosen == ("rail", "road")


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page)):
        target = PAGES[page].parent / file if file else PAGES[page]
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_map_of_the_paper_names_real_functions_and_tests():
    named = re.findall(r"`([\w/]+\.py)::(\w+)`", text("methods.md"))
    assert named
    for file, name in named:
        folder = ROOT / ("tests/engine" if name.startswith("test_") else "engine")
        assert f"def {name}(" in (folder / file).read_text(encoding="utf-8")


def test_every_public_name_and_method_is_documented():
    assert [
        name for name in [*engine.__all__, *charts.__all__] if not re.search(rf"`{name}\b", text("reference.md"))
    ] == []
    assert [name for name in METHODS if f"| `{name}` |" not in text("methods.md")] == []


def test_every_command_and_option_is_documented():
    everything, parser = "".join(map(text, PAGES)), cli.build_parser()
    [commands] = parser._subparsers._group_actions
    assert [name for name in commands.choices if f"| `tailwise {name} " not in text("reference.md")] == []
    options = {option for each in [parser, *commands.choices.values()] for option in each._option_string_actions}
    assert [option for option in sorted(options - {"-h", "--help"}) if not re.search(rf"{option}\b", everything)] == []


def test_the_addresses_in_the_reference_are_the_pages():
    listed = re.findall(r"`/(\w*)`", text("reference.md").partition("### Page addresses")[2])
    assert sorted(name or "home" for name in listed) == sorted(pages.PAGES)
