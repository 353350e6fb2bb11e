"""Panels with two controllers."""
from . import wrong_pictures

DEPARTURES = [
    *(("gooddisplay-gdem1085t51", "full", "plane", f"{chip}:10", "nothing", "white",
       "The driver's old plane is still white from its clearing refresh, which we do not make.")
      for chip in "01"),
    *(("gooddisplay-gdem1085t51", "partial", "register", f"{chip}:e8", "01", None,
       "It is left from the full refresh, and the driver's soft reset, 00 9e, has cleared it.")
      for chip in "01"),
    *(("gooddisplay-gdey0579f51", "full", "plane", f"{chip}:10", "544 rows", "the first 272 of them",
       "The chip has 272 rows; the driver sends each of them twice.")
      for chip in "01"),
    *(("gooddisplay-gdey0579f52", "full", "register", f"{chip}:40", None, "",
       "Both start a measurement. The driver also reads it, and a picture of ours never depends on a read.")
      for chip in "01"),
    *(("gooddisplay-gdey0579z93", "full", "register", window, "88 00 0f 01", "00 00 0f 01",
       "The driver fills each RAM in two halves, and we in one piece.")
      for window in ("45", "c5")),
    ("waveshare-10in85", "partial", "register", "1:00", "40800 bytes, crc 9c7da0b3", "9f 0d",
     "The driver sends the second chip's old plane as its panel setting."),
    ("waveshare-10in85", "partial", "register", "1:61", "02 a0 01 e0", "02 a8 01 e0",
     "The driver makes the second chip 8 pixels too narrow for the rows that it sends."),
    ("waveshare-10in85", "partial", "glass", None, wrong_pictures.left_half_over_white, None,
     "The driver sends a white old plane as the second chip's panel setting, and neither chip the old picture."),
]
