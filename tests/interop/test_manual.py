"""The manual says what the program does."""
import functools
import re
import shutil

import pytest

from harness import PROJECT

INDEX = PROJECT / "docs/README.md"
MANUAL = sorted((PROJECT / "docs").rglob("*.md"))
PAGES = [PROJECT / "README.md", *PROJECT.glob("CONTRIBUTING.md"), *MANUAL]
FOLDERS = ["adapters", "cmake", "core", "docs", "examples", "gateway", "mapping", "packaging", "profiles", "scripts",
           "tests", "web"]
FENCED = re.compile(r"^ *```.*\n((?:.*\n)*?) *```$", re.MULTILINE)
# Code is indented by four spaces after an empty line, or by six or seven in a list. The lines of a nested list are not.
INDENTED = re.compile(r"(?<=\n\n)(?: {4,}(?![-*] )\S.*\n)(?: {4,}.*\n)*")
SPAN = re.compile(r"`([^`]+)`")
# `ventgate` where a shell would run it, and its arguments up to the end of that command.
CALL = re.compile(r"(?:^|[|;&]|\$[ (]|sudo(?: -u \w+)? ) *(?:[\w./]*bin/)?ventgate +((?:\S\|\S|[^|;&<>#)\n])+)",
                  re.MULTILINE)


def name_of(path):
    return str(path.relative_to(PROJECT))


def prose(page):
    return INDENTED.sub("", FENCED.sub("", page.read_text()))


def code_blocks(page):
    text = page.read_text()
    return [block.replace("\\\n", " ") for block in FENCED.findall(text) + INDENTED.findall(FENCED.sub("", text))]


def code_spans(page):
    return [" ".join(span.replace("\\|", "|").split()) for span in SPAN.findall(prose(page))]


def anchors(page):
    """As GitHub makes them: the second heading of one name ends in -1."""
    names = [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
             for heading in re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)]
    return {f"{name}-{names[:i].count(name)}" if name in names[:i] else name for i, name in enumerate(names)}


def links(page):
    """The file and the anchor of each link within the project."""
    found = re.findall(r"\]\((?!https?:|mailto:)([^)#]*)#?([^)]*)\)", SPAN.sub("", prose(page)))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


def assert_none(problems):
    assert not problems, "\n".join(["", *sorted(set(problems))])


def test_every_link_leads_to_a_file_and_a_heading():
    found = [(page, target, anchor) for page in PAGES for target, anchor in links(page)]
    assert any(anchor for _, _, anchor in found)
    assert_none([f"{name_of(page)}: {target}#{anchor}" for page, target, anchor in found
                 if not target.exists() or anchor and anchor not in anchors(target)])


def test_the_index_links_to_every_page():
    linked = {INDEX, *(target for target, _ in links(INDEX))}
    assert len(MANUAL) > 1
    assert_none([name_of(page) for page in MANUAL if page not in linked])


def flags_in(help_text):
    return {flag for names in re.findall(r"^  (-\S+)", help_text, re.MULTILINE) for flag in names.split(",")}


def listed_under(heading, help_text):
    return re.findall(r"^  (\S+)", help_text.partition(f"\n{heading}:\n")[2].partition("\n\n")[0], re.MULTILINE)


def unknown_words(words, help_of):
    """The command, flags and action of a call that --help does not have. A word in capitals stands for any."""
    command, *arguments = words
    if command.isupper():
        return []
    if command not in listed_under("Subcommands", help_of()):
        return [] if command in flags_in(help_of()) else [command]
    help_text = help_of(command)
    flags = re.findall(r"(?<![\w-])--?[a-z][\w-]*", " ".join(arguments))
    unknown = [flag for flag in flags if flag not in flags_in(help_text)]
    # An action follows CONFIG, and is the only lower-case word there that is not a flag's value.
    if actions := listed_under("Actions", help_text):
        plain = [word for before, word in zip(["", *arguments], arguments) if "-" not in (before[:1], word[:1])]
        action = next((word for word in plain[:2] if re.fullmatch(r"[a-z|-]+", word)), "")
        unknown += [each for each in action.split("|") if each and each not in actions]
    return unknown


def test_every_command_that_is_shown_has_those_flags_and_actions(ventgate):
    help_of = functools.cache(lambda *command: ventgate(*command, "--help").stdout)
    assert unknown_words("queue site.yaml retyr --bed a --al".split(), help_of) == ["--al", "retyr"]
    calls = [(page, re.sub(r"[\[\]]", "", call).split())
             for page in PAGES for code in code_blocks(page) + code_spans(page) for call in CALL.findall(code)]
    assert {"analyze", "queue", "run"} <= {words[0] for _, words in calls if words}
    assert_none([f"{name_of(page)}: `ventgate {' '.join(words)}` has {word}"
                 for page, words in calls if words for word in unknown_words(words, help_of)])


def test_every_path_of_the_project_that_is_shown_exists():
    """A path may have a *. One with a word in capitals, such as NAME, stands for any. A test's path may
    start in tests/interop."""
    pattern = re.compile(rf"(?<![\w/.-])(?:\./)?((?:{'|'.join(FOLDERS)})/[\w./*-]*)")
    paths = [(page, path.rstrip("./")) for page in PAGES for span in code_spans(page) for path in pattern.findall(span)]
    paths += [(page, path) for page in PAGES for block in code_blocks(page)
              for path in pattern.findall(block) if path.startswith("scripts/")]
    assert any(path.startswith("scripts/") for _, path in paths)
    assert_none([f"{name_of(page)}: {path}" for page, path in paths
                 if not re.search(r"\b(?!README)[A-Z]{2,}\b", path) and not any(PROJECT.glob(path))
                 and not (path.endswith(".py") and (PROJECT / "tests/interop" / path).exists())])


def test_every_page_that_another_file_mentions_exists():
    files = [PROJECT / "CMakeLists.txt",
             *(path for folder in FOLDERS if folder != "docs" for path in (PROJECT / folder).rglob("*"))]
    mentions = [(file, page) for file in files if not {"node_modules", "__pycache__"} & {*file.parts} and file.is_file()
                for page in re.findall(r"\bdocs/[\w/-]+\.md", file.read_text(errors="replace"))]
    assert mentions
    assert_none([f"{name_of(file)}: {page}" for file, page in mentions if not (PROJECT / page).is_file()])


def test_the_page_of_quantities_is_current(ventgate):
    assert (PROJECT / "docs/reference/quantities.md").read_text() == ventgate("quantities").stdout


def test_every_hazard_names_tests_that_exist():
    sources = "".join(path.read_text() for pattern in ("**/*_test.cpp", "interop/*/test_*.py")
                      for path in (PROJECT / "tests").glob(pattern))
    known = {*re.findall(r"^def (test_\w+)", sources, re.MULTILINE),
             *map(".".join, re.findall(r"^(?:TEST|RC_GTEST)\w*\((\w+),\s+(\w+)", sources, re.MULTILINE))}
    hazards = (PROJECT / "docs/reference/hazards.md").read_text()
    rows = re.findall(r"^\| (?!Hazard|---).*\| (.*) \|$", hazards, re.MULTILINE)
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
