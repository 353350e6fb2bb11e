"""Shows that go on: --watch, --loop, folders and --if-changed."""
import io
import os
import select
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from PIL import Image
from sim import GREYS, Sim, assert_at_rest, commands_in, load, save


@pytest.fixture
def sim(epdctl):
    return Sim(epdctl)


class Show:
    """A run in the background, whose output is read line by line."""

    def __init__(self, sim, args):
        self.sim = sim
        self.process = subprocess.Popen([sim.epdctl.path, *sim.args, "show", *args], bufsize=0,
                                        env=sim.epdctl.env, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                        stderr=subprocess.STDOUT)

    def line(self):
        assert select.select([self.process.stdout], [], [], 60)[0]
        line = self.process.stdout.readline().decode()
        assert line
        return self.line() if line.startswith("# simulated") else line

    def wait_for(self, text):
        assert any(text in self.line() for _ in range(100000))

    def draws(self, name):
        assert self.line().startswith("Showed") and self.sim.shows(name)
        assert_at_rest(self.sim.report())

    def stop(self):
        self.process.send_signal(signal.SIGTERM)
        rest = self.process.stdout.read()
        self.process.wait()
        assert self.process.returncode == 143 and b"Sanitizer" not in rest
        assert self.sim.report()["violations"] == []
        assert_at_rest(self.sim.report())


@pytest.fixture
def start(sim):
    shows = []
    yield lambda *args: shows.append(Show(sim, args)) or shows[-1]
    for show in shows:
        show.process.kill()
        show.process.wait()


def replace(source, target):
    shutil.copy(source, ".draft")
    os.replace(".draft", target)


def names(result):
    return [picture["name"] for picture in result["pictures"]]


def test_a_frame_that_the_glass_has_sends_nothing(sim):
    first, second = sim.picture(1), sim.picture(2)
    assert not sim("show", first, "--if-changed")["skipped"]
    result = sim("show", first, "--if-changed", "--trace", "trace.txt")
    assert (result["skipped"], result["mode"], commands_in("trace.txt")) == (True, None, [])
    result = sim("show", second, second, first, "--if-changed", "--mode", "partial")
    assert [picture["mode"] for picture in result["pictures"]] == ["partial", None, "partial"]
    assert (result["frames_shown"], result["frames_skipped"]) == (2, 1) and sim.shows(first)
    assert not sim("show", first)["skipped"]


def test_a_frame_in_doubt_is_not_skipped(sim):
    picture = sim.picture()
    sim("show", picture, "--serial", "A")
    assert not sim("show", picture, "--if-changed", "--serial", "B")["skipped"]
    assert not sim("show", picture, "--if-changed", "--previous", sim.picture(1))["skipped"]
    sim("show", picture, faults="busy-high", code=4)
    assert not sim("show", picture, "--if-changed")["skipped"]


def test_greys_differ_from_their_black_and_white_version(sim):
    picture = sim.picture(inks=GREYS)
    sim("show", picture)
    assert [sim("show", picture, "--mode", "gray4", "--if-changed")["skipped"] for _ in range(2)] == [False, True]


def test_previous_stands_only_before_the_first_refresh(sim):
    first, second = sim.picture(1), sim.picture(2)
    sim("show", first)
    sim("show", second, first, "--mode", "partial", "--previous", first)
    assert sim.shows(first)


def test_a_folder_stands_for_its_pictures_in_natural_order(sim):
    Path("album/inner.png").mkdir(parents=True)
    for seed, name in enumerate(["10.png", "9.PNG", ".hidden.png", "notes.txt"]):
        shutil.copy(sim.picture(seed), f"album/{name}")
    Path("album/1.png").write_bytes(b"\x89PNG")
    result = sim("show", sim.picture(5), "album/")
    assert names(result) == ["picture-5.png", "album/9.PNG", "album/10.png"] and sim.shows("album/10.png")
    assert len(result["warnings"]) == 3
    assert all(f"album/{name}" in text for name, text in zip(["inner.png", "notes.txt", "1.png"], result["warnings"]))


