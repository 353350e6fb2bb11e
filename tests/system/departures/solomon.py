"""Panels on one Solomon-style controller."""
from . import wrong_pictures

BEFORE_RESET = "the driver counts on its full refresh having set this; every run of ours starts anew"
PING_PONG = "ping-pong keeps the old picture in the chip; we send it"
BOOSTER_APART = "the driver starts the booster with an activation of its own"
ONE_TOO_MANY = "the driver counts one row more than the glass has"
ONE_BYTE_Y = "Y takes one byte on the IL3895"
LONG_TABLE = "the table has 153 bytes; the driver's last six belong to other commands"
CUT_WINDOW = "the driver keeps one bit of each high byte"
FROM_FULL_INIT = "the driver's full refresh sets it, and its fast one forgets to"
FALLING_Y = "the driver starts a falling Y at the window's end, which rolls the picture by a row"
ONE_COLUMN = "the driver loses a column"


def registers(panels, modes, reason, changes):
    """`changes` has (the driver's value, ours) for each opcode."""
    return [(panels, modes, "register", key, driver, ours, reason) for key, (driver, ours) in changes.items()]


def set_again(panel, values):
    return registers(panel, "partial", BEFORE_RESET, {key: (None, ours) for key, ours in values.items()})


def forget_heat(panels, claimed):
    return registers(panels, "partial", "left over from the fast refresh; this one measures the temperature",
                     {"1a": (claimed, None)})


def count_rows(panels, driver, ours):
    return registers(panels, "full", ONE_TOO_MANY,
                     {"01": (f"{driver} 00", f"{ours} 00"), "45": (f"00 00 {driver}", f"00 00 {ours}")})


GXEPD2 = [
    *forget_heat("generic-gye042a87 gooddisplay-gdey0154d67 gooddisplay-gdey0213b74 gooddisplay-gdey0266t90 "
                 "gooddisplay-gdey027t91 gooddisplay-gdey029t94", "64"),
    *forget_heat("gooddisplay-gdeq0426t82", "5a"),
    *forget_heat("gooddisplay-gdem0397t81", "6a"),
    *forget_heat("gooddisplay-gdey042t81", "6e"),
    *registers("gooddisplay-gde0213b1", "*", ONE_BYTE_Y, {"01": ("f9 00 00", "f9 00"), "45": ("f9 00 00 00", "f9 00")}),
    *registers("gooddisplay-gde0213b1 gooddisplay-gdeh029a1 gooddisplay-gdep015oc1 gooddisplay-gdeh0213b72", "partial",
               BOOSTER_APART, {"22": ("04", "c4")}),
    *registers("gooddisplay-gde0213b1 gooddisplay-gdeh029a1 gooddisplay-gdep015oc1", "partial",
               "it does nothing, and comes while the chip is busy", {"ff": ("", None)}),
]

ADAFRUIT = [
    *registers("adafruit-2in13-mono-ssd1675", "full", "the driver scans 507 gates", {"01": ("fa 01 00", "f9 00 00")}),
    *registers("adafruit-2in13-mono-ssd1675", "full", "f4 loads from OTP over the table that the driver has just sent",
               {"22": ("f4", "c7"), "32": (None, "70 bytes, crc 63fe2697")}),
    *count_rows("adafruit-2in13-*-ssd1680b", "fa 00", "f9 00"),
    ("adafruit-2in13-tri-ssd1680b", "full", "replay", None, "cmd 45 00 00 fa 00", "cmd 45 00 00 f9 00",
     ONE_TOO_MANY + ", so its red plane begins in that row"),
]

GOOD_DISPLAY = [
    ("gooddisplay-gdem0097z61 gooddisplay-gdem027z71", "full", "replay", None, "cmd 26", "cmd 4f 27 01\ncmd 26",
     "the window is taller than the picture, and the example does not set Y again for its red plane"),
]

