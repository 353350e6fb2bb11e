"""Options, output and the lookup of descriptors."""
import json
import os
import subprocess
from pathlib import Path

import pytest

from sim import DKE, IL0376F, PANELS, RED, UC8151, WINSTAR, Sim, Terminal, load


def write_panel(path, *lines):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text("\n".join(["format 1", *lines]))
    return str(path)


@pytest.mark.parametrize("args, remedy", [
    ([], "--help"), (["shwo"], '"show"'), (["vcom"], "measure"), (["show"], "show IMAGE"),
    (["sleep", "now"], "too many"), (["sleep", "--fit", "cover"], "sleep --help"),
    (["clear", "--mod", "full"], "--mode"), (["clear", "--mode"], "needs a value"),
    (["clear", "-x"], "--help"), (["clear", "--wires", "5"], "3 or 4"),
    (["clear", "--speed", "fast"], "4MHz"), (["clear", "--timeout", "0"], "0.001 to 600"),
    (["clear", "--serial", ""], "empty"), (["clear", "--serial", "x" * 300], "256"),
    (["clear", "red"], "black, white"), (["pattern", "plaid"], "checker"),
    (["clear", "--trace", "no/such/folder"], "create its folder"), (["clear", "-d", "usb"], "serial:"),
    (["clear", "--sim-fault", "gremlins"], "no-panel"), (["convert", "a.png"], "-o"),
    (["show", "a.png", "--gamma", "0"], "--gamma"), (["show", "a.png", "--at", "5"], "X,Y"),
    (["test", "--serial", "--log=units.csv"], "needs a value"), (["clear", "--trace", "-q"], "needs a value"),
    (["clear", "--partial"], "--mode partial"), (["convert", "a.png", "b.png"], "-o"),
    (["clear", "-d", "sim:~/desk"], "$HOME"), (["lut", "dump", "-o", "wave.png"], ".svg"),
    (["clear", "--speed", "4"], "4MHz"), (["vcom", "set", "1500"], "mV"), (["run", "pins.vcd"], "--trace"),
], ids=str)
def test_wrong_usage_is_exit_2_with_a_remedy_and_one_json_object(epdctl, args, remedy):
    result = epdctl.json("-p", WINSTAR, "-d", "sim", *args, code=2)
    assert result["error"]["code"] == 2 and remedy in result["error"]["message"]
    assert "simulation" not in result


def test_an_option_is_a_value_only_when_joined(epdctl):
    done = epdctl("-p", WINSTAR, "-d", "sim", "test", "--serial", "--json", code=2)
    assert json.loads(done.stdout)["verdict"] == "error"
    assert Sim(epdctl)("test", "--serial=--json")["serial"] == "--json"


@pytest.mark.parametrize("line", [
    "show --trace picture-0.png picture-1.png", "convert picture-0.png -o ./picture-0.png",
    "convert picture-0.png -o link.png", "run steps --trace steps", "test --log new.csv --trace ./new.csv",
    "test --limits steps --write-limits steps", "-p own.panel clear --trace own.panel"])
def test_no_output_replaces_a_file_that_the_command_needs(epdctl, line):
    def files():
        return {path: path.read_bytes() for path in Path().iterdir()}

    sim = Sim(epdctl)
    sim.picture(1)
    Path("link.png").symlink_to(sim.picture(0))
    Path("steps").write_text("format 1\n")
    write_panel("own.panel", f"inherit {DKE}")
    before = files()
    assert "would write over" in sim.error(*line.split(), code=2)
    assert files() == before


def test_a_device_may_take_several_outputs(epdctl):
    Sim(epdctl)("test", "--trace", "/dev/null", "--junit", "/dev/null")


def test_check_warns_of_what_loads_but_is_hardly_meant(epdctl):
    def warnings(*lines):
        return epdctl.json("panels", "check", write_panel("own.panel", "inherit ssd1680", *lines))["warnings"]

    assert "SOURCESxGATES" in warnings("size 296x128")[0]
    assert "own.panel:4" in warnings("size 128x296", "[int]", "cmd 3c 80")[0]
    assert warnings("size 128x296", "[init]", "do border", "[border]", "cmd 3c 80") == []
    assert epdctl.json("panels", "check")["warnings"] == []