def test_a_loop_names_each_file_that_it_skips_once(sim):
    Path("album").mkdir()
    shutil.copy(sim.picture(), "album/a.png")
    skipped = [f"album/{number}.{'png' if number % 2 else 'mov'}" for number in range(150)]
    for name in skipped:
        Path(name).write_text("text")
    done = sim.text("show", "album", "--loop", "--interval", 60, "--sim-fault", "signal=TERM@200000", code=143)
    assert done.stdout.count("Showed") == 4 and [done.stderr.count(name) for name in skipped] == [1] * 150


@pytest.mark.parametrize("operands", [["album"], [f"album/{number}.pbm" for number in range(4)]])
def test_a_shuffled_loop_shows_all_in_each_round_and_none_twice_in_a_row(epdctl, operands):
    Path("album").mkdir()
    for number in range(4):
        Path(f"album/{number}.pbm").write_text("P1 1 1 0")
    shown = names(epdctl.json("-p", "waveshare-1in02", "-d", "sim", "show", *operands, "--loop", "--shuffle",
                              "--interval", 100, "--sim-fault", "signal=INT@9000000", code=130))
    rounds = [tuple(shown[start:start + 4]) for start in range(0, 80, 4)]
    assert all(len(set(each)) == 4 for each in rounds) and len(set(rounds)) > 4
    assert all(one != other for one, other in zip(shown, shown[1:]))


def test_a_quiet_service_prints_nothing_for_a_due_refresh_or_for_sigterm(sim):
    pictures = [sim.picture(1), sim.picture(2)]
    sim("show", pictures[1])
    args = ["show", *pictures, "--mode", "partial", "--full-every", 1, "--interval", 60]
    done = sim.text("-q", *args, "--loop", "--sim-fault", "signal=TERM@200000", code=143)
    assert done.stdout + done.stderr == "epdctl: simulated: no real panel was involved\n"
    done = sim.text(*args, *pictures, "--sim-fault", "signal=TERM@100000", code=143)
    assert "one is due" in done.stderr and "error: stopped by SIGTERM" in done.stderr


def pnm(name, mode="1"):
    content = io.BytesIO()
    Image.open(name).convert(mode).save(content, "PPM")
    return content.getvalue()


def test_frames_from_a_pipe_are_shown_as_they_arrive(sim, start):
    show = start("-")
    for seed, mode in enumerate(["1", "L", "1", "RGB"]):
        show.process.stdin.write(pnm(sim.picture(seed), mode) + b"\n" * (seed % 2))
        show.draws(sim.picture(seed))
    show.stop()


@pytest.mark.parametrize("name", ["frames.pbm", "frames.bin"])
def test_a_file_of_frames_is_shown_whole_or_by_page(sim, name):
    Path(name).write_bytes(b"".join(pnm(sim.picture(seed)) for seed in range(3)))
    assert sim("show", name)["frames_shown"] == 3 and sim.shows("picture-2.png")
    assert sim("show", name, "--page", 2)["frames_shown"] == 1 and sim.shows("picture-1.png")
    assert "no page 4" in sim.error("show", name, "--page", 4, code=2)
    assert "only the first" in sim("convert", name, "-o", "first.png")["warnings"][0]
    assert "black layer that has several" in sim("show", "first.png", "--layer", f"black={name}")["warnings"][0]


def test_a_damaged_frame_is_an_error_and_rubbish_after_a_picture_a_warning(sim):
    first, second = pnm(sim.picture(1)), pnm(sim.picture(2))
    Path("cut.pbm").write_bytes(first + second[:-9])
    assert "frame 2 of cut.pbm" in sim.error("show", "cut.pbm", code=2) and sim.is_untouched()
    assert "truncated" in sim.error("show", "-", input=first + second[:-9], code=2) and sim.shows("picture-1.png")
    assert "frame 3" in sim.error("show", "-", input=first + second + b"oops", code=2)
    assert "the rest is left out" in sim("show", "-", input=first + b"oops")["warnings"][0]


@pytest.mark.parametrize("args, cause", [
    (["empty"], "has no pictures"), (["bad", "--loop"], "bad/a.png"), (["missing.png", "--loop"], "cannot open"),
    (["--watch", "-"], "regular file"), (["--watch", "empty"], "--loop"), (["--watch", "a", "b"], "one file"),
    (["--watch", "--loop", "a"], "one file"), (["--watch", "nowhere/a.png"], "no folder nowhere"),
    (["--watch", "a.png", "--layer", "red=b.png"], "no red ink"),
    (["--watch", "a.png", "--layer", "black=-"], "read again"), (["a", "b", "--layer", "black=-"], "read again")])
