"""label --csv: a label for each row of a spreadsheet."""
import json
import os
from pathlib import Path

import numpy as np
import pytest
from sim import WINSTAR, Sim, Terminal, load
from test_labels import scan

GUESTS = "Id,Name\n1,Ada\n2,Grace\n3,Hedy\n"


@pytest.fixture
def labels(epdctl):
    Path("out").mkdir()

    def run(table, *args, **options):
        Path("t.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
        return epdctl.json("-p", WINSTAR, "label", "--csv", "t.csv", *args, **options)
    return run


@pytest.mark.parametrize("table", [
    'sep=,\nId,Full name\n1,"Lovelace, ""Ada"""\n2,Софья {Id}\n',
    '\ufeffId;Full name;\r\n;;\r\n1;"Lovelace, ""Ada""";note\r\n\r\n2;Софья {Id}'.encode(),
    'ID\tfull name \r\n1\t"Lovelace, ""Ada"""\r\n2\tСофья {Id}\r\n'.encode("utf-16")], ids=["commas", "semicolons", "tabs"])
def test_each_row_gives_the_label_that_typing_it_would(epdctl, labels, table):
    result = labels(table, "{Full name}", "{{{Id}}}", "--qr", "n={Id}", "--barcode", "B{Id}", "-o", "out/{Id}.png")
    assert result["labels"] == [{"row": 1, "output": "out/1.png"}, {"row": 2, "output": "out/2.png"}]
    for number, name in (1, 'Lovelace, "Ada"'), (2, "Софья {Id}"):
        epdctl("-p", WINSTAR, "label", name, f"{{{number}}}", "--qr", f"n={number}", "--barcode", f"B{number}",
               "-o", "typed.png")
        assert np.array_equal(load(f"out/{number}.png"), load("typed.png"))
    assert scan("out/2.png") == ["CODE-128:B2", "QR-Code:n=2"]


def test_a_table_may_come_from_a_pipe_and_start_later(epdctl):
    epdctl("-p", WINSTAR, "label", "--csv", "-", "{Name}", "-o", "{Name}.pbm", "--from-row", 2, input=GUESTS)
    assert sorted(map(str, Path().glob("*.pbm"))) == ["Grace.pbm", "Hedy.pbm"]


def test_a_cell_cannot_leave_the_folder(labels):
    labels(f"Name\n../up\n{Path.cwd()}/root\n..\nAC/DC\n-rf\n", "x", "-o", "out/{Name}", "--format", "png")
    assert len(os.listdir("out")) == 5 and {"_._up", "_.", "AC_DC", "_rf"} < set(os.listdir("out"))
    assert not Path("up").exists() and not Path("root").exists()


@pytest.mark.parametrize("table, args, cause", [
    (GUESTS, ["{Nmae}"], "no column {Nmae}; the first row must name the columns, and it has {Id}, {Name}"),
    (GUESTS, ["{Name"], "{{ for a brace"), ("Id,a,a\n1,2,3\n", ["{a}"], "2 columns"),
    (GUESTS + "\n2,Joan\n", ["x"], "row 4 (line 6 of the file): it would write over out/2.png, the file of row 2"),
    ("Id\na/b\nA_b\n", ["x"], "the file of row 1"), (GUESTS + ",Joan\n", ["x"], "{Id} is empty"),
    (GUESTS, ["x", "-o", "out/one.png"], "Also check row 3"), (GUESTS + "9" * 300 + ",x\n", ["x"], "too long"),
    ("Id\nt\n", ["x", "-o", "{Id}.csv", "--format", "png"], "write over t.csv"),
    (GUESTS + "4,Lovelace, Ada\n", ["x"], "has 3 cells"), (GUESTS + '4,"Ada\n', ["x"], "never closed"),
    (GUESTS.encode() + b"4,Ren\xe9e\n", ["x"], "CSV UTF-8"), (b"PK\3\4\x14\0", ["x"], "workbook"),
    (GUESTS + "4,Zoë\n", ["--barcode", "{Name}"], "row 4"), (GUESTS + "4,\n", ["x", "--qr", "{Name}"], "is empty"),
    (GUESTS + "4," + "word " * 400, ["{Name}"], "not fit"), ("", ["x"], "empty"), ("Id\n", ["x"], "add a row"),
    (GUESTS + "4,Kovalevskaya\n", ["{Name}", "--text-size", 50], "lower --text-size"),
    (GUESTS, ["x", "-o", "none/{Id}.png"], "create its folder"), (GUESTS, ["x", "--logo", "{Id}.png"], "for all rows"),
    (GUESTS, ["x", "--from-row", 4], "last row is 3")], ids=lambda value: str(value)[-20:])
def test_every_row_is_checked_before_the_first_label_is_made(labels, table, args, cause):
    assert cause in labels(table, "-o", "out/{Id}.png", *args, code=2)["error"]["message"]
    assert not os.listdir("out")


def test_panels_take_turns_and_a_broken_off_batch_goes_on(epdctl):
    sim = Sim(epdctl)
    Path("t.csv").write_text(GUESTS)
    args = ["label", "--csv", "t.csv", "{Name}", "--qr", "{Name}"]
    terminal = Terminal(sim, *args).expect("Next is row 2 of 3 (Grace)")
    assert scan(sim.folder / "glass.png") == ["QR-Code:Ada"] and not sim.report()["high_voltage_on"]
    terminal.type("\n").expect("Next is row 3").type("\x04").expect("--from-row 3")
    assert terminal.finish() == 2 and scan(sim.folder / "glass.png") == ["QR-Code:Grace"]
    assert sim(*args, "--from-row", 3)["frames_shown"] == 1 and scan(sim.folder / "glass.png") == ["QR-Code:Hedy"]
    assert sim(*args, input="\r\n\r\n")["frames_shown"] == 3
    lines = sim.text("--json-lines", *args, input="\n\n").stdout.splitlines()
    assert [json.loads(line)["labels"] for line in lines] == [[{"row": row}] for row in (1, 2, 3)]
    assert sim(*args, faults="busy-high", code=4)["next_row"] == 1


@pytest.mark.parametrize("args", [["--mode", "partial"], ["--if-changed"], ["--serial", "A"], ["--csv", "-"]])
def test_what_holds_for_only_one_panel_is_refused(epdctl, args):
    sim = Sim(epdctl)
    Path("t.csv").write_text(GUESTS)
    assert "panel" in sim.error("label", "--csv", "t.csv", "{Name}", *args, code=2) and sim.is_untouched()
