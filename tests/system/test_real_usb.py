"""The real libusb, libftdi and udev, on devices that umockdev makes up. Time is real here."""
import json
import re
import subprocess

import numpy as np
import pytest

import mock_usb
from conftest import ROOT
from sim import DKE, SIZES, assert_at_rest, load, noise, save
from standin import SSD1680_GLASS, StandIn

CUSTOM = {"vendor": 0x1234, "product": 0xabcd}


@pytest.fixture
def desk(tmp_path):
    return StandIn(tmp_path / "usb")


@pytest.fixture
def run(epdctl, desk):
    """Returns epdctl's JSON."""
    def run_on_real_libusb(*args, code=0):
        wrapper, env = mock_usb.on_real_libusb(desk)
        done = subprocess.run([*wrapper, epdctl.path, "--json", *args], env=epdctl.env | env,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120,
                              check=False)
        assert done.returncode == code and "Sanitizer" not in done.stderr, (done.stdout, done.stderr)
        return json.loads(done.stdout)
    return run_on_real_libusb


def test_adapters_are_listed_and_left_to_their_driver(run, desk):
    desk.plug(port="1-2.3", serial="FT42")
    desk.plug(port="1-4", product=0x6010, release=0x0700)
    desk.plug(port="1-5", release=0x0800, **CUSTOM)
    desk.plug(port="1-6", product=0x6001, release=0x0600)
    assert sorted((one["port"], one["chip"], one["usb_id"], one["serial"])
                  for one in run("devices")["devices"]) == [
        ("1-2.3", "FT232H", "0403:6014", "FT42"), ("1-4", "FT2232H", "0403:6010", None),
        ("1-5", "FT4232H", "1234:abcd", None)]
    assert all(adapter.has_kernel_driver() for adapter in desk.adapters)


@pytest.mark.slow
def test_a_picture_reaches_the_glass(run, desk):
    adapter = desk.plug(port="1-2.3", serial="FT42", glass=SSD1680_GLASS)
    pixels = noise(SIZES[DKE])

    result = run("-p", DKE, "show", save(pixels, "in.png"))

    assert result["adapter"] == "port:1-2.3 serial:FT42" and not result["simulated"]
    assert np.array_equal(load(adapter.glass_png), pixels)
    assert adapter.report()["violations"] == [] and not adapter.has_kernel_driver()
    assert_at_rest(adapter.report())


def test_the_second_channel_of_a_chip_with_a_custom_id_reads_the_panel(run, desk):
    adapter = desk.plug(port="1-1", release=0x0700, channel=1, glass=SSD1680_GLASS, **CUSTOM)
    assert run("-p", DKE, "-d", "usb:1234:abcd/B", "status")["adapter"] == "port:1-1/B"
    assert adapter.report()["violations"] == []


def test_a_hub_is_refused(run, desk):
    desk.plug(port="1-2.3")
    assert "nothing was sent" in run("-p", DKE, "-d", "port:1-2", "clear", code=3)["error"]["message"]


def test_a_failing_transfer_is_a_failure_of_the_adapter(run, desk):
    desk.plug(port="1-1", glass=SSD1680_GLASS, faults="fail-transfer=20")
    assert "the adapter failed" in run("-p", DKE, "clear", code=3)["error"]["message"]


RULE = (ROOT / "udev/70-epdctl.rules").read_text()
PLUGDEV = 471
ALL_EFFECTS = {"uaccess", "mode", "group", "no modem"}


@pytest.fixture
def effects(tmp_path):
    """What the rules do to a USB device, or to its serial port."""
    if not mock_usb.can_isolate_udev():
        pytest.skip("udevadm needs a user namespace to run in, and this machine forbids them")

    def apply(vendor=0x0403, product=0x6014, rules=None, has_plugdev=True, tty=False):
        devices = mock_usb.usb_device("1-1", 2, mock_usb.descriptors(vendor, product, 0x0900, 0xff))
        path = mock_usb.sysfs_path("1-1")
        if tty:
            path += "/1-1:1.0/ttyUSB0/tty/ttyUSB0"
            devices += (f"P: {path}\nE: DEVNAME=/dev/ttyUSB0\nE: SUBSYSTEM=tty\n"
                        "E: MAJOR=188\nE: MINOR=0\nA: dev=188:0\\n\n")
        said = mock_usb.udevadm_test(tmp_path / "udev", devices, path,
                                     {"70-epdctl.rules": RULE} | (rules or {}),
                                     {"root": 0} | ({"plugdev": PLUGDEV} if has_plugdev else {}))
        signs = {"uaccess": r"TAGS=.*:uaccess:", "mode": r"70-epdctl.rules:\d+ MODE.*0660",
                 "group": rf"70-epdctl.rules:\d+ GROUP.* {PLUGDEV}\b",
                 "no modem": r"ID_MM_DEVICE_IGNORE=1"}
        return {effect for effect, sign in signs.items() if re.search(sign, said)}
    return apply


@pytest.mark.parametrize("product", [0x6010, 0x6011, 0x6014], ids=hex)
def test_udev_opens_the_adapter_but_not_its_serial_port(effects, product):
    assert effects(product=product) == ALL_EFFECTS
    assert effects(product=product, tty=True) == {"no modem"}


def test_udev_leaves_other_devices_alone(effects):
    assert effects(product=0x6001) == effects(vendor=0x1234) == set()


def test_the_seat_has_access_without_a_plugdev_group(effects):
    assert effects(has_plugdev=False) == ALL_EFFECTS - {"group"}
    # Older versions of udev ignore only the group; this is what version 258 makes of the file.
    remaining = re.sub(r"(?m)^.*GROUP=.*$", "", RULE)
    assert effects(has_plugdev=False, rules={"70-epdctl.rules": remaining}) == ALL_EFFECTS - {"group"}


def test_the_line_that_the_manual_and_the_error_give_opens_a_custom_id(effects, epdctl, desk):
    desk.plug(permitted=False, **CUSTOM)
    message = epdctl("-p", DKE, "-d", "usb:1234:abcd", "clear", env=desk.env(), code=3).stderr
    line, name = re.search(r"the line (.*) in /etc/udev/rules.d/(\S+\.rules)", message).groups()
    manual = (ROOT / "docs/wiring.md").read_text()
    assert line in manual and name in manual
    assert effects(**CUSTOM, rules={name: line + "\n"}) == ALL_EFFECTS
