"""The program's hardware path, through the real libftdi and a stand-in for libusb."""
import re
import subprocess

import numpy as np
import pytest

from sim import (BLACK, BURN, DKE, IL0376F, IL3895, PANELS, RED, SIZES, UC8151, WHITE, WINSTAR,
                 assert_at_rest, load, noise, save)
from standin import SSD1680_GLASS, StandIn

GLASSES = {WINSTAR: SSD1680_GLASS, DKE: SSD1680_GLASS,
           IL3895: {"chip": "il3895", "width": 122, "height": 250},
           UC8151: {"chip": "uc8151c", "width": 104, "height": 212},
           IL0376F: {"chip": "il0376f", "width": 200, "height": 200, "inks": ["black", "white", "red"]}}


@pytest.fixture
def desk(tmp_path):
    return StandIn(tmp_path / "usb")


@pytest.mark.parametrize("wires", [3, 4])
@pytest.mark.parametrize("panel", PANELS)
def test_a_picture_reaches_the_glass_with_short_and_empty_reads(epdctl, desk, panel, wires):
    adapter = desk.plug(glass=GLASSES[panel], wiring={"three_wire": wires == 3})
    pixels = noise(SIZES[panel], inks=(BLACK, WHITE, RED)[:3 if panel == IL0376F else 2])

    result = epdctl.json("-p", panel, "--wires", wires, "show", save(pixels, "in.png"),
                         env=desk.env(short_reads=True))

    assert not result["simulated"] and result["warnings"] == []
    assert np.array_equal(load(adapter.glass_png), pixels)
    assert adapter.report()["violations"] == [] and desk.leaks() == {}
    assert_at_rest(adapter.report())


@pytest.mark.parametrize("panel", [WINSTAR, UC8151])
def test_long_reads_survive_short_ones(epdctl, desk, panel):
    adapter = desk.plug(glass=GLASSES[panel])
    assert epdctl.json("-p", panel, "test", env=desk.env(short_reads=True))["verdict"] == "pass"
    assert adapter.report()["violations"] == []


def test_a_panel_strapped_for_three_wires_finds_no_commands_in_a_picture(epdctl, desk):
    adapter = desk.plug(glass=SSD1680_GLASS, wiring={"three_wire": True})
    message = epdctl("-p", DKE, "show", save(noise(SIZES[DKE]), "in.png"), env=desk.env(), code=4).stderr
    assert "--wires" in message
    assert [adapter.report()[key] for key in ("violations", "refreshes", "burns")] == [[], 0, 0]


def test_other_pins_work_including_the_c_port(epdctl, desk):
    adapter = desk.plug(glass=SSD1680_GLASS,
                         wiring={"cs": 8, "dc": 5, "busy": 12, "rst": 7, "pwr": 9})
    epdctl("-p", DKE, "clear", env=desk.env(), code=4)
    epdctl("-p", DKE, "clear", "black", "--pins", "cs=C0,dc=D5,busy=C4,rst=D7,pwr=c1", env=desk.env())
    assert (load(adapter.glass_png) == 0).all()


def test_without_an_adapter_it_never_falls_back_to_the_simulator(epdctl, desk):
    result = epdctl.json("-p", DKE, "clear", env=desk.env(), code=3)
    assert not result["simulated"] and "-d sim" in result["error"]["message"]
    assert epdctl.json("devices", env=desk.env())["devices"] == []


def test_adapters_are_listed_and_chosen_by_serial_or_port(epdctl, desk):
    nameless = desk.plug(glass=SSD1680_GLASS, port="1-2.3")
    locked = desk.plug(glass=SSD1680_GLASS, port="1-4", serial="SECRET", permitted=False)
    named = desk.plug(glass=SSD1680_GLASS, port="2-1", serial="FT42")
    env = desk.env()
    assert [(one["port"], one["serial"], one["accessible"])
            for one in epdctl.json("devices", env=env)["devices"]] == [
        ("1-2.3", None, True), ("1-4", None, False), ("2-1", "FT42", True)]

    epdctl("-p", DKE, "-d", "serial:FT42", "clear", "black", env=env)
    epdctl("-p", DKE, "-d", "port:1-2.3", "clear", "white", env=env)
    assert (load(named.glass_png) == 0).all() and (load(nameless.glass_png) == 255).all()
    assert "70-epdctl.rules" in epdctl("-p", DKE, "-d", "port:1-4", "clear", env=env, code=3).stderr
    assert not locked.glass_png.exists()
    assert "FT42" in epdctl("-p", DKE, "-d", "serial:FT4", "clear", env=env, code=3).stderr


