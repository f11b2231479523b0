"""The manual's examples run, and its links and commands exist."""

import re
import shlex
from pathlib import Path

import pytest
import typer.main

from paleonet.cli import app
from paleonet.cypher.asking.named import named_queries
from paleonet.workflows.job_limits import MOST

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def test_the_cookbook_gives_rows(filled):
    cookbook = blocks(ROOT / "docs/cypher.md", "cypher")
    assert len(cookbook) > 4
    for cypher in cookbook:
        assert not filled.query(cypher).empty, cypher
    assert len(filled.query(cookbook[0])) == filled.snapshot("alpha", ancestor="AlphaBeta").size()
    assert filled.query(cookbook[3]).proteins.sum() == filled.show("alpha")["proteins"]
    assert (
        len(filled.query(cookbook[-1])) == filled.query("growth", history="alpha").probable_interactions[20]
    )


def test_the_python_examples_run(filled):
    for page in (ROOT / "README.md", ROOT / "docs/python.md"):
        names = {}
        exec("\n".join(blocks(page, "python")).replace("paleonet-demo.db", filled._store.location), names)
        assert not names["history"].events.empty


def test_the_manual_lists_every_named_query_and_limit():
    assert [
        name for name in named_queries() if f"`{name}`" not in (ROOT / "docs/cypher.md").read_text()
    ] == []
    assert [
        most for most in MOST.values() if f" {most:,} " not in (ROOT / "docs/database.md").read_text()
    ] == []


@each_page
def test_commands_have_the_options_that_are_shown(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    for words in (shlex.split(line, comments=True) for line in lines if line.startswith("paleonet ")):
        command = typer.main.get_command(app)
        for word in words[1:]:
            command = getattr(command, "commands", {}).get(word, command)
        assert not hasattr(command, "commands"), words
        known = {
            name for parameter in command.params for name in (*parameter.opts, *parameter.secondary_opts)
        }
        assert {word for word in words if re.match(r"--?[a-z]", word)} <= known, words


@each_page
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
