"""Finding a panel by the words on its box."""
import pytest

from catalogue_table import PAGE, page_with


def found(epdctl, words):
    return {panel["name"]: panel for panel in epdctl.json("panels", *words.split())["panels"]}


@pytest.mark.parametrize("words, names", [
    ("GDEY042T81", "gooddisplay-gdey042t81"),
    ("gdey042t81-fl02", "gooddisplay-gdey042t81"),
    ("HINK-E0213A22", "gooddisplay-gdeh0213b72 gooddisplay-gdeh0213b73"),
    ("weact 2.9 red", "gooddisplay-gdem029c90"),
    ("WeAct 2in9", "dke-depg0290bs gooddisplay-gdem029c90"),
    ("adafruit 4197", "adafruit-2in13-mono-ssd1675 adafruit-2in13-mono-ssd1680"),
    ("seeed 7,5 inch", "gooddisplay-gdey075t7")])
def test_the_words_find_just_these(epdctl, words, names):
    assert set(found(epdctl, words)) == set(names.split())


def test_ignored_words_and_missing_products_are_told_in_text_and_json(epdctl):
    assert "Ignored: Jetson" in epdctl("panels", "watchy", "Jetson").stdout
    assert "Ignored: Jetson" in epdctl("panels", "-q", "watchy", "Jetson").stderr
    result = epdctl.json("panels", "magtag Jetson")
    assert result["ignored"] == ["Jetson"] and "IL0373" in result["notes"][0]
    assert "OTP" in epdctl("panels", "E2154KS0C1").stdout
    assert "OTP" in epdctl("-p", "E2154KS0C1", "-d", "sim", "clear", code=2).stderr


@pytest.mark.slow
def test_names_aliases_and_parts_find_their_panels(epdctl):
    for name, panel in list(found(epdctl, "").items())[::15]:
        assert next(iter(found(epdctl, name))) == name
        for number in panel["parts"][:1] + panel["aliases"][:1]:
            assert name in found(epdctl, number), number


def test_a_family_of_boards_is_found_whole(epdctl):
    assert set(found(epdctl, "inky what")) == {name for name in found(epdctl, "pimoroni") if "-what-" in name}
    assert {"dke-depg0213bn", "dke-depg0266bn"} < set(found(epdctl, "lilygo t5")) and len(found(epdctl, "lilygo t5")) < 10


def test_pixels_match_in_either_order_and_colour_means_a_third_ink(epdctl):
    everything = found(epdctl, "")
    small = {name for name, panel in everything.items() if (panel["width"], panel["height"]) == (128, 296)}
    assert set(found(epdctl, "296x128")) == set(found(epdctl, "128x296")) == small and "waveshare-2in9" in small
    assert set(found(epdctl, "color")) == {name for name, panel in everything.items() if len(panel["inks"]) > 2}


def test_a_part_number_names_its_panel_or_lists_those_that_it_fits(epdctl):
    assert epdctl.json("panels", "show", "-p", "GDEY042T81")["name"] == "gooddisplay-gdey042t81"
    assert epdctl.json("panels", "show", "CE2271CS091")["name"] == "pervasive-e2271cs094"
    message = epdctl.json("-p", "GDEW075Z08", "-d", "sim", "clear", code=2)["error"]["message"]
    for name in "gooddisplay-gdew075z08", "gooddisplay-gdew075z08-alt":
        assert f"{name} ({found(epdctl, name)[name]['tell'][:40]}" in message


def test_a_product_number_names_its_panel_or_lists_those_that_it_fits(epdctl):
    for number in "6373", "Adafruit 6373":
        assert epdctl.json("panels", "show", number)["name"] == "adafruit-2in13-quad-jd79661"
    message = epdctl.json("-p", "4197", "-d", "sim", "clear", code=2)["error"]["message"]
    for name, panel in found(epdctl, "adafruit 4197").items():
        assert f"{name} ({panel['tell']})" in message
    epdctl("panels", "show", "Waveshare 2.13 inch", code=2)


def test_drivers_for_one_glass_name_each_other(epdctl):
    panels = found(epdctl, "")
    pairs = {(name, other["name"]) for name, panel in panels.items() for other in panel["see_also"]}
    assert ("waveshare-2in9", "gooddisplay-gdeh029a1") in pairs
    assert pairs == {(other, name) for name, other in pairs}


@pytest.mark.parametrize("words", ["", "adafruit 2.13 red", "GDEW075Z08"])
def test_the_listing_fits_100_columns(epdctl, words):
    assert max(map(len, epdctl("panels", *words.split()).stdout.splitlines())) <= 100


def test_a_controller_can_be_shown(epdctl):
    assert "vcom-program" in epdctl.json("panels", "show", "ssd1680")["can"]
    assert epdctl.json("panels", "show", "IL0373")["name"] == "uc8151"


def test_the_table_in_the_docs_is_current(epdctl):
    assert PAGE.read_text() == page_with(found(epdctl, "").values()), "run tests/system/catalogue_table.py"