@pytest.mark.parametrize("product", [0x6010, 0x6011])
def test_other_chips_are_used_only_when_named(epdctl, desk, product):
    adapter = desk.plug(glass=SSD1680_GLASS, product=product, port="1-1")
    epdctl("-p", DKE, "clear", env=desk.env(), code=3)
    epdctl("-p", DKE, "-d", "port:1-1", "clear", "black", env=desk.env())
    assert (load(adapter.glass_png) == 0).all() and adapter.report()["violations"] == []


CUSTOM = {"vendor": 0x1234, "product": 0xabcd}


@pytest.mark.parametrize("release, chip", [(0x0900, "FT232H"), (0x0700, "FT2232H"), (0x0800, "FT4232H")])
@pytest.mark.parametrize("vendor, product", [(0x1234, 0xabcd), (0x0403, 0x8a98), (0x1234, 0x6014)])
@pytest.mark.sweep(3)
def test_a_custom_id_is_listed_and_used_only_when_named(epdctl, desk, release, chip, vendor, product):
    adapter = desk.plug(glass=SSD1680_GLASS, vendor=vendor, product=product, release=release, serial="C1")
    usb_id, env = f"{vendor:04x}:{product:04x}", desk.env()
    listed, = epdctl.json("devices", env=env)["devices"]
    assert (listed["chip"], listed["usb_id"], listed["custom_id"]) == (chip, usb_id, True)
    assert f"usb:{usb_id}" in epdctl("devices", env=env).stdout

    message = epdctl("-p", DKE, "clear", env=env, code=3).stderr
    assert f"-d port:1-1 ({chip}, usb:{usb_id}" in message and "cable" not in message
    assert not adapter.folder.exists()

    for device, ink, level in (f"usb:{usb_id}", "black", 0), ("port:1-1", "white", 255), ("serial:C1", "black", 0):
        epdctl("-p", DKE, "-d", device, "clear", ink, env=env)
        assert (load(adapter.glass_png) == level).all() and desk.leaks() == {}


def test_a_custom_id_does_not_make_the_default_ambiguous(epdctl, desk):
    desk.plug(**CUSTOM)
    desk.plug(glass=SSD1680_GLASS)
    assert epdctl.json("-p", DKE, "clear", env=desk.env())["adapter"] == "port:1-2"


@pytest.mark.parametrize("device", ["usb:0403:6014", "usb:403:6014/a", "usb:0x0403:0X6014"])
def test_a_usb_id_is_hex_however_it_is_written(epdctl, desk, device):
    desk.plug(glass=SSD1680_GLASS)
    assert epdctl.json("-p", DKE, "-d", device, "clear", env=desk.env())["adapter"] == "port:1-1"


@pytest.mark.parametrize("device", ["usb:", "usb:0403", "usb:0403:", "usb::6014", "usb:0x:6014", "usb:-403:6014",
                                    "usb:10403:6014", "usb:0403:601g", "usb:0403:6014:1", "usb:0403:6014/C"])
def test_a_malformed_usb_id_is_wrong_usage(epdctl, desk, device):
    desk.plug()
    message = epdctl("-p", DKE, "-d", device, "clear", env=desk.env(), code=2).stderr
    assert "as in usb:0403:6014" in message or "or usb:VID:PID" in message


def test_a_usb_id_takes_the_second_channel_where_there_is_one(epdctl, desk):
    desk.plug()
    adapter = desk.plug(glass=SSD1680_GLASS, release=0x0700, channel=1, **CUSTOM)
    epdctl("-p", DKE, "-d", "usb:1234:ABCD/B", "clear", "black", env=desk.env())
    assert (load(adapter.glass_png) == 0).all()
    assert "one channel" in epdctl("-p", DKE, "-d", "usb:0403:6014/B", "clear", env=desk.env(), code=2).stderr


def test_two_adapters_with_one_id_are_listed_by_port(epdctl, desk):
    for port, settings in ("1-1", CUSTOM), ("1-2", {}), ("2-3.1", CUSTOM):
        desk.plug(port=port, **settings)
    message = epdctl("-p", DKE, "-d", "usb:1234:abcd", "clear", env=desk.env(), code=3).stderr
    assert "several" in message and re.findall(r"-d port:(\S+)", message) == ["1-1", "2-3.1"]
    assert desk.leaks() == {}


