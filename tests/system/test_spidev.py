"""A HAT on a Raspberry Pi, through the real ioctl calls and a stand-in for the kernel."""
import fcntl
import signal
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest

from sim import BURN, UC8151, WINSTAR, assert_at_rest, commands_in, load, noise, save
from standin import Pi

SPI_3WIRE, SPI_CPHA = 0x10, 0x01


class Hat:
    def __init__(self, epdctl, panel=WINSTAR, hat="waveshare", **settings):
        self.epdctl, self.pi = epdctl, Pi("pi", hat=hat, **settings)
        self.panel = ["-p", panel, "--wires", 3 if settings.get("three_wire") else 4]
        self.args = ["-d", "spidev:0.0", "--hat", hat.split("-")[0]]
        epdctl(*self.panel, "-d", f"sim:{self.pi.hat.folder}", "sleep")
        shown = epdctl.json("panels", "show", panel)
        self.size = shown["width"], shown["height"]

    def run(self, *args, faults=None, **options):
        self.pi.hat.settings["faults"] = faults
        return self.epdctl(*self.panel, *self.args, *args, env=self.pi.env(), **options)

    def __call__(self, *args, faults=None, **options):
        self.pi.hat.settings["faults"] = faults
        return self.epdctl.json(*self.panel, *self.args, *args, env=self.pi.env(), **options)

    def error(self, *args, code, **options):
        return self(*args, code=code, **options)["error"]["message"]

    def assert_clean(self):
        assert self.pi.hat.report()["violations"] == []
        assert_at_rest(self.pi.hat.report())

    def show(self, *args, seed=0, **options):
        pixels = noise(self.size, seed)
        result = self("show", save(pixels, "picture.png"), *args, **options)
        assert np.array_equal(load(self.pi.hat.glass_png), pixels)
        self.assert_clean()
        return result


@pytest.mark.parametrize("kernel_cs", [True, False])
@pytest.mark.parametrize("model", [4, 5])
@pytest.mark.parametrize("panel, hat", [(WINSTAR, "waveshare"), ("adafruit-2in7-tri-il91874", "adafruit")])
def test_a_picture_reaches_the_glass_whoever_works_cs(epdctl, panel, hat, model, kernel_cs):
    assert Hat(epdctl, panel, hat, model=model, kernel_cs=kernel_cs).show()["adapter"] == "spidev:0.0"


@pytest.mark.parametrize("panel, hat, settings", [
    ("waveshare-10in85", "waveshare", {"model": 5}),
    ("waveshare-10in85", "waveshare", {"kernel_cs": False}),
    *(pytest.param(*case, marks=pytest.mark.slow) for case in [
        ("waveshare-13in3e", "waveshare", {}),
        ("waveshare-13in3e", "waveshare", {"kernel_cs": False, "model": 5}),
        ("pimoroni-spectra-13in3", "pimoroni-13in3", {"model": 5})])])
def test_both_halves_of_a_panel_with_two_chip_selects_are_drawn(epdctl, panel, hat, settings):
    Hat(epdctl, panel, hat, **settings).show()


@pytest.mark.parametrize("settings", [
    {"bufsiz": 128}, {"bufsiz": 1000}, {"bufsiz": 131072, "three_wire": True}, {"three_wire": True, "kernel_cs": False},
    {"model": 3, "held": {"8": "spi-bcm2835"}}, {"hat": "pimoroni", "kernel_cs": False}], ids=str)
def test_other_kernels_and_boards_draw_too(epdctl, settings):
    Hat(epdctl, **settings).show()


def test_single_bytes_never_overfill_a_large_message(epdctl):
    Hat(epdctl, "adafruit-2in7-tri-il91874", bufsiz=131072).show()


@pytest.mark.parametrize("keeps_outputs", [True, False])
def test_a_partial_refresh_follows_whatever_the_kernel_does_with_released_pins(epdctl, keeps_outputs):
    hat = Hat(epdctl, keeps_outputs=keeps_outputs)
    hat.show(faults="needs-pwr")
    Path("link").symlink_to(hat.pi.dev / "spidev0.0")
    for seed, device in enumerate(["spidev:/dev/spidev0.0", "spidev:./link"], 1):
        hat.args[1] = device
        assert hat.show("--mode", "partial", seed=seed, faults="needs-pwr")["mode"] == "partial"
    hat.args = ["-d", "spidev:0.1", "--pins", "dc=25,rst=17,busy=24"]
    hat.pi.board["lines"] = hat.pi.board["lines"] | {"cs": 7}
    assert hat.show("--mode", "partial")["mode"] == "full"


