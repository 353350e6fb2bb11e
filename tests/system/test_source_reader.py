"""The reader of C and Python gives the bytes that gcc and Python give, or it refuses."""
import json
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest
from generated_sources import OTHER_H, OTHER_PY, c_source, python_source

SOURCES_PER_SEED = 60
RUN_PYTHON = """
import json, sys
for source, table in json.load(sys.stdin):
    sys.modules.pop("other", None)
    exec(source, names := {})
    print(bytes(eval(table, names)).hex())
"""
C_PRELUDE = """#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
void send(const void *bytes, int size) {}
void write_table(const uint8_t *table) { for (int i = 0; i < 153; i++) printf("%02x", table[i]); puts(""); }
"""


def output_of(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout.split()


def check(epdctl, name, source, truths, is_plain):
    Path(name).write_text(source)
    result = json.loads(epdctl("--json", "lut", "show", name, code=None).stdout)
    if "error" in result:
        message = result["error"]["message"]
        assert not is_plain and re.search(r"line \d+|choose one with --array", message), f"{message}\n{source}"
    else:
        assert {result["bytes"]} == set(truths), source


@pytest.mark.sweep(1)
@pytest.mark.parametrize("seed", range(10))
def test_generated_python(epdctl, seed):
    rng = random.Random(seed)
    cases = [python_source(rng, is_plain=i % 4 == 0) for i in range(SOURCES_PER_SEED)]
    Path("other.py").write_text(OTHER_PY)
    truths = output_of(sys.executable, "-c", RUN_PYTHON, input=json.dumps(cases))
    for i, ((source, _), truth) in enumerate(zip(cases, truths, strict=True)):
        check(epdctl, "driver.py", source, [truth], i % 4 == 0)


@pytest.mark.sweep(1)
@pytest.mark.parametrize("seed", range(10))
def test_generated_c(epdctl, seed):
    rng = random.Random(seed)
    sources = [c_source(rng, is_plain=i % 4 == 0).replace("$", f"_{i}") for i in range(SOURCES_PER_SEED)]
    Path("other.h").write_text(OTHER_H)
    calls = "".join(f"run_{i}();" for i in range(len(sources)))
    Path("all.c").write_text(C_PRELUDE + "".join(sources) + f"int main(void) {{ {calls} }}")
    builds = []
    for option in "-UFAST", "-DFAST":
        subprocess.run(["cc", "-w", option, "all.c"], check=True)
        builds.append(output_of("./a.out"))
    for i, (source, *truths) in enumerate(zip(sources, *builds, strict=True)):
        check(epdctl, "driver.c", source, truths, i % 4 == 0)


@pytest.mark.parametrize("name, text, line", [
    ("a.py", "A = 1\nA, B = 40, 7\nlut = [A]", 2),
    ("a.py", "A, B = 40, 7\nlut = [B]", 1),
    ("a.py", "N = 2\n\nN *= 2\nlut = [N]", 3),
    ("a.py", "N = 2\ndef f(N):\n    lut = [N]", 2),
    ("a.py", "N = 2\ndef f():\n    lut = [N]\nN = 3", 4),
    ("a.py", "lut = [1]\nlut.extend([2])", 2),
    ("a.py", "\nlut = [1], [2]", 2),
    ("a.py", "class E:\n    lut = [1]\n    def f(self):\n        getattr(self, 'lut')[0] = 2", 4),
    ("a.py", "lut = bytearray([1])\nview = memoryview(lut)[0:1]\nview[0] = 2", 3),
    ("a.py", "lut = bytearray([1])\nfb = framebuf.FrameBuffer(lut, 8, 1, 0)\nfb.fill(0)", 3),
    ("a.c", "char lut[] = { 1 };\nvoid send(const char *p) { *(char *)p = 2; }\nvoid f() { send(lut); }", 2),
    ("a.js", "const lut = [8 // 2\n];", 1),
    ("a.c", "char lut[] = { 1 };\nvoid f() {\n tune(lut); }", 3),
    ("a.c", 'char lut[] = { 1 };\nvoid f() {\n#include "patch.inc"\n}', 3),
    ("a.c", "const int N = 1;\nvoid f(int k, int N) { char lut[] = { N }; }", 2),
    ("a.cpp", "char lut[] = { 1 };\nvoid f() { for (auto &b : lut) b = 2; }", 2),
    ("a.cpp", "char lut[] = { 1 };\nvoid f() { char &b = lut[0]; b = 2; }", 2),
    ("a.cpp", "char lut[] = { 1 };\nvoid set(char &b) { b = 2; }\nvoid f() { set(lut[0]); }", 2),
    ("a.cpp", "std::array<char, 1> lut = { 1 };\nvoid f() { lut.fill(2); }", 2),
    ("a.ino", "char lut[] = { 1 };\nvoid f() { bitSet(lut[0], 1); }", 2),
])
def test_a_refusal_gives_the_line(epdctl, name, text, line):
    Path(name).write_text(text)
    assert f"line {line} may change" in epdctl("lut", "show", name, code=2).stderr


@pytest.mark.parametrize("name, text", [
    ("a.py", "N = 7\nlut = [N] * 153\nN += 1"),
    ("a.py", "from machine import *\nlut = [7] * 153\nclass E:\n    def __init__(self):\n        self.lut = lut\n"
             "    def load(self, lut):\n        self.spi.write(bytearray(self.lut[0:153]))\n        self.lut = lut"),
    ("a.py", "lut = bytes([7] * 153)\ntune(lut)"),
    ("a.py", "lut = bytearray([7] * 153)\nspi.write(memoryview(lut)[:9])\nfb = FrameBuffer(lut, 8, 8, 0)\nepd.blit(fb, 0, 0)"),
    ("a.js", "const lut = [" + "7, " * 153 + "];"),
    ("a.c", '#include "epd.h"\nconst char lut[] = {' + "7, " * 153 + "};\nvoid f() { tune(lut); }"),
])
def test_what_leaves_the_table_alone_is_passed_over(epdctl, name, text):
    Path(name).write_text(text)
    assert epdctl.json("lut", "show", name)["bytes"] == "07" * 153
