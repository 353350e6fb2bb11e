"""Runs the examples of the README, the docs and epdctl(1) on the simulator, and follows their links."""
import re
import subprocess

import pytest
from conftest import BUILD, ROOT
from PIL import Image

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# A block without a language is not run: it needs hardware, or would change this machine.
WITH_EXAMPLES = [str(page.relative_to(ROOT)) for page in PAGES
                 if re.search("^```(sh|console)", page.read_text(), re.MULTILINE)]


@pytest.fixture
def shell(epdctl):
    """Runs lines in a folder that holds the files which the examples name."""
    with Image.open(ROOT / "docs/images/demo-source.png") as source:
        source.convert("RGB").save(epdctl.home / "photo.jpg")
        source.resize((32, 16)).save(epdctl.home / "icon.png")
    (epdctl.home / "docs").symlink_to(ROOT / "docs")
    env = epdctl.env | {"PATH": f"{BUILD}:{epdctl.env['PATH']}",
                        "EPDCTL_PANEL": "winstar-waa0213a2", "EPDCTL_DEVICE": "sim:desk"}

    def run(lines):
        done = subprocess.run(["bash", "-e", "-o", "pipefail", "-c", lines], env=env, text=True,
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, timeout=120, check=False)
        assert done.returncode == 0, (lines, done.stdout)
        assert "simulated violation" not in done.stdout and "warning:" not in done.stdout
        return done.stdout
    return run


@pytest.mark.parametrize("page", WITH_EXAMPLES)
def test_the_examples_of_a_page(shell, page):
    """A console block shows some of the lines that each command prints, or their ends."""
    blocks = re.findall(r"^```(sh|console)\n(.*?)^```", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL)
    blocks = [(kind, text) for kind, text in blocks if not text.startswith("make ")]
    assert blocks
    for kind, text in blocks:
        if kind == "sh":
            shell(text)
            continue
        for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", text, re.MULTILINE):
            printed = shell(command)
            for line in shown.splitlines(keepends=True):
                assert line in printed


def test_the_examples_of_the_manual(shell, tmp_path):
    examples = (ROOT / "man/epdctl.1").read_text().split(".Sh EXAMPLES")[1]
    shell("".join(re.findall(r"^\.Bd .*?\n(.*?)^\.Ed", examples, re.MULTILINE | re.DOTALL)).replace(r"\-", "-"))
    assert (tmp_path / "units.csv").exists()


def test_the_pictures_are_what_the_tool_makes(shell, tmp_path):
    shell("mkdir made; docs/images/render.sh made")
    made = list((tmp_path / "made").glob("*.png"))
    assert made
    for path in made:
        with Image.open(path) as new, Image.open(ROOT / "docs/images" / path.name) as kept:
            is_same = new.convert("RGB").tobytes() == kept.convert("RGB").tobytes()
        assert is_same, f"{path.name} is stale; run docs/images/render.sh"


def test_the_readme_counts_the_panels(epdctl):
    assert f"[{len(epdctl.json('panels')['panels'])} panels]" in PAGES[0].read_text()


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"](docs/{page.name})" not in PAGES[0].read_text()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^):#]*)(?:#([^)]*))?\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
