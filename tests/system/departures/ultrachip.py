"""Panels of two or three inks on one UltraChip-style controller."""
import json

from recordings import KEPT_REGISTERS

from . import wrong_pictures
from .violations import NO_MONO_WAVEFORM

RECORDED = json.loads(KEPT_REGISTERS.read_text())


def leftovers(panels, modes, keys, reason):
    """Rows for registers that the driver set for something else, and that we leave alone."""
    return [(panel, mode, "register", key, RECORDED[panel][mode][key], None, reason)
            for panel in panels.split() for mode in modes.split() for key in keys.split()]


def good_display(parts):
    return " ".join(f"gooddisplay-{part}" for part in parts.split())


UNUSED_TABLES = "the driver loads its partial tables to write the RAM; this refresh takes its waveform from OTP"
AS_GXEPD2 = "the descriptor has GxEPD2's partial refresh, which sends the old picture"
NOT_THE_OLD_PICTURE = "the driver never sends the old picture"
WRONG_WAVEFORM = "the driver leaves the partial waveform selected for its slow refresh"
TRADED = "the driver swaps these tables at each refresh; after a reset, the first order holds"
SHORT_WINDOW = "the driver cuts the window to 256 of 264 rows, for a fault of the chip in taller ones"

DEPARTURES = [
    *leftovers(good_display("gdew0154m10 gdew0213m21 gdew0213t5d gdew026m01 gdew029i6fd gdew029m06 gdew029t5d gdew042m01"),
               "full", "20 21 22 23 24", UNUSED_TABLES),
    *leftovers(good_display("gdew0371w7 gdew0583t8 gdew075t7"), "full", "20 21 22 23 24 25", UNUSED_TABLES),
    *leftovers("gooddisplay-gdew0102t4", "full", "23 24", UNUSED_TABLES),
    *leftovers("gooddisplay-gdey075t7", "full", "e5", "the partial mode's temperature, which e0 00 switches off"),
    *leftovers("gooddisplay-gdew0154m09", "full partial", "26", "the driver blanks 26, which is no RAM, in place of 10"),
    ("gooddisplay-gdew0154m09", "full", "plane", "10", "nothing", "white", "the driver blanks 26 in its place"),

    *leftovers("gooddisplay-gdeq0583t31", "full", "e0 e5", WRONG_WAVEFORM),
    ("gooddisplay-gdeq0583t31", "full", "replay", None, "cmd e0 02", "cmd e0 00", WRONG_WAVEFORM),
    *leftovers("gooddisplay-gdew0371w7", "partial", "03", "left from the power-off before; it acts only at the next"),
    ("gooddisplay-gdeh0576t81", "full partial", "replay", None, "read 40 1", "cmd 40\ndelay 5ms\nfetch 1",
     "the recording gives the driver's pause before the read only as a comment"),
    ("gooddisplay-gdew027w3", "full", "plane", "13", "white", "nothing", "15 writes the picture over it"),
    ("gooddisplay-gdew027w3", "partial", "register", "refresh", "16 00 00 00 00 00 b0 01 00", "12", SHORT_WINDOW),
    ("gooddisplay-gdew027w3", "partial", "replay", None, "cmd 16 00 00 00 00 00 b0 01 00",
     "cmd 16 00 00 00 00 00 b0 01 08", SHORT_WINDOW),

    ("waveshare-1in02", "partial", "register", "61", None, "50 80", "the size that the panel setting gives too"),
    *[("waveshare-2in13d", "partial", "register", key, RECORDED["waveshare-2in13d"]["partial"][key],
       RECORDED["gooddisplay-gdew0213i5f"]["partial"][key], AS_GXEPD2) for key in "20 21 22 23 24 50 82 90".split()],
    ("waveshare-3in52", "partial", "register", "22", "56 bytes, crc 49409bb6", "56 bytes, crc a443a620", TRADED),
    ("waveshare-3in52", "partial", "register", "23", "42 bytes, crc 9d055273", "42 bytes, crc 97aa7e51", TRADED),
    ("waveshare-4in2b-v2-uc waveshare-4in2b-v2-old", "full", "replay", None, "read 2f 1", "",
     "the driver asks whether this is a Solomon chip, and takes silence for no"),
    ("waveshare-2in13d waveshare-2in9d", "partial", "plane", "10", "the new picture", "the old one", NOT_THE_OLD_PICTURE),
    ("waveshare-2in13d waveshare-2in9d", "partial", "plane", "13", "its inverse", "the new picture", NOT_THE_OLD_PICTURE),
    ("waveshare-4in2", "partial", "plane", "10", "white", "the old picture", NOT_THE_OLD_PICTURE),
    ("waveshare-2in9d", "partial", "glass", None, wrong_pictures.inverted, None,
     "the driver sends the picture as the old one, and its inverse as the new"),
    ("waveshare-4in2", "partial", "glass", None, wrong_pictures.over_white, None, NOT_THE_OLD_PICTURE),
    ("waveshare-7in5b-v2", "partial", "glass", None, wrong_pictures.unchanged, None, NO_MONO_WAVEFORM),
    ("waveshare-7in5b-v2", "partial", "no mode", None, None, None, "it is black and white only, on glass with red"),
]
