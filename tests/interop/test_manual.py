"""The manual says what the program does."""
import re
import shutil

import pytest

from harness import PROJECT

PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").rglob("*.md"))]


def anchors(page):
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)}


def test_every_link_leads_somewhere_and_the_readme_to_every_page():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists() and (not anchor or anchor in anchors(target)), f"{page.name}: {path}#{anchor}"
    assert [page for page in PAGES[1:] if f"({page.relative_to(PROJECT)})" not in PAGES[0].read_text()] == []


def test_the_page_of_quantities_is_current(ventgate):
    assert (PROJECT / "docs/reference/quantities.md").read_text() == ventgate("quantities").stdout


def test_every_hazard_names_tests_that_exist():
    sources = "".join(path.read_text() for pattern in ("**/*_test.cpp", "interop/*/test_*.py")
                      for path in (PROJECT / "tests").glob(pattern))
    known = {*re.findall(r"^def (test_\w+)", sources, re.MULTILINE),
             *map(".".join, re.findall(r"^(?:TEST|RC_GTEST)\w*\((\w+),\s+(\w+)", sources, re.MULTILINE))}
    rows = re.findall(r"^\| (?!Hazard|---).*\| (.*) \|$", (PROJECT / "docs/reference/hazards.md").read_text(), re.MULTILINE)
    assert rows
    for cell in rows:
        named = set(re.findall(r"`(.*?)`", cell))
        assert named and named <= known, cell


@pytest.mark.parametrize("name", ["site", "hub", "collector"])
def test_the_examples_are_sound_with_their_defaults_written_out_too(ventgate, tmp_path, name):
    example = shutil.copy(PROJECT / f"examples/{name}.yaml", tmp_path)
    ventgate("check", example)
    spelt_out, count = re.subn(r"^( *)# (\w+: )", r"\1\2", open(example).read(), flags=re.MULTILINE)
    assert count > (10 if name == "site" else 4)
    (tmp_path / "spelt-out.yaml").write_text(spelt_out)
    ventgate("check", tmp_path / "spelt-out.yaml")