def test_global_options_work_on_either_side_and_from_the_environment(epdctl):
    for args, env in [(["temp", "-p", DKE, "--device=sim"], {}),
                      (["temp"], {"EPDCTL_PANEL": DKE, "EPDCTL_DEVICE": "sim"}),
                      ([f"-qp{DKE}", "temp"], {"EPDCTL_PANEL": "other", "EPDCTL_DEVICE": "sim"})]:
        result = epdctl.json(*args, env=env)
        assert (result["panel"], result["simulated"]) == (DKE, True)


def test_simulated_output_always_says_so(epdctl):
    sim = Sim(epdctl)
    assert "simulated" in sim.text("temp").stdout
    assert "simulated" in sim.text("clear", "-q").stderr
    assert "simulated" in sim.text("otp", "read", "-o", "-", input=b"").stderr.decode()
    assert sim("clear", "--mode", "slow", code=2)["simulated"]
    assert not sim("convert", sim.picture(), "-o", "out.png")["simulated"]


def test_faults_never_pass_silently_to_hardware(epdctl):
    assert "-d sim" in epdctl("-p", DKE, "clear", "--sim-fault", "no-hv", code=2).stderr


def test_a_terminal_shows_progress_and_no_color_turns_it_off(epdctl):
    lively = Terminal(Sim(epdctl), "clear")
    assert lively.finish() == 0 and "refreshing ####" in lively.seen
    plain = Terminal(Sim(epdctl), "test", env={"NO_COLOR": "1"})
    assert plain.finish() == 0 and "\033" not in plain.seen and "refreshing" not in plain.seen
    piped = Sim(epdctl).text("test")
    assert "\033" not in piped.stdout and piped.stderr == ""


def test_a_users_text_sends_the_terminal_no_control_character(epdctl):
    assert "\033" not in epdctl("-p", "\033[2J", "clear", code=2).stderr
    assert "\ufffd" in epdctl.json("-p", os.fsdecode(b"\xff"), "clear", code=2)["error"]["message"]


def test_a_full_stdout_is_an_error(epdctl):
    with open("/dev/full", "w") as full:
        done = subprocess.run([epdctl.path, "panels"], stdout=full, stderr=subprocess.PIPE, check=False)
    assert done.returncode == 2 and b"standard output" in done.stderr


def test_an_unknown_panel_suggests_near_ones(epdctl):
    assert UC8151 in epdctl("-p", "waveshare-2in13dd", "clear", code=2).stderr
    assert DKE in epdctl("-p", "depg", "clear", code=2).stderr
    assert epdctl.json("panels", "show", "DKE-DEPG0213BN")["name"] == DKE


def test_lookup_takes_a_path_then_the_variable_then_the_users_folder(epdctl):
    def title(**env):
        return epdctl.json("panels", "show", DKE, env=env)["title"]

    assert "DKE" in title()
    write_panel(f".config/epdctl/panels/{DKE}.panel", f"inherit {DKE}", "title home")
    assert title() == "home"
    write_panel(f"xdg/epdctl/panels/{DKE}.panel", f"inherit {WINSTAR}", "title xdg")
    assert title(XDG_CONFIG_HOME=str(epdctl.home / "xdg")) == "xdg"
    write_panel(f"lab/{DKE}.panel", f"inherit {DKE}", "title lab")
    assert title(EPDCTL_PANEL_PATH="missing::lab") == "lab"
    write_panel(DKE, f"inherit {WINSTAR}", "title path")
    assert title(EPDCTL_PANEL_PATH="lab") == "path"