PIMORONI = [
    *count_rows("pimoroni-phat-black pimoroni-phat-red pimoroni-phat-red-ht pimoroni-phat-yellow", "d4 00", "d3 00"),
    *count_rows("pimoroni-what-black pimoroni-what-red pimoroni-what-red-ht pimoroni-what-yellow", "2c 01", "2b 01"),
]

WAVESHARE = [
    *set_again("waveshare-13in3k", {"01": "a7 02 00", "0c": "ae c7 c3 c0 80", "11": "03", "18": "80"}),
    *set_again("waveshare-1in54-v2", {"01": "c7 00 01", "11": "01", "18": "80", "44": "00 18", "45": "c7 00 00 00"}),
    *set_again("waveshare-2in13-v2", {"01": "f9 00 00", "03": "15", "04": "41 a8 32", "11": "01", "3a": "30", "3b": "0a",
                                      "44": "00 0f", "45": "f9 00 00 00", "74": "54", "7e": "3b"}),
    *set_again("waveshare-2in13-v3", {"01": "f9 00 00", "11": "03", "18": "80", "21": "00 80"}),
    *set_again("waveshare-2in13-v4", {"18": "80", "21": "00 80"}),
    *set_again("waveshare-2in7-v2", {"11": "03"}),
    *set_again("waveshare-2in9-v2", {"01": "27 01 00", "11": "03", "21": "00 80"}),
    *set_again("waveshare-3in97", {"01": "df 01 02", "0c": "ae c7 c3 c0 80", "11": "01"}),
    *set_again("waveshare-4in26", {"0c": "ae c7 c3 c0 80"}),
    *set_again("waveshare-5in0", {"01": "27 02 02", "0c": "ae c7 c3 c0 80", "11": "01"}),
    *registers("waveshare-13in3k waveshare-1in54-v2 waveshare-2in13-v3 waveshare-2in66 waveshare-2in9-v2", "partial",
               PING_PONG, {"37": ("00 00 00 00 00 40 00 00 00 00", None)}),
    *registers("waveshare-2in13-v3 waveshare-2in9-v2", "partial", BOOSTER_APART, {"22": ("0f", "cf")}),

    *registers("waveshare-13in3k", "partial", CUT_WINDOW,
               {"44": ("00 00 b8 01", "00 00 bf 03"), "45": ("00 00 a7 00", "00 00 a7 02")}),
    ("waveshare-13in3[bk]", "partial", "replay", None, "cmd 44 00 00 b8 01", "cmd 44 00 00 bf 03", CUT_WINDOW),
    ("waveshare-13in3[bk]", "partial", "replay", None, "cmd 45 00 00 a7 00", "cmd 45 00 00 a7 02", CUT_WINDOW),
    ("waveshare-13in3b waveshare-2in9b-v4", "partial", "no mode", None, None, None,
     "it is black and white only, and cannot take red away"),
    ("waveshare-13in3b", "partial", "glass", None, wrong_pictures.over_red_as_white, None,
     "red counts as white, so it stays where the second picture is white"),
    ("waveshare-2in9b-v4", "partial", "glass", None, wrong_pictures.over_the_red_plane, None,
     "the driver gives the red plane as the old picture"),

    *registers("waveshare-1in54", "partial", "the driver's window is one too long each way",
               {"44": ("00 19", "00 18"), "45": ("00 00 c8 00", "00 00 c7 00")}),
    *registers("waveshare-1in54-v2", "partial", LONG_TABLE, {"32": ("159 bytes, crc 94c0e380", "153 bytes, crc 1ebb3bf4")}),

    *registers("waveshare-2in13-v1", "partial", ONE_BYTE_Y, {"01": ("f9 00 00", "f9 00"), "45": ("00 00 fa 00", "00 f9")}),
    *registers("waveshare-2in13-v1", "partial", "the driver leaves the booster on", {"22": ("c4", "c7")}),
    *registers("waveshare-2in13-v1", "partial", "the table has 29 bytes",
               {"32": ("30 bytes, crc c39c71c5", "29 bytes, crc 9f9514db")}),
    *registers("waveshare-2in13-v1", "partial", "the border of the vendor's C driver", {"3c": ("03", "63")}),

    *registers("waveshare-2in13-v2", "partial", BOOSTER_APART + ", and leaves it on", {"22": ("0c", "cf")}),
    *registers("waveshare-2in13-v2", "partial", PING_PONG, {"37": ("00 00 00 00 40 00 00", None)}),
    ("waveshare-2in13-v2", "partial", "plane", "24", "shifted by a column", "in place", ONE_COLUMN),
    ("waveshare-2in13-v2", "partial", "plane", "26", "the new picture inverted", "the old picture",
     "the driver drives every pixel again, changed or not"),
    ("waveshare-2in13-v2", "partial", "glass", None, wrong_pictures.shifted_left, None, ONE_COLUMN),

    ("waveshare-2in13-v3 waveshare-2in13-v4", "partial", "replay", None, "rst high\ncmd", "rst high\ndelay 1ms\ncmd",
     "the driver does not wait after its reset, and counts on a slow host"),
    *registers("waveshare-2in13-v4", "fast", "the driver sends 80 as a command, not as the data of 18",
               {"18": ("", "80"), "80": ("", None)}),
    *registers("waveshare-2in13-v4", "fast", FROM_FULL_INIT, {"01": (None, "f9 00 00")}),
    *registers("waveshare-2in13-v4 waveshare-2in9b-v4", "fast", FROM_FULL_INIT, {"21": (None, "00 80"), "3c": (None, "05")}),

    *registers("waveshare-2in66", "partial", LONG_TABLE, {"32": ("159 bytes, crc 973452b4", "153 bytes, crc 13cf9ab1")}),
    ("waveshare-2in66", "partial", "replay", None, "cmd 4f 27 01", "cmd 4f 00 00",
     "the driver starts a rising Y at 295, which rolls the picture by two rows"),

    *registers("waveshare-2in7-v2", "gray4", LONG_TABLE, {"32": ("159 bytes, crc dc795c04", "153 bytes, crc 629a5ee9")}),
    *registers("waveshare-2in7-v2", "gray4", "the SSD1680 has no such command", {"74": ("54", None), "7e": ("3b", None)}),
    *registers("waveshare-2in7-v2", "partial", "it is the reset value", {"44": ("00 15", None)}),

    *registers("waveshare-3in7", "*", "it fills a RAM that the picture then overwrites", {"46": ("f7", None), "47": ("f7", None)}),
    ("waveshare-3in7", "partial", "glass", None, wrong_pictures.over_white, None,
     "the driver takes the glass for white, so its clearing refresh drives nothing and the first picture stays"),

    ("waveshare-3in97", "full fast", "plane", "26", "nothing", "the picture",
     "the driver's demo has cleared this RAM before, and ESPHome's driver fills it"),
    ("waveshare-3in97 waveshare-4in26", "*", "replay", None, "cmd 4f 00 00", "cmd 4f df 01", FALLING_Y),
    ("waveshare-5in0", "*", "replay", None, "cmd 4f 00 00", "cmd 4f 27 02", FALLING_Y),
    ("waveshare-5in0", "partial", "replay", None, "cmd 22 f7", 'cmd 26 @"{folder}/19-24.bin"\ncmd 22 f7',
     "the driver never writes the old picture"),
    *registers("waveshare-3in97", "partial", "Y still falls, but the driver's window rises",
               {"45": ("00 00 df 01", "df 01 00 00")}),
    ("waveshare-3in97", "partial", "replay", None, "cmd 45 00 00 df 01", "cmd 45 df 01 00 00",
     "Y still falls, but the driver's window rises"),
    *registers("waveshare-4in26", "partial", "the driver sends two of the three bytes", {"01": ("df 01", "df 01 02")}),
]

DEPARTURES = GXEPD2 + ADAFRUIT + GOOD_DISPLAY + PIMORONI + WAVESHARE
