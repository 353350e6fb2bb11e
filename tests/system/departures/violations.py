"""What the simulator objects to in proven drivers. Our own modes have none of these."""
BUSY, HIGH_VOLTAGE, WRONG_PICTURE = "sent while busy", "high voltage on", "wrong old image"


def violations(panels, mode, words, reason):
    return [(panels, mode, "violation", words, None, None, reason)]


def waveshare(models):
    return " ".join(f"waveshare-{model}" for model in models.split())


NO_WAIT_FOR_OFF = "the driver sends deep sleep without waiting for its power-off to end"
NO_WAIT_FOR_LOAD = "the driver sets the RAM counters before it waits for its activation"
NO_MONO_WAVEFORM = "the simulated three-ink glass stores no black and white waveform"
BOOSTER_LEFT_ON = "the driver's last activation leaves the booster on"

DEPARTURES = [
    *violations("gooddisplay-gdew0154z04", "full", BUSY, "an IL0376F is busy for good once its booster is off"),
    *violations(waveshare("13in3e 1in64g 2in36g 3in0g 4in01f 4in37g 7in3g 2in7b"), "full", BUSY, NO_WAIT_FOR_OFF),
    *violations("waveshare-2in7", "full gray4", BUSY, NO_WAIT_FOR_OFF),
    *violations(waveshare("2in13d 2in9d"), "full partial", BUSY, NO_WAIT_FOR_OFF),
    *violations("waveshare-10in2b", "full", BUSY, NO_WAIT_FOR_LOAD),
    *violations("waveshare-1in54-v2", "full partial", BUSY, NO_WAIT_FOR_LOAD),
    *violations("waveshare-acep565", "full", BUSY, "the driver starts a measurement with 40, where others send 41"),
    *violations("waveshare-2in9b-v4", "*", BUSY, "the driver polls with UltraChip's command 71"),
    *violations(waveshare("1in54 2in13-v1 2in9"), "*", BUSY, "the driver follows its activation with ff"),
    *violations("waveshare-4in2", "partial", BUSY, "the driver starts its refresh twice"),

    *violations("adafruit-2in13-mono-ssd1675 adafruit-*-ssd1680 adafruit-*-ssd1680-legacy *-gdey0266t90h", "full", HIGH_VOLTAGE,
                BOOSTER_LEFT_ON),
    *violations(waveshare("1in54 2in13-v1 2in9"), "*", HIGH_VOLTAGE, BOOSTER_LEFT_ON),
    *violations(waveshare("2in13-v2 2in9b-v4"), "partial", HIGH_VOLTAGE, BOOSTER_LEFT_ON),

    *violations(waveshare("2in13-v2 2in13d 2in9d 2in66 2in9b-v4 3in7 4in2 10in85 13in3b"), "partial",
                WRONG_PICTURE, "the old RAM does not hold the picture on the glass"),
    *violations("waveshare-10in85", "partial", "without a waveform", "the driver sends a plane as its panel setting"),
    *violations("waveshare-7in5b-v2", "partial", "without a waveform", NO_MONO_WAVEFORM),
    *violations("waveshare-7in5b-v2", "partial", "no refresh was seen", NO_MONO_WAVEFORM),
]
