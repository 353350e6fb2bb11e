"""Where descriptors depart from their vendor's driver. docs/panels.md has the evidence."""
import copy
import json
from pathlib import Path
from typing import NamedTuple, Optional

VENDOR_FACTS = Path(__file__).with_name("vendor_facts.json")


class Deviation(NamedTuple):
    panels: str  # without "waveshare-"
    part: str
    opcode: str
    vendor: Optional[str]  # None: not sent
    ours: Optional[str]
    reason: str


DATASHEET = "the panel's datasheet and GxEPD2 override the capture"
DEVIATIONS = [Deviation(*row) for row in (
    ("2in13-v2", "planes", "24", "4000 bytes mirrored and shifted: black=0 white=1 pad=1",
     "4000 bytes mirrored: black=0 white=1 pad=1", "the vendor loses a column"),
    ("4in2", "planes", "10", "20000 bytes of ff", "15000 bytes of ff", "the RAM has 15000 bytes"),
    ("2in66", "registers", "4f", "27 01", "00 00", "Y rises from the window's start"),
    ("4in26", "registers", "4f", "00 00", "df 01", "Y falls from the window's start"),
    ("7in5-hd", "registers", "4f", "00 00", "af 02", "Y falls from the window's start"),
    ("2in7b", "registers", "11", "", None, "it starts the refresh, so 12 comes while busy"),

    ("1in54 2in9 2in13-v1", "power down", "ff", "", None, "it comes while busy"),
    ("1in54 2in9", "power down", "22", None, "c3", "the vendor leaves the booster on"),
    ("1in54 2in9", "power down", "20", None, "", "the vendor leaves the booster on"),
    ("2in13g", "power down", "02", "", "00", "other drivers of this chip send the byte"),
    ("4in26 7in5-hd 7in5b-hd", "power down", "10", "01", "03", "the SSD1677 lists only 03"),

    ("2in13-v1", "registers", "01", "f9 00 00", "f9 00", "Y takes one byte"),
    ("2in13-v1", "registers", "45", "00 00 fa 00", "00 f9", "Y takes one byte"),
    ("2in13-v1", "registers", "4f", "f9 00", "f9", "Y takes one byte"),
    ("2in13-v1", "registers", "32", "30 bytes, crc 7c3d0530", "29 bytes, crc ee80f7e8",
     "the table has 29 bytes"),
    ("2in13-v1", "registers", "3c", "03", "63", "the border of the vendor's C driver"),
    ("2in13-v1", "registers", "22", "c4", "c7", "the vendor leaves the booster on"),
    ("2in13d", "planes", "10", "2756 bytes of 00", "2756 bytes of ff", DATASHEET),
    ("2in13d", "registers", "04", "after 01 06", "after 00 01 06 20 21 22 23 24 30 50 61 82",
     DATASHEET),
    ("2in13d", "registers", "22", "42 bytes, crc b4536c0b", "42 bytes, crc 55aaf9c2", DATASHEET),
    ("2in13d", "registers", "82", "28; 00", "08", DATASHEET),
    ("1in54b-v1", "registers", "50", "17", "37", "the chip's datasheet floats the border on 37"),
)]


def read_vendor_facts():
    return json.loads(VENDOR_FACTS.read_text())


def deviations_of(panel):
    return [each for each in DEVIATIONS if panel.removeprefix("waveshare-") in each.panels.split()]


def expected_facts(panel, vendor_facts):
    """A deviation must quote the vendor correctly, so none outlives its cause."""
    facts = copy.deepcopy(vendor_facts)
    for deviation in deviations_of(panel):
        values = facts[deviation.part]
        assert values.pop(deviation.opcode, None) == deviation.vendor, deviation
        if deviation.ours is not None:
            values[deviation.opcode] = deviation.ours
    return facts
