"""Waveshare's captures of one full refresh, whose registers are held with every value that they
take, from the reset to the sleep. docs/evidence.md has the evidence."""
from . import wrong_pictures
from .solomon import ONE_BYTE_Y, ONE_COLUMN

DATASHEET = "the panel's datasheet and GxEPD2 override the capture"
LEFT_ON = "the driver leaves the booster on"


def rows(models, part, key, driver, ours, reason):
    return [(f"waveshare-{model}", "full", part, key, driver, ours, reason) for model in models.split()]


def y_counter(model, driver, ours, reason):
    return rows(model, "register", "4f", driver, ours, reason) + \
        rows(model, "replay", None, f"cmd 4f {driver}", f"cmd 4f {ours}", reason)


DEPARTURES = [
    *rows("2in13-v2", "plane", "24", "4000 bytes mirrored and shifted: black=0 white=1 pad=1",
          "4000 bytes mirrored: black=0 white=1 pad=1", ONE_COLUMN),
    *rows("2in13-v2", "glass", None, wrong_pictures.shifted_left, None, ONE_COLUMN),
    *rows("4in2", "plane", "10", "20000 bytes of ff", "15000 bytes of ff", "the RAM has 15000 bytes"),
    *y_counter("2in66", "27 01", "00 00", "Y rises from the window's start"),
    *rows("4in26", "register", "4f", "00 00", "df 01", "Y falls from the window's start"),
    *y_counter("7in5-hd", "00 00", "af 02", "Y falls from the window's start"),
    *rows("2in7b", "register", "11", "", None, "it starts the refresh, so 12 comes while busy"),

    *rows("1in54 2in9 2in13-v1", "power down", "ff", "", None, "it comes while busy"),
    *rows("1in54 2in9", "power down", "22", None, "c3", LEFT_ON),
    *rows("1in54 2in9", "power down", "20", None, "", LEFT_ON),
    *rows("2in13g", "power down", "02", "", "00", "other drivers of this chip send the byte"),
    *rows("4in26 7in5-hd 7in5b-hd", "power down", "10", "01", "03", "the SSD1677 lists only 03"),

    *rows("2in13-v1", "register", "01", "f9 00 00", "f9 00", ONE_BYTE_Y),
    *rows("2in13-v1", "register", "45", "00 00 fa 00", "00 f9", ONE_BYTE_Y),
    *rows("2in13-v1", "register", "4f", "f9 00", "f9", ONE_BYTE_Y),
    *rows("2in13-v1", "register", "32", "30 bytes, crc 7c3d0530", "29 bytes, crc ee80f7e8", "the table has 29 bytes"),
    *rows("2in13-v1", "register", "3c", "03", "63", "the border of the vendor's C driver"),
    *rows("2in13-v1", "register", "22", "c4", "c7", LEFT_ON),
    *rows("2in13d", "plane", "10", "2756 bytes of 00", "2756 bytes of ff", DATASHEET),
    *rows("2in13d", "register", "04", "after 01 06", "after 00 01 06 20 21 22 23 24 30 50 61 82", DATASHEET),
    *rows("2in13d", "register", "22", "42 bytes, crc b4536c0b", "42 bytes, crc 55aaf9c2", DATASHEET),
    *rows("2in13d", "register", "82", "28; 00", "08", DATASHEET),
    *rows("1in54b-v1", "register", "50", "17", "37", "the chip's datasheet floats the border on 37"),
]