def test_an_id_that_is_not_attached_is_named(epdctl, desk):
    command = ["-p", DKE, "-d", "usb:1234:5678", "clear"]
    assert "no USB device has the ID 1234:5678" in epdctl(*command, env=desk.env(), code=3).stderr
    desk.plug(**CUSTOM)
    assert "usb:1234:abcd" in epdctl(*command, env=desk.env(), code=3).stderr


@pytest.mark.parametrize("settings, cause", [
    ({"vendor": 0x0403, "product": 0x6001}, "FT232R"),
    ({"vendor": 0x0403, "product": 0x6010, "release": 0x0500}, "FT2232C"),
    (CUSTOM | {"release": 0x0100}, "another kind of chip"),
    (CUSTOM | {"release": 0x0900, "class": 8}, "USB interfaces"),
])
def test_a_device_that_is_no_adapter_is_refused_untouched(epdctl, desk, settings, cause):
    other = desk.plug(glass=SSD1680_GLASS, **settings)
    assert epdctl.json("devices", env=desk.env())["devices"] == []
    for device in "port:1-1", "usb:{vendor:x}:{product:x}".format(**settings):
        message = epdctl("-p", DKE, "-d", device, "clear", env=desk.env(), code=3).stderr
        assert cause in message and "epdctl devices" in message and "cable" not in message
        assert not other.folder.exists() and desk.leaks() == {}


def test_a_look_alike_that_rejects_the_first_request_is_not_blamed_on_the_cable(epdctl, desk):
    desk.plug(glass=SSD1680_GLASS, faults="fail-transfer=1", **CUSTOM)
    message = epdctl("-p", DKE, "-d", "port:1-1", "clear", env=desk.env(), code=3).stderr
    assert "looks like an FT232H" in message and "cable" not in message


def test_a_second_process_is_told_that_the_adapter_is_in_use(epdctl, desk):
    desk.plug(glass=SSD1680_GLASS)
    with subprocess.Popen([epdctl.path, "-p", DKE, "shell"], env=epdctl.env | desk.env(), text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as first:
        print("read status 1", file=first.stdin, flush=True)
        assert "status: 01" in first.stdout.readline()
        assert "in use" in epdctl("-p", DKE, "clear", env=desk.env(), code=3).stderr
        first.communicate()
    assert first.returncode == 0


def test_each_adapter_has_its_own_last_frame(epdctl, desk):
    adapters = [desk.plug(glass=SSD1680_GLASS, port=f"1-{number}") for number in (1, 2)]
    env = desk.env() | {"XDG_STATE_HOME": "state"}
    for seed, (number, mode) in enumerate([(1, "full"), (2, "full"), (1, "partial"), (2, "partial")]):
        pixels = noise(SIZES[DKE], seed)
        assert epdctl.json("-p", DKE, "-d", f"port:1-{number}", "show", save(pixels, "in.png"),
                           "--mode", "partial", env=env)["mode"] == mode
        assert np.array_equal(load(adapters[number - 1].glass_png), pixels)


def test_a_simulated_calibration_never_reaches_an_adapter(epdctl, desk):
    desk.plug(glass=SSD1680_GLASS)
    epdctl("-p", DKE, "-d", "sim", "vcom", "set", "-1.0")
    assert "vcom" not in epdctl.json("-p", DKE, "clear", env=desk.env())
    epdctl("-p", DKE, "vcom", "set", "-1.2")
    assert epdctl.json("-p", DKE, "clear", env=desk.env())["vcom"]["volts"] == -1.2


@pytest.mark.parametrize("command", [["clear"], ["vcom", "program", "-1.5", *BURN]], ids=str)
@pytest.mark.sweep(1)
def test_a_failing_transfer_gives_everything_back_to_libusb(epdctl, tmp_path, command):
    for transfer in [*range(1, 24), *range(24, 110, 7)]:
        desk = StandIn(tmp_path / str(transfer))
        desk.plug(glass=SSD1680_GLASS, faults=f"fail-transfer={transfer}")
        epdctl("-p", DKE, *command, env=desk.env(), code=3)
        assert desk.leaks() == {}


def test_the_loader_sees_every_library(epdctl):
    needed = subprocess.run(["ldd", epdctl.path], capture_output=True, text=True, check=True).stdout
    for library in "libftdi1", "libusb-1.0", "libpng", "libjpeg", "libwebp", "libgif", "libjansson":
        assert library in needed
