"""pyftdi and libftdi, which were written against real chips, check our reading of MPSSE and USB.

Run as a program, this file is the pyftdi client: it shows the 4000-byte plane on its standard
input on a 122x250 SSD1680 panel.
"""
import os
import random
import subprocess
import sys
import time

import pytest
from PIL import Image

from standin import SSD1680_GLASS, StandIn

WIDTH, HEIGHT, ROW_BYTES = 122, 250, 16
DC, BUSY, RST = 1 << 4, 1 << 5, 1 << 6


class PyftdiPanel:
    """An SSD1680 driven as a careful pyftdi user would, with one SPI write for each block."""

    def __init__(self, url="ftdi://ftdi:232h/1", frequency=15e6):
        from pyftdi.spi import SpiController

        self.controller = SpiController(cs_count=1)
        self.controller.configure(url, direction=DC | RST, initial=RST)
        self.port = self.controller.get_port(cs=0, freq=frequency, mode=0)
        self.gpio = self.controller.get_gpio()
        self.gpio.set_direction(DC | BUSY | RST, DC | RST)

    def command(self, opcode, data=b""):
        self.gpio.write(RST)
        self.port.write([opcode])
        if data:
            self.gpio.write(RST | DC)
            self.port.write(data)

    def wait(self, seconds=10):
        deadline = time.monotonic() + seconds
        while self.gpio.read() & BUSY:
            if time.monotonic() > deadline:
                raise TimeoutError("BUSY stays high")
            time.sleep(0.001)

    def show(self, plane):
        for level, seconds in (RST, 0.01), (0, 0.002), (RST, 0.01):
            self.gpio.write(level)
            time.sleep(seconds)
        self.command(0x12)
        self.wait()
        for line in "01 f90000", "11 03", "44 000f", "45 0000f900", "3c 05", "21 0080", "18 80":
            opcode, *data = bytes.fromhex(line)
            self.command(opcode, bytes(data))
        for ram in 0x24, 0x26:
            self.command(0x4E, b"\0")
            self.command(0x4F, b"\0\0")
            self.command(ram, plane)
        self.command(0x22, b"\xf7")
        self.command(0x20)
        self.wait()
        self.command(0x10, b"\x01")

    def close(self):
        self.controller.close(freeze=True)


def run_python(desk, *args, plane=b"", **options):
    # Python's own allocations would fill a leak report.
    env = os.environ | desk.env(**options) | {"ASAN_OPTIONS": "detect_leaks=0"}
    return subprocess.run([sys.executable, *args], input=plane, env=env, capture_output=True,
                          timeout=60, check=False)


def show_with_pyftdi(desk, plane, **options):
    """Runs the client on the desk's only adapter, and returns the finished process."""
    return run_python(desk, __file__, plane=plane, **options)


def as_picture(plane):
    return Image.frombytes("1", (8 * ROW_BYTES, HEIGHT), plane).crop((0, 0, WIDTH, HEIGHT))


@pytest.fixture
def desk(tmp_path):
    return StandIn(tmp_path)


@pytest.mark.parametrize("options", [{}, {"short_reads": True}, {"virtual_time": False}], ids=str)
@pytest.mark.sweep(1)
def test_a_random_picture_reaches_the_glass(desk, options):
    adapter = desk.plug(glass=SSD1680_GLASS, faults="refresh-ms=200")
    plane = random.Random(1).randbytes(ROW_BYTES * HEIGHT)

    done = show_with_pyftdi(desk, plane, **options)

    assert done.returncode == 0, done.stderr
    with Image.open(adapter.glass_png) as glass:
        assert glass.convert("RGB").tobytes() == as_picture(plane).convert("RGB").tobytes()
    report = adapter.report()
    assert report["violations"] == []
    assert (report["refreshes"], report["asleep"], report["high_voltage_on"]) == (1, True, False)


def test_a_deadline_passes_in_virtual_time(desk):
    adapter = desk.plug(glass=SSD1680_GLASS, faults="busy-high")

    done = show_with_pyftdi(desk, bytes(ROW_BYTES * HEIGHT))

    assert b"BUSY stays high" in done.stderr
    assert 10e6 < adapter.report()["elapsed_us"] < 10.1e6


def test_unplugging_fails_the_transfer(desk):
    adapter = desk.plug(glass=SSD1680_GLASS, faults="unplug=2000")

    done = show_with_pyftdi(desk, bytes(ROW_BYTES * HEIGHT))

    assert b"No such device" in done.stderr
    assert adapter.report()["refreshes"] == 0


LIBFTDI_CLIENT = """
import ctypes, subprocess, sys
library = ctypes.CDLL("libftdi1.so.2")
library.ftdi_new.restype = ctypes.c_void_p
ftdi = ctypes.c_void_p(library.ftdi_new())
opened = library.ftdi_usb_open(ftdi, 0x0403, 0x6014)

def exchange(commands, size):
    library.ftdi_write_data(ftdi, commands, len(commands))
    reply = ctypes.create_string_buffer(size)
    count = library.ftdi_read_data(ftdi, reply, size)
    return reply.raw[:count]

def enter_mpsse():
    library.ftdi_set_bitmode(ftdi, 0, 2)

def close():
    library.ftdi_usb_close(ftdi)
    library.ftdi_free(ftdi)
"""


def libftdi_prints(desk, code):
    done = run_python(desk, "-c", LIBFTDI_CLIENT + code)
    assert done.returncode == 0, done.stderr
    return done.stdout.decode().strip()


def test_the_adapter_is_a_uart_until_told_otherwise_and_remembers_its_mode(desk):
    desk.plug()
    probe = r"print(exchange(b'\xaa\x87', 2).hex())"

    assert libftdi_prints(desk, probe) == ""
    assert libftdi_prints(desk, "enter_mpsse();" + probe) == "faaa"
    assert libftdi_prints(desk, probe) == "faaa"


def test_libftdi_strips_the_status_bytes_of_a_long_reply(desk):
    desk.plug()
    looped = r"""
data = bytes(range(250)) * 4
enter_mpsse()
print(exchange(b"\x84\x31\xe7\x03" + data + b"\x87", 1000) == data)
"""
    assert libftdi_prints(desk, looped) == "True"


def test_a_second_process_cannot_claim_the_adapter(desk):
    adapter = desk.plug()
    second = f"subprocess.run([sys.executable, '-c', {LIBFTDI_CLIENT + 'print(opened)'!r}])"

    assert adapter.has_kernel_driver()
    assert libftdi_prints(desk, second) == "-5"
    assert not adapter.has_kernel_driver()


def test_an_adapter_without_permission_cannot_be_opened(desk):
    desk.plug(permitted=False)
    assert libftdi_prints(desk, "print(opened)") == "-4"


def test_what_a_program_does_not_give_back_is_counted(desk):
    desk.plug()

    libftdi_prints(desk, "")
    assert desk.leaks() == {"contexts": 1, "handles": 1, "references": 1}
    libftdi_prints(desk, "close()")
    assert desk.leaks() == {}


if __name__ == "__main__":
    panel = PyftdiPanel()
    panel.show(sys.stdin.buffer.read())
    panel.close()
