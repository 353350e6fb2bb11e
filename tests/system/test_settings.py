"""The settings file."""
import shutil
from pathlib import Path

import pytest

from sim import DKE, UC8151, WINSTAR, Sim, load, noise, save


def write(*lines, name=".config/epdctl/config", **how):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text("\n".join(["format 1", *lines]), **how)
    return name


def test_a_line_applies_to_the_commands_that_take_it(epdctl):
    write(f"panel {WINSTAR}", "device sim:desk", "rotate 180", "pins busy=C2", "fit cover", "format h", "layout gfx")
    picture = noise((122, 250))
    epdctl("show", save(picture, "a.png"))
    assert (load("desk/glass.png") == picture[::-1, ::-1]).all()
    assert epdctl.json("temp")["celsius"] == 23
    epdctl("show", save(noise((8, 8)), "icon.png"), "--at", "0,0")
    epdctl("label", "Ada")
    assert "frames" in epdctl("lut", "dump").stdout
    assert "BUSY (C2)" in epdctl("clear", "--sim-fault", "no-panel", code=4).stderr


@pytest.mark.parametrize("lines, command", [
    (["format h", "layout gfx", "json"], "convert a.png -o - --format png"), (["format h", "layout gfx"], "convert a.png -o out.png"),
    (["format png", "preview glass"], "convert a.png -o out.bin"), (["format bin", "sweep 0..5"], "lut dump --temp 25 -o out.lut"),
    (["format lut", "size 32x32", "flip h"], "decode trace.txt -o out.png"), (["format png"], "decode trace.txt"),
    (["size 32x32"], "label Ada"), (["mode partial", "serial S1", "previous a.png"], "label {Name} --csv names.csv"),
    (["json-lines", "watch", "if-changed"], "show a.png --count 2 --interval 0 --json"), (["loop", "watch"], "shell"),
    (["mode partial"], "export -p waveshare-7in3e -o out.c"), (["dry-run"], "otp user-id"), (["temp 10"], "lut show one.lut"), (["vcom -1.2"], "test"),
    (["trace out.txt", "fixture A=sim"], "station -d sim"), (["station X", "serial Y", "tag lot=1"], "report units.csv --simulated")])
def test_a_line_that_does_not_suit_a_command_changes_nothing(epdctl, lines, command):
    def outcome(*settings):
        write(f"panel {WINSTAR}", "device sim:desk", *settings)
        shutil.rmtree("desk", ignore_errors=True)
        said = epdctl(*command.split(), input=b"clear\nshow a.png\n" if command == "shell" else b"", text=False).stdout
        return said, {path: path.read_bytes() for path in [*Path().glob("out.*"), *Path().glob("desk/glass.png")]}

    sim = Sim(epdctl, folder="other")
    sim("show", save(noise((122, 250)), "a.png"), "--trace", "trace.txt")
    sim("lut", "dump", "-o", "one.lut")
    sim("test", "--serial", "S1", "--log", "units.csv")
    Path("names.csv").write_text("Name\nAda\n")
    assert outcome() == outcome(*lines)


def test_a_format_applies_where_the_name_does_not_tell(epdctl):
    write(f"panel {WINSTAR}", "format bin")
    epdctl("convert", save(noise((122, 250)), "a.png"), "-o", "frame.dat")
    assert Path("frame.dat").stat().st_size == 16 * 250


def test_a_mode_that_the_panel_lacks_is_traced_to_its_line(epdctl):
    write("mode partial")
    assert "config:2: mode: " in epdctl("-p", "waveshare-7in3e", "-d", "sim", "clear", code=5).stderr


def test_the_command_line_beats_the_environment_which_beats_the_file(epdctl):
    path = Path(write(f"panel {WINSTAR}", "device sim", "sim-fault temperature=10")).resolve()
    variables = {"EPDCTL_PANEL": DKE, "EPDCTL_SIM_FAULTS": "temperature=20"}
    for args, env, panel, celsius, source in [
            ([], {}, WINSTAR, 10, f"{path}:2"), ([], variables, DKE, 20, "$EPDCTL_PANEL"),
            (["-p", UC8151, "--sim-fault", "temperature=30"], variables, UC8151, 30, "the command line")]:
        result = epdctl.json("temp", *args, env=env)
        assert (result["panel"], result["celsius"]) == (panel, celsius)
        assert f"--panel {panel} from {source}\n" in epdctl("temp", "-v", *args, env=env).stderr


def test_which_file_is_read(epdctl):
    write(f"panel {WINSTAR}")
    write(f"panel {DKE}", name="xdg/epdctl/config")
    assert epdctl.json("panels", "show", env={"XDG_CONFIG_HOME": str(epdctl.home / "xdg")})["panel"] == DKE
    assert epdctl.json("panels", "show", "--config", write(f"panel {UC8151}", name="other"))["panel"] == UC8151
    assert "no panel is named" in epdctl("panels", "show", "--config", "/dev/null", code=2).stderr
    assert "missing" in epdctl("panels", "--config", "missing", code=2).stderr


def test_it_is_read_as_people_type_and_save_it(epdctl):
    write(f'--Panel = "{WINSTAR}"  # ours', "DEVICE: sim", "log ~/units.csv", "sim_fault temperature=12", "sim-fault no-hv",
          "json yes", "quiet off", encoding="utf-16", newline="\r\n")
    Path("elsewhere").mkdir()
    epdctl.home = Path("elsewhere")
    assert '"verdict": "fail"' in epdctl("test", code=1).stdout
    assert ",12," in Path("units.csv").read_text()


@pytest.mark.parametrize("line, complaint", [
    ("rotat 180", 'did you mean "rotate"'), ("colour red", 'no option "colour"'), ("rotate", "value is missing"),
    ("rotate 45", "use auto, 0"), ("invert maybe", "use yes, no"), ("speed fast", "speed: "), ("pins busy=Z9", "pins: "),
    ("device sim", "line 2 sets device already"), ("panel no-such", "panel: "), ("config other", "only on the command line"),
    ("confirm-burn", "cannot give consent"), ("--Confirm_Burn yes", "cannot give consent"), ("force", "cannot give consent"),
    ("calibrate burn", "cannot give consent"), ("text A017", "cannot give consent")])
def test_a_mistake_is_refused_with_its_line(epdctl, line, complaint):
    write("device sim:desk", line)
    said = epdctl("temp", code=2).stderr
    assert "epdctl/config:3: " in said and complaint in said
    assert not Path("desk").exists()
    assert "Usage" in epdctl("--help").stdout


def test_it_needs_a_version_that_is_known(epdctl):
    Path("old").write_text("rotate 180\n")
    Path("new").write_text("format 2\n")
    assert 'begin with "format 1"' in epdctl("panels", "--config", "old", code=2).stderr
    assert "upgrade epdctl" in epdctl("panels", "--config", "new", code=2).stderr


def test_typed_pins_may_not_drive_the_file_s_vpp_pin(epdctl):
    write("pins vpp=D7,pwr=none")
    sim = Sim(epdctl)
    assert "config:2 says that D7 switches VPP" in sim.error("temp", "--pins", "busy=C2", code=6)
    assert sim.is_untouched() and sim("temp")["warnings"] == []
    sim("temp", "--pins", "busy=C2,pwr=none")


def test_no_output_replaces_it(epdctl):
    assert "would write over" in Sim(epdctl).error("temp", "--trace", write(), code=2)
