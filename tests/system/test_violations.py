"""The mistakes that decode and diff name, and the oddities of real recordings."""
from pathlib import Path

import numpy as np
import pytest
from analyser import WIRES, Board, Recording
from sim import IL0376F, RED, UC8151, WINSTAR, Sim, load
from test_decode import HEX, PICTURE, PLANE, SOLOMON, ULTRACHIP, steps_in

FAMILIES = pytest.mark.parametrize("steps", [SOLOMON, ULTRACHIP], ids=["solomon", "ultrachip"])


def board_for(steps, **options):
    return Board(busy_high=steps[1] == SOLOMON[1], **options)


def violations(epdctl, recording, *options):
    return epdctl.json("decode", recording.sr(), *options)["violations"]


def rules(epdctl, recording, *options):
    return [found["rule"] for found in violations(epdctl, recording, *options)]


def now(board):
    return sum(board.lengths) / board.rate


def up_to_the_refresh(steps):
    """The board, with BUSY just turned active."""
    board = board_for(steps).play(steps[:steps.index(25)])
    board.hold(1, busy=not board.level["busy"])
    return board


@pytest.mark.sweep(2)
@FAMILIES
@pytest.mark.parametrize("names", [WIRES, WIRES[:5], WIRES[:4]], ids=["all", "no rst", "no busy"])
def test_a_sound_board_breaks_no_rule_wherever_the_recording_is_cut(epdctl, steps, names):
    recording = board_for(steps).play(steps * 2).recording(names)
    assert rules(epdctl, recording) == []
    length = len(recording.channels["sck"])
    for start, end in (length // 4, None), (0, length * 7 // 8):
        assert rules(epdctl, recording.cut(start, end)) == []


@FAMILIES
def test_commands_while_busy_are_one_finding_with_the_first_ones_time(epdctl, steps):
    wait = next(index for index, step in enumerate(steps) if isinstance(step, int))
    board = board_for(steps).play(steps[:wait])
    board.pause(1, busy=not board.level["busy"])
    start = now(board)
    board.play(steps[wait + 1:wait + 4]).hold(100, busy=not board.level["busy"])
    [found] = violations(epdctl, board.play(steps[wait + 4:]).recording())
    assert (found["rule"], found["count"], found["opcode"]) == ("command-while-busy", 3, steps[wait + 1][:1].hex())
    assert found["seconds"] == pytest.approx(start, abs=1e-5) and "BUSY" in found["remedy"]


@pytest.mark.parametrize("steps, allowed", [(SOLOMON, ["ff", "2f 05"]), (ULTRACHIP, ["71", "71 02"])])
def test_a_busy_chip_may_be_asked_for_its_status(epdctl, steps, allowed):
    board = up_to_the_refresh(steps).play(map(HEX, allowed))
    board.pause(20)
    board.hold(100, busy=not board.level["busy"])
    assert rules(epdctl, board.play(steps[steps.index(25) + 1:]).recording()) == []


def test_busy_after_a_reset_counts_only_if_it_ends_by_itself(epdctl):
    for release, expected in (2, ["command-while-busy"]), (3, []):
        board = Board(busy_high=False)
        board.hold(10, busy=0)
        board.play(ULTRACHIP[:release]).hold(2000)
        board.hold(100, busy=1)
        rest = ULTRACHIP[release:] if release == 2 else ULTRACHIP[4:]
        assert rules(epdctl, board.play(rest).recording()) == expected


@pytest.mark.parametrize("names", [WIRES, WIRES[:4]], ids=["busy", "no busy"])
def test_sleep_during_the_refresh(epdctl, names):
    board = up_to_the_refresh(SOLOMON).play(SOLOMON[-1:])
    assert rules(epdctl, board.recording(names)) == ["sleep-during-refresh"]


@FAMILIES
def test_a_reset_during_the_refresh_needs_no_command_after_it(epdctl, steps):
    board = up_to_the_refresh(steps)
    board.pause(30)
    start = now(board)
    [found] = violations(epdctl, board.play(["reset"]).recording())
    assert (found["rule"], found["seconds"]) == ("reset-during-refresh", pytest.approx(start, abs=1e-5))


@pytest.mark.sweep(3)
@pytest.mark.parametrize("steps, mhz, options, is_too_fast", [
    (SOLOMON, 20, (), False), (SOLOMON, 25, (), True), (ULTRACHIP, 10, (), False), (ULTRACHIP, 12.5, (), True),
    (SOLOMON, 5, (), False), (SOLOMON, 5, ("-p", "waveshare-2in9"), True)])
def test_the_clock_is_held_to_the_chips_limit(epdctl, steps, mhz, options, is_too_fast):
    board = board_for(steps, rate=round(mhz * 4e6), half=2).play(steps[1:])
    assert rules(epdctl, board.recording(), *options) == ["clock-too-fast"] * is_too_fast


def test_a_legal_clock_that_coarse_samples_make_look_fast_is_not_blamed(epdctl):
    exact = Board(rate=160_000_000).play([step for step in SOLOMON[3:-2] if isinstance(step, bytes)]).recording()
    picks = np.arange(0, len(exact.channels["SCLK"]), 160 / 48).astype(int)
    result = epdctl.json("decode", Recording({name: wire[picks] for name, wire in exact.channels.items()}, 48_000_000).sr())
    assert result["clock_hz"] > 20e6 and result["violations"] == [] and "sample rate" in result["warnings"][0]


@FAMILIES
@pytest.mark.parametrize("microseconds, is_too_short", [(1, True), (20, True), (50, False)])
def test_a_short_reset_pulse(epdctl, steps, microseconds, is_too_short):
    board = board_for(steps)
    board.pause(microseconds / 1000, rst=0)
    board.pause(10, rst=1)
    assert rules(epdctl, board.play(steps[1:]).recording()) == ["reset-too-short"] * is_too_short


@FAMILIES
def test_commands_to_a_sleeping_chip_show_only_where_rst_was_recorded(epdctl, steps):
    board = board_for(steps).play(steps + steps[1:])
    assert rules(epdctl, board.recording()) == ["command-while-asleep"]
    assert rules(epdctl, board.recording(WIRES[:5])) == []


@pytest.mark.parametrize("bits", [1, 5])
def test_a_word_cut_short_by_cs(epdctl, bits):
    board = Board().play(SOLOMON[:8])
    board.hold(8, cs=0, dc=1)
    board.bits(0x15, bits)
    board.hold(8, cs=1)
    [found] = violations(epdctl, board.play(SOLOMON[8:]).recording())
    assert found["rule"] == "word-cut-short" and f"{bits} of its 8" in found["message"]


@pytest.mark.parametrize("steps", [ULTRACHIP[:2] + ULTRACHIP[4:], [HEX("22 04") if step == HEX("22 f7") else step for step in SOLOMON]])
def test_a_refresh_before_power_on_is_claimed_only_after_a_reset(epdctl, steps):
    assert rules(epdctl, board_for(steps).play(steps).recording()) == ["refresh-without-power"]
    assert rules(epdctl, board_for(steps).play(steps[3:]).recording()) == []


@pytest.mark.parametrize("steps", [ULTRACHIP[:-3], ULTRACHIP[:-3] + ULTRACHIP[-1:],
                                   [HEX("22 f4") if step == HEX("22 f7") else step for step in SOLOMON]])
def test_the_booster_left_on(epdctl, steps):
    assert rules(epdctl, board_for(steps).play(steps).recording()) == ["booster-left-on"]


def test_diff_lists_each_sides_violations_and_never_calls_them_the_same(epdctl):
    Board(busy_high=False).play(ULTRACHIP).recording().sr("right.sr")
    Board(busy_high=False).play(ULTRACHIP[:-3]).recording().sr("wrong.sr")
    result = epdctl.json("diff", "right.sr", "wrong.sr", code=1)
    assert [(found["side"], found["rule"]) for found in result["violations"]] == [("b", "booster-left-on")]
    assert [found["kind"] for found in result["differences"]] == ["violations"]
    assert "the same" not in epdctl("diff", "wrong.sr", "right.sr", code=1).stdout
    assert len(epdctl.json("diff", "wrong.sr", "wrong.sr")["violations"]) == 2


@pytest.mark.sweep(3)
@pytest.mark.parametrize("panel", [WINSTAR, UC8151, IL0376F])
@pytest.mark.parametrize("command", ["status", "temp", "vcom measure", "reg dump", "sleep", "test --serial A1"])
def test_our_other_traces_raise_no_alarm(epdctl, panel, command):
    for trace in "t.vcd", "t.txt":
        Sim(epdctl, panel)(*command.split(), "--trace", trace)
        assert epdctl.json("decode", trace)["violations"] == []


def with_second_select(board, spans):
    """The recording, in which a wire called Pin1 takes over the select in these (start, end, is CS low too)."""
    recording = board.recording(WIRES)
    cs = recording.channels["cs"]
    other = recording.channels["Pin1"] = np.ones_like(cs)
    for start, end, keeps_cs in spans:
        other[start:end] = cs[start:end]
        cs[start:end] |= not keeps_cs
    return recording


def play_in_turn(board, parts):
    """Takes (steps, who hears them: "first", "second" or "both"), and returns the spans of the second."""
    spans = []
    for steps, who in parts:
        start = sum(board.lengths)
        board.play(steps)
        spans += [(start, sum(board.lengths), who == "both")] * (who != "first")
    return spans


@pytest.mark.parametrize("is_named", [True, False])
def test_a_second_select_is_found_whatever_its_name(epdctl, is_named):
    board, inverse = Board(busy_high=False), bytes(255 - byte for byte in PLANE)
    spans = play_in_turn(board, [(ULTRACHIP[:8], "both"), (ULTRACHIP[8:9], "first"), ([b"\x13" + inverse], "second"),
                                 (ULTRACHIP[9:], "both")])
    recording = with_second_select(board, spans)
    if not is_named:
        recording.channels = {f"D{index}": wire for index, wire in enumerate(recording.channels.values())}
    result = epdctl.json("decode", recording.sr(), "-o", "sent.png")
    assert result["channels"]["cs2"] == {"channel": "Pin1" if is_named else "D6", "found_by": "behaviour"}
    assert np.array_equal(load("sent.png"), np.hstack([PICTURE, 255 - PICTURE])) and result["violations"] == []
    result = epdctl.json("decode", "board.sr", "--channels", "cs2=none")
    assert result["unselected_bytes"] == len(PLANE) + 1 and "could be their select" in result["warnings"][0]


@pytest.mark.parametrize("name", ["Pin1", "CS2", None])
def test_another_device_on_the_bus_is_counted_and_not_taken_for_a_controller(epdctl, name):
    board = Board(busy_high=False)
    spans = play_in_turn(board, [(ULTRACHIP[:7], "first"), ([HEX("9f 123456"), HEX("0b 001000 55aa")], "second"),
                                 (ULTRACHIP[7:], "first")])
    recording = with_second_select(board, spans)
    other = recording.channels.pop("Pin1")
    recording.channels |= {name: other} if name else {}
    result = epdctl.json("decode", recording.sr(), "-o", "sent.png")
    [warning] = result["warnings"]
    assert (result["chips"], result["unselected_bytes"]) == (1, 10) and np.array_equal(load("sent.png"), PICTURE)
    assert "10 bytes" in warning and (name or "No recorded wire") in warning


def test_chatter_on_rst_is_left_out_and_the_script_replays(epdctl):
    board = Board()
    for low, high in np.random.default_rng(3).integers(8, 600, (30, 2)):
        board.hold(low, rst=0)
        board.hold(high, rst=1)
    result = epdctl.json("decode", board.play(SOLOMON).recording().sr(), "-o", "out.txt")
    resets = [step for step in steps_in() if step.startswith("rst")]
    assert len(resets) <= 6 and "left out" in resets[0] and "chatter" in result["warnings"][0] and not result["violations"]
    Path("small.panel").write_text("format 1\ninherit ssd1680\nsize 24x16")
    Sim(epdctl, "small.panel")("run", "out.txt")


def test_a_picture_in_an_unknown_command_is_named_or_drawn(epdctl):
    Path("odd.txt").write_text(f"cmd 04\ncmd 00 1f\ncmd 50 97\ncmd 19 {PLANE.hex(' ')}\ncmd 12\n")
    assert "command 19 has 48 bytes" in epdctl("decode", "odd.txt", "-o", "sent.png", code=2).stderr
    assert "command 19" in epdctl("decode", "odd.txt", "-o", "sent.png", "--size", "24x16").stderr
    assert np.array_equal(load("sent.png"), PICTURE)


def test_red_pixels_cover_a_grey_code(epdctl):
    Path("label.txt").write_text("cmd 04\ncmd 00 9f\ncmd 61 08 00 03\ncmd 50 17\ncmd 10 ff 00 55 ff 00 ff\ncmd 13 ff 0f ff\ncmd 12\n")
    epdctl("decode", "label.txt", "-o", "sent.png")
    assert (load("sent.png")[1, :4] == RED).all()


@pytest.mark.parametrize("name, expected", [
    ("right", []), ("no-wait", ["command-while-busy"]), ("early-sleep", ["sleep-during-refresh"]),
    ("early-reset", ["reset-during-refresh"]), ("fast-clock", ["clock-too-fast"])])
def test_the_sample_firmware(epdctl, reference_data, name, expected):
    result = epdctl.json("decode", reference_data / f"cases/captures/firmware-{name}.vcd")
    assert [found["rule"] for found in result["violations"]] == expected


def test_real_recordings_raise_no_alarm_and_chroma42_has_two_halves(epdctl, reference_data):
    folder = reference_data / "hardware"
    results = {path.name: epdctl.json("decode", path) for path in [*folder.glob("*.dsl"), *folder.glob("*.csv")]}
    assert [result["violations"] for result in results.values()] == [[]] * 5
    label = results["Chroma42_epd_two_color.dsl"]
    assert (label["width"], label["height"], label["channels"]["cs2"]["channel"]) == (400, 300, "EPD_Pin1")