@pytest.mark.parametrize("keeps_outputs", [True, False])
@pytest.mark.parametrize("name", ["INT", "KILL"])
def test_a_signal_never_cuts_a_waveform_short(epdctl, name, keeps_outputs):
    hat = Hat(epdctl, UC8151, keeps_outputs=keeps_outputs, kernel_cs=False)
    assert hat.run("clear", faults=f"signal={name}@1000", code=None).returncode in (
        -signal.SIGKILL, -signal.SIGINT, 128 + signal.SIGINT)
    if name == "KILL":
        assert hat.pi.hat.report()["high_voltage_on"]
        hat.show()
    hat.assert_clean()


@pytest.mark.parametrize("stride", [37, pytest.param(3, marks=pytest.mark.slow)])
def test_the_panel_comes_to_rest_whichever_call_fails(epdctl, stride):
    hat = Hat(epdctl, UC8151)
    hat("clear", faults="refresh-ms=20")
    for call in range(1, hat.pi.kernel()["calls"], stride):
        hat.pi.board["failing_call"] = call
        assert "Input/output error" in hat.error("clear", faults="refresh-ms=20", code=3)
        assert_at_rest(hat.pi.hat.report())


def test_a_mode_that_another_program_left_is_replaced_and_ours_is_not_left(epdctl):
    hat = Hat(epdctl, kernel_cs=False)
    hat("sleep")
    with open("pi/kernel.state", "r+b") as state:
        state.seek(12)
        state.write(struct.pack("I", SPI_3WIRE | SPI_CPHA))
    hat.show()
    assert (hat.pi.kernel()["mode"], hat.pi.kernel()["fastest_hz"]) == (0, 4_000_000)
    hat.show("--speed", "10MHz")
    assert hat.pi.kernel()["fastest_hz"] == 10_000_000


@pytest.mark.parametrize("kernel_cs", [True, False])
@pytest.mark.parametrize("panel", [WINSTAR, UC8151])
def test_a_pi_4_reads_on_mosi(epdctl, panel, kernel_cs):
    hat = Hat(epdctl, panel, kernel_cs=kernel_cs, bufsiz=1024)
    assert hat("temp", faults="temperature=31")["celsius"] == 31
    read = hat("otp", "read")["bytes"]
    hat.assert_clean()
    assert read == epdctl.json("-p", panel, "-d", "sim", "otp", "read")["bytes"]


@pytest.mark.parametrize("settings", [{"model": 5}, {"passes_answers": False}, {"three_wire": True}], ids=str)
def test_wiring_that_cannot_read_says_so_and_still_draws(epdctl, settings):
    hat = Hat(epdctl, **settings)
    hat.show("--trace", "trace.txt")
    assert "\nread" not in Path("trace.txt").read_text()
    for command in ["status"], ["temp"], ["otp", "read"], ["run", "-"], ["test"]:
        assert "cannot read" in hat.error(*command, code=5, input="do init\nread 2f 1\n")
        hat.assert_clean()


def test_a_limits_file_lets_the_production_test_do_without_reads(epdctl):
    Path("pi.limits").write_text("format 1\nread-path skip\n")
    assert Hat(epdctl, model=5)("test", "--limits", "pi.limits")["verdict"] == "pass"


def test_burns_are_refused_before_anything_is_opened(epdctl):
    hat = Hat(epdctl)
    for command in ["vcom", "program", "-1.4"], ["run", "-"]:
        assert "FT232H" in hat.error(*command, *BURN, code=6, input="cmd 2a\n")
    assert not Path("pi/kernel.state").exists()


@pytest.mark.parametrize("kernel_cs", [True, False])
def test_sigrok_finds_the_same_bytes_in_a_trace_of_the_pins(epdctl, kernel_cs):
    hat = Hat(epdctl, kernel_cs=kernel_cs)
    for trace in "trace.txt", "trace.vcd":
        hat("run", "-", "--trace", trace, input="do init\ncmd 24 01 02 fe\n")
    decoded = subprocess.run(["sigrok-cli", "-i", "trace.vcd", "-P", "spi:clk=SCK:mosi=SDA:cs=CS", "-B", "spi=mosi"],
                             capture_output=True, check=True).stdout
    assert decoded == b"".join(commands_in("trace.txt"))
    assert "cmd 24 01 02 fe" in epdctl("decode", "trace.vcd", "-o", "-").stdout


