"""The manuals, --help and the completions must agree with one another and with the program."""
import functools
import json
import re
import subprocess
import textwrap

import pytest
from conftest import ROOT

PAGES = ["epdctl.1", "epdctl-panel.5", "epdctl-script.5", "epdctl-limits.5"]
DESK = {"EPDCTL_PANEL": "winstar-waa0213a2", "EPDCTL_DEVICE": "sim:desk"}


@functools.cache
def rendered(page):
    """Wide enough that no line is folded."""
    text = subprocess.run(["mandoc", "-T", "ascii", "-O", "width=1000", ROOT / "man" / page],
                          capture_output=True, text=True, check=True).stdout
    return re.sub(".\b", "", text)


def section(page, name):
    return re.search(rf"^{name}\n(.*?)^\S", rendered(page), re.MULTILINE | re.DOTALL)[1]


def entries(page, heading):
    """The macro lines of the list entries under a heading, with options spelled as typed."""
    source = (ROOT / "man" / page).read_text()
    level = re.search(rf"^\.(S[hs]) {heading}$", source, re.MULTILINE)
    body = re.split(rf"^\.(?:Sh|{level[1]}) ", source[level.end():], flags=re.MULTILINE)[0]
    return [line.replace("Fl ", "-") for line in re.findall(r"^\.It (.*)", body, re.MULTILINE)]


def keywords(page, heading):
    return {entry.split()[1] for entry in entries(page, heading) if entry.startswith("Ic ")}


def options_in(text):
    return set(re.findall(r"--[a-z-]+", text))


def manual_commands():
    """Each command with its own options."""
    commands = {}
    for entry in entries("epdctl.1", "COMMANDS"):
        groups = [line for group in re.findall(r"Ar (\w+)-options", entry)
                  for line in entries("epdctl.1", f"{group.title()} options")]
        name = re.match(r"Cm ([a-z]+(?: [a-z][a-z-]*)?)", entry)[1]
        commands[name] = options_in(" ".join([entry, *groups]))
    return commands


def help_options(epdctl, *command):
    """Each option with its letter, or ""."""
    found = re.findall(r"^  (?:(-\w),|   ) (--[a-z-]+)", epdctl(*command, "--help").stdout, re.MULTILINE)
    return {option: letter for letter, option in found}


def completed(epdctl, *words):
    return {line.split("\t")[0] for line in epdctl("__complete", *words).stdout.splitlines()}


def names_in_error(done):
    """From a message that ends in the list of what would have been right."""
    return set(re.findall(r"[a-z][a-z-]*", done.stderr.rsplit("; use ", 1)[1])) - {"or"}


@pytest.mark.parametrize("page", PAGES)
def test_mandoc_has_no_complaint(page):
    # In this folder, mandoc finds the pages that a page refers to.
    done = subprocess.run(["mandoc", "-T", "lint", page], cwd=ROOT / "man", capture_output=True,
                          text=True, check=False)
    assert (done.returncode, done.stdout + done.stderr) == (0, "")


def test_the_commands_agree(epdctl):
    listed = epdctl("--help").stdout.split("Global options")[0]
    in_help = set(re.findall(r"^  ([a-z]+(?: [a-z][a-z-]*)?) ", listed, re.MULTILINE))
    assert set(manual_commands()) == in_help
    assert completed(epdctl, "") == {name.split()[0] for name in in_help}
    for group in {name.split()[0] for name in in_help if " " in name}:
        assert {f"{group} {word}" for word in completed(epdctl, group, "")} \
            == {name for name in in_help if name.startswith(group + " ")}


def test_the_global_options_agree(epdctl):
    assert options_in(" ".join(entries("epdctl.1", "Global options"))) \
        == set(help_options(epdctl)) == completed(epdctl, "-")


@pytest.mark.parametrize("name", manual_commands())
def test_the_options_of_a_command_agree(epdctl, name):
    command = name.split()
    offered = completed(epdctl, *command, "-") - completed(epdctl, "-")
    assert manual_commands()[name] == offered
    if name != "help":
        assert set(help_options(epdctl, *command)) == offered