def test_a_show_that_cannot_work_is_refused_at_once(sim, args, cause):
    Path("empty").mkdir()
    Path("bad").mkdir()
    Path("bad/a.png").write_text("text")
    assert cause in sim.error("show", *args, code=2) and sim.is_untouched()


def test_a_loop_repeats_with_its_pauses_until_a_signal(sim):
    pictures = [sim.picture(1), sim.picture(2)]
    result = sim("show", *pictures, "--loop", "--interval", 60, faults="signal=INT@280000", code=130, clean=True)
    assert names(result) == (pictures * 3)[:5] and sim.shows(pictures[0])


def test_a_loop_lists_only_its_latest_pictures(epdctl):
    sim = Sim(epdctl, "waveshare-1in02")
    sim.size = (8, 8)
    result = epdctl.json("-p", "waveshare-1in02", "-d", "sim", "show", sim.picture(), "--loop", "--interval", 100,
                         "--sim-fault", "signal=INT@12000000", code=130)
    assert result["frames_shown"] > len(result["pictures"]) == 100


def test_a_loop_follows_its_files_and_folders(sim, start):
    Path("album").mkdir()
    replace(sim.picture(1), "album/a.png")
    replace(sim.picture(1), "news.png")
    show = start("album", "news.png", "--loop", "--if-changed")
    show.draws(sim.picture(1))
    replace(sim.picture(2), "news.png")
    show.wait_for("Showed news.png")
    replace(sim.picture(3), "album/b.png")
    show.wait_for("Showed album/b.png")
    os.remove("news.png")
    show.wait_for("an earlier version stands in")
    shutil.rmtree("album")
    show.wait_for("Skipped news.png")
    show.stop()
    assert sim.shows(sim.picture(2))


def test_a_watch_follows_every_way_of_saving(sim, start):
    shutil.copy(sim.picture(0), "board.png")
    show = start("--watch", "board.png")
    show.draws(sim.picture(0))
    shutil.copy(sim.picture(1), "board.png")
    show.draws(sim.picture(1))
    replace(sim.picture(2), "board.png")
    show.draws(sim.picture(2))
    replace(sim.picture(2), "board.png")
    assert show.line().startswith("Skipped")
    os.symlink(sim.picture(3), ".link")
    os.replace(".link", "board.png")
    show.draws("picture-3.png")
    shutil.copy(sim.picture(4), "picture-3.png")
    show.draws(sim.picture(4))
    show.stop()


def test_a_watch_outlasts_a_missing_and_a_half_written_file(sim, start):
    show = start("--watch", "board.png", "--mode", "partial", "--full-every", "0")
    assert "cannot open board.png" in show.line()
    replace(sim.picture(0), "board.png")
    assert "a full refresh took the place" in show.line()
    show.draws(sim.picture(0))
    content = Path(sim.picture(1)).read_bytes()
    with open("board.png", "wb", buffering=0) as file:
        file.write(content[:len(content) // 2])
        assert "waiting for a whole picture" in show.line() and sim.shows(sim.picture(0))
        file.write(content[len(content) // 2:])
        show.draws(sim.picture(1))
    show.stop()


@pytest.mark.parametrize("repeat", [["--watch"], ["--loop", "--if-changed"]])
def test_a_changed_layer_is_drawn(sim, start, repeat):
    replace(sim.picture(1), "layer.png")
    show = start(sim.picture(0), "--layer", "black=layer.png", *repeat)
    show.wait_for("Showed")
    replace(sim.picture(2), "layer.png")
    assert any(show.line().startswith("Showed") for _ in range(100))
    show.stop()
    assert sim.shows(save(load("picture-0.png") & load("picture-2.png"), "both.png"))


def test_a_watch_keeps_its_interval_and_reports_when_stopped(sim):
    result = sim("show", "--watch", sim.picture(), "--interval", 600, faults="signal=TERM@300000", code=143,
                 clean=True)
    assert result["frames_shown"] == 1 and sim.shows(sim.picture())