def test_a_broken_descriptor_hinders_no_other(epdctl):
    write_panel(".config/epdctl/panels/broken.panel", "size big")
    assert epdctl.json("-p", DKE, "-d", "sim", "clear")["warnings"] == []
    listing = epdctl.json("panels")
    assert set(PANELS) <= {panel["name"] for panel in listing["panels"]}
    assert "broken.panel:2" in listing["warnings"][0]
    assert "broken.panel:2" in epdctl("panels", "check", code=2).stderr


def test_inheritance_has_limits(epdctl):
    write_panel("a.panel", "inherit b")
    write_panel("b.panel", "inherit a.panel")
    assert "b.panel:2" in (message := epdctl("panels", "check", "a.panel", code=2).stderr)
    assert "cycle" in message
    assert "cycle" in epdctl("panels", "check", write_panel("c.panel", "inherit c"), code=2).stderr
    for level in range(33):
        write_panel(f"level{level}.panel", f"inherit level{level - 1}" if level else f"inherit {DKE}")
    epdctl("panels", "check", "level24.panel")
    assert "limit of 32" in epdctl("panels", "check", "level32.panel", code=2).stderr
    assert "limit" in epdctl("-p", "/dev/zero", "-d", "sim", "clear", code=2).stderr


def test_panels_takes_a_search_word_and_says_what_each_can_do(epdctl):
    assert [panel["name"] for panel in epdctl.json("panels", "winstar")["panels"]] == [WINSTAR]
    assert epdctl.json("panels", "no such thing")["panels"] == []
    shown = epdctl.json("panels", "show", IL0376F)
    assert (shown["width"], shown["inks"], shown["modes"]) == (200, ["black", "white", "red"], ["full"])
    assert "temp" in shown["can"] and "no OTP" in shown["cannot"]["otp-read"]


def test_clear_and_patterns_reach_the_glass(epdctl):
    sim = Sim(epdctl, IL0376F)
    sim("clear", "red")
    assert (sim.glass() == RED).all()
    sim("clear")
    assert (sim.glass() == 255).all()
    seen = set()
    for name in "checker", "edges", "inks", "hbars", "vbars":
        sim("pattern", name)
        seen.add(sim.glass().tobytes())
    assert len(seen) == 5


def test_the_glass_equals_the_preview(epdctl):
    sim, source = Sim(epdctl), Path(__file__).parents[2] / "docs/images/demo-source.png"
    sim("convert", source, "-o", "preview.png", "--fit", "cover")
    assert sim("show", "-", "--fit", "cover", input=source.read_bytes())["rotation"] == 90
    assert (sim.glass() == load("preview.png").swapaxes(0, 1)[::-1]).all()


def test_a_damaged_picture_is_refused_before_the_panel_is_touched(epdctl):
    sim = Sim(epdctl)
    Path("cut.png").write_bytes(Path(sim.picture()).read_bytes()[:-200])
    sim("show", sim.picture(), "cut.png", code=2)
    assert sim.is_untouched()


@pytest.mark.parametrize("words, hint", [
    ("show --text hello", '"epdctl label"'), ("show a.png --svg", '"epdctl show --help"'),
    ("lut dump --svg", "--format svg?"), ("--cover show a.png", "--fit cover?"),
    ("show a.png --rotat 90", "--rotate?"), ("temp --rotat 90", '"epdctl temp --help"'),
    ("test --calibrate --serial A2", "--calibrate set|burn"), ("show a.png --at", "--at X,Y"),
    ("convert a.png --size2 3x3", "--size?"), ("label hi --fit cover", '"epdctl label --help"')])
def test_a_hint_names_only_what_the_command_takes(epdctl, words, hint):
    assert hint in epdctl(*words.split(), code=2).stderr


def test_the_help_groups_commands_by_job_and_fits_100_columns(epdctl):
    text = epdctl("--help").stdout
    assert "\nProduction:\n  test " in text and "\nPictures:\n  show " in text
    for command in "", "show", "label", "convert", "lut dump", "decode", "report", "station":
        assert max(map(len, epdctl(*command.split(), "--help").stdout.splitlines())) <= 100, command
