"""Builds the environment in which a program finds simulated adapters instead of USB.

    desk = StandIn(tmp_path)
    adapter = desk.plug(glass=SSD1680_GLASS, serial="A1")
    subprocess.run(command, env=os.environ | desk.env())
    adapter.report()["violations"], adapter.glass_png, desk.leaks()

tests/standin/config.c describes the settings.
"""
import functools
import json
import os
import re
import struct
import subprocess
from pathlib import Path

BUILD = Path(os.environ.get("EPDCTL_BUILD", Path(__file__).resolve().parents[2] / "build"))
LIBRARY = BUILD.resolve() / "tests/standin/libusb-1.0.so.0"

SSD1680_GLASS = {"chip": "ssd1680", "width": 122, "height": 250, "first_source": 8}


@functools.cache
def sanitizer_runtime():
    """AddressSanitizer's runtime, if the stand-in was built with it. It must be preloaded first."""
    if not LIBRARY.exists():
        raise FileNotFoundError(f"{LIBRARY} is missing; run make {LIBRARY}")
    needed = subprocess.run(["ldd", LIBRARY], capture_output=True, text=True, check=True).stdout
    return re.findall(r"libasan\S* => (\S+)", needed)


class Adapter:
    """`settings` may be changed between runs, for instance its "faults"."""

    def __init__(self, folder, settings):
        self.folder = folder
        self.glass_png = folder / "glass.png"
        self.settings = settings

    def report(self):
        """The simulator's account of the last run."""
        return json.loads((self.folder / "report.json").read_text())

    def state(self):
        """The FT232H's mode and pins as the last run left them."""
        return json.loads((self.folder / "bench.state").read_text())

    def has_kernel_driver(self):
        return not (self.folder / "driver-detached").exists()


class StandIn:
    def __init__(self, folder):
        self.folder = Path(folder).resolve()
        self.folder.mkdir(parents=True, exist_ok=True)
        self.adapters = []

    def plug(self, **settings):
        """Takes an adapter's settings, all but "folder"; None is the default."""
        adapter = Adapter(self.folder / f"adapter-{len(self.adapters) + 1}", settings)
        self.adapters.append(adapter)
        return adapter

    def env(self, virtual_time=True, short_reads=False):
        """The variables to add to a program's environment."""
        adapters = [{"folder": str(adapter.folder)}
                    | {name: value for name, value in adapter.settings.items() if value is not None}
                    for adapter in self.adapters]
        settings = {"adapters": adapters, "short_reads": short_reads,
                    "report": str(self.folder / "leaks.json")}
        env = {"LD_PRELOAD": " ".join([*sanitizer_runtime(), str(LIBRARY)]),
               "EPD_STANDIN": json.dumps(settings)}
        return env | ({"EPD_STANDIN_VIRTUAL_TIME": "1"} if virtual_time else {})

    def leaks(self):
        """What the last program to exit never gave back to libusb, by kind; empty if nothing."""
        counts = json.loads((self.folder / "leaks.json").read_text())
        return {kind: count for kind, count in counts.items() if count}


# Of the boards' own drivers: Waveshare's epdconfig.py, Pimoroni's inky and Adafruit's epd_bonnet.py.
HATS = {"waveshare": {"cs": 8, "cs2": 7, "dc": 25, "rst": 17, "busy": 24, "pwr": 18},
        "pimoroni": {"cs": 8, "dc": 22, "rst": 27, "busy": 17},
        "pimoroni-13in3": {"cs": 26, "cs2": 16, "dc": 22, "rst": 27, "busy": 17},
        "adafruit": {"cs": 8, "dc": 22, "rst": 27, "busy": 17}}
CHIPS = {3: ["pinctrl-bcm2835"], 4: ["pinctrl-bcm2711", "raspberrypi-exp-gpio"],
         5: [*(f"gpio-brcmstb@107d5{n}" for n in range(4)), "pinctrl-rp1"]}


class Pi(StandIn):
    """A Raspberry Pi with SPI on. The HAT carries the glass that `-d sim:` last used in `hat.folder`.

    `board` holds the settings of tests/standin/pi.h.
    """

    def __init__(self, folder, model=4, hat="waveshare", kernel_cs=True, bufsiz=4096, three_wire=False, **board):
        super().__init__(folder)
        self.dev = self.folder / "dev"
        self.dev.mkdir()
        for name in ["spidev0.0", "spidev0.1"][:1 + kernel_cs]:
            (self.dev / name).touch()
        for number, label in enumerate(CHIPS[model]):
            (self.dev / f"gpiochip{number}").write_text(label)
        parameters = self.folder / "sys/module/spidev/parameters"
        parameters.mkdir(parents=True)
        (parameters / "bufsiz").write_text(f"{bufsiz}\n")
        self.board = {"root": str(self.folder), "lines": HATS[hat], "is_pi5": model == 5,
                      "held": {"8": "spi0 CS0", "7": "spi0 CS1"} if kernel_cs else {}} | board
        self.hat = self.plug(pi=self.board, wiring={"three_wire": three_wire})

    def kernel(self):
        """The first members of struct pi_state."""
        values = struct.unpack_from("4I", (self.folder / "kernel.state").read_bytes())
        return dict(zip(["messages", "calls", "fastest_hz", "mode"], values))