def test_every_option_is_explained_with_its_letter_and_choices(epdctl):
    letters, choices = {}, {}
    for name in ["", *manual_commands()]:
        letters |= help_options(epdctl, *name.split())
        for option, words in re.findall(r"^ +(?:-\w, )?(--[a-z-]+).*\n +one of: ((?:.*,\n)*.*)",
                                        epdctl(*name.split(), "--help").stdout, re.MULTILINE):
            listed = set(words.replace(",", "").split())
            assert completed(epdctl, *name.split(), option, "") == listed
            choices.setdefault(option, set()).update(listed)
    explained = "\n".join(entries("epdctl.1", "OPTIONS"))
    assert {option: letter for letter, option
            in re.findall(r"(?:(?<!\S)(-\w) , )?(--[a-z-]+)", explained)} == letters
    assert {option: set(words.split(" | ")) for option, words
            in re.findall(r"(--[a-z-]+) Cm (.*)", explained)} == choices


@pytest.mark.parametrize("command", [
    "pattern edges --vcom -1.5", "devices", "panels", "panels show", "probe", "status", "temp",
    "otp read", "otp user-id", "vcom get", "vcom set -1.5", "vcom unset", "lut dump",
    "vcom program -1.5 --dry-run", "vcom program -1.5 --vpp internal --confirm-burn",
    "lut dump --sweep 0..20", "reg list", "reg read status", "clear --sim-fault no-panel"])
def test_the_json_keys_are_in_the_manual(epdctl, command):
    result = epdctl.json(*command.split(), env=DESK, code=4 if "no-panel" in command else 0)
    assert set(result) <= set(re.findall(r"\w+", section("epdctl.1", "JSON OUTPUT")))


def test_every_variable_is_in_the_manual():
    sources = "".join(path.read_text() for path in ROOT.glob("src/**/*.c"))
    variables = set(re.findall(r'(?:getenv|take_variable)\([^")]*"(\w+)"', sources))
    assert variables - {"HOME"} == set(re.findall(r"Ev (\w+)", " ".join(entries("epdctl.1", "ENVIRONMENT"))))


def test_every_descriptor_setting_is_in_its_page(epdctl):
    table = (ROOT / "src/panel/descriptor/settings.c").read_text()
    assert keywords("epdctl-panel.5", "SETTINGS") == set(re.findall(r'^    \{ "([a-z-]+)", "', table, re.MULTILINE))
    (epdctl.home / "x.panel").write_text("format 1\ncan fly\n")
    assert {entry.split()[1] for entry in entries("epdctl-panel.5", "Abilities")[1:]} \
        == names_in_error(epdctl("panels", "show", "x.panel", code=2))


def test_every_script_step_is_in_its_page(epdctl):
    assert keywords("epdctl-script.5", "STEPS") \
        == names_in_error(epdctl("run", "-", input="fly 1\n", env=DESK, code=2))


def test_every_limit_and_log_key_is_in_its_page(epdctl):
    epdctl("test", "--log", "log", "--calibrate", "set", "--look", "--label", "--serial", "A1",
           "--burn-serial", "--vpp", "internal", "--confirm-burn", input="y\n", env=DESK)
    epdctl("vcom", "program", "-1.5", "--vpp", "internal", "--confirm-burn", "--log", "log", env=DESK)
    _, test, burn = map(json.loads, (epdctl.home / "log").read_text().splitlines())
    assert keywords("epdctl-limits.5", "STEPS") == {step["name"] for step in test["steps"]}
    assert set().union(test, burn, *test["steps"]) <= set(re.findall(r"\w+", section("epdctl-limits.5", "LOGS")))


@pytest.mark.parametrize("page, command", [
    ("epdctl-panel.5", "-p ./example pattern edges"),
    ("epdctl-script.5", "run example"),
    ("epdctl-limits.5", "test --limits example")])
def test_the_example_file_of_a_page_works(epdctl, page, command):
    text = section(page, "EXAMPLES")
    (epdctl.home / "example").write_text(textwrap.dedent(text[re.search(" *format 1", text).start():]))
    assert epdctl.json(*command.split(), env=DESK)["violations"] == []


@pytest.mark.parametrize("command, first, rare", [
    ("show", "--fit", "--force"), ("convert", "--output", "--no-exif"), ("label", "--qr", "--lut"),
    ("station", "--fixture", "--junit"), ("vcom program", "--dry-run", "--unverified")])
def test_help_leads_with_the_usual_options(epdctl, command, first, rare):
    usual, more = epdctl(*command.split(), "--help").stdout.split("More options:")
    assert re.search("--[a-z-]+", usual)[0] == first
    assert rare in options_in(more) - options_in(usual)