def test_each_usual_fault_names_its_remedy(epdctl):
    hat = Hat(epdctl)
    for change, remedy in [({"denied": ["spidev0.0"]}, "usermod -aG spi"),
                           ({"denied": ["gpiochip0"]}, "usermod -aG gpio"),
                           ({"held": {"17": "lg"}}, 'GPIO17, the pin of rst, is in use by "lg"'),
                           ({"held": {"8": "spi1 CS0"}}, "in use")]:
        hat.pi.hat.settings["pi"] = hat.pi.board | change
        assert remedy in hat.error("clear", code=3)
    hat.pi.hat.settings["pi"] = hat.pi.board
    assert "BUSY (GPIO24)" in hat.error("clear", faults="busy-high", code=4)
    assert "-d spidev:0.0" in hat.error("clear", "-d", "spidev:0.1", code=2)
    assert "not a spidev node" in hat.error("clear", "-d", f"spidev:{hat.pi.hat.glass_png}", code=3)
    assert "pinctrl-bcm2711, raspberrypi-exp-gpio" in hat.error("clear", "--pins", "chip=other", code=3)
    (hat.pi.dev / "spidev0.0").unlink()
    assert "such as spidev:0.1" in hat.error("clear", code=3)
    (hat.pi.dev / "spidev0.1").unlink()
    assert "dtparam=spi=on" in hat.error("clear", code=3)


def test_one_chip_select_of_two_in_the_kernels_hands_is_refused(epdctl):
    assert "spi0-0cs" in Hat(epdctl, "waveshare-10in85", held={"8": "spi0 CS0"}).error("clear", code=3)


def test_the_hat_is_never_guessed_and_pins_stand_in_for_it(epdctl):
    hat = Hat(epdctl, model=5, kernel_cs=False)
    del hat.args[2:]
    assert "--hat" in hat.error("clear", code=2)
    assert not Path("pi/kernel.state").exists()
    for more in "", ",cs=8,chip=pinctrl-rp1", ",cs=GPIO8,chip=/dev/gpiochip4":
        hat.show("--pins", "dc=25,rst=17,busy=24,pwr=18" + more)


def test_two_runs_cannot_share_a_panel(epdctl):
    hat = Hat(epdctl)
    with open(hat.pi.dev / "spidev0.0") as node:
        fcntl.flock(node, fcntl.LOCK_EX)
        assert "in use" in hat.error("clear", code=3)
    hat.pi.board["held"]["24"] = "epdctl"
    assert "wait for that run" in hat.error("clear", code=3)
    assert hat.pi.kernel()["calls"] == 0


def test_devices_lists_the_nodes(epdctl):
    env = Pi("pi", denied=["spidev0.1"]).env()
    assert epdctl.json("devices", env=env)["spi_nodes"] == [{"device": "spidev:0.0", "accessible": True},
                                                            {"device": "spidev:0.1", "accessible": False}]
    done = epdctl("devices", env=env)
    assert "spidev:0.0" in done.stdout and "usermod" in done.stderr


@pytest.mark.parametrize("model, read_wire", [(4, "ok"), (5, "unconfirmed")])
def test_probe_claims_no_read_path_that_it_has_not_seen(epdctl, model, read_wire):
    hat = Hat(epdctl, model=model)
    result = hat("probe")
    assert (result["family"], result["read_wire"], result["busy_wire"]) == ("ssd16xx", read_wire, "ok")
    hat.assert_clean()


def test_the_settings_file_names_the_hat_and_other_devices_ignore_it(epdctl):
    hat = Hat(epdctl)
    settings = Path(".config/epdctl/config")
    settings.parent.mkdir(parents=True)
    settings.write_text("format 1\ndevice spidev:0.0\nhat waveshare\n")
    hat.args = []
    hat.show()
    hat("clear", "-d", "sim")
    assert "spidev:0.0" in hat.error("clear", "-d", "port:1-1", "--hat", "waveshare", code=2)
