"""The calls between the program's files, as the linker sees them, run one way."""
import graphlib
import subprocess

from conftest import BUILD, ROOT

# Each folder may call only those after it.
LAYERS = ["cli", "factory", "export", "traffic", "capture", "panel", "controller", "lut", "script", "bus", "link", "sim", "image",
          "source_code", "base"]
# They name every command or decoder, and those ask them questions.
TABLES = {"image/codecs/detect_format.c", "cli/command_table.c"}


def calls():
    """For each source file, the files whose functions it uses."""
    sources = {str((BUILD / source.relative_to(ROOT)).with_suffix(".o")): str(source.relative_to(ROOT / "src"))
               for source in (ROOT / "src").rglob("*.c")}
    defined, used = {}, {name: [] for name in sources.values()}
    for line in subprocess.run(["nm", "-PA", *sources], capture_output=True, text=True, check=True).stdout.splitlines():
        path, _, rest = line.rpartition(": ")
        symbol, kind = rest.split()[:2]
        if kind == "T":
            defined[symbol] = sources[path]
        elif kind == "U":
            used[sources[path]].append(symbol)
    return {name: {defined[symbol] for symbol in symbols if symbol in defined}
            for name, symbols in used.items()}


def test_calls_run_down_the_layers_and_never_in_a_circle():
    graph = calls()
    assert "bus/mpsse/queue.c" in graph["bus/mpsse/mpsse.c"]
    for caller, callees in graph.items():
        for callee in callees:
            assert LAYERS.index(caller.split("/")[0]) <= LAYERS.index(callee.split("/")[0]), (caller, callee)
    graphlib.TopologicalSorter({name: graph[name] for name in graph.keys() - TABLES}).prepare()


def test_only_its_link_and_the_command_line_see_the_simulators_header():
    seeing = {str(source.relative_to(ROOT / "src")) for source in (ROOT / "src").rglob("*.c")
              if "include/epd/sim.h" in (BUILD / source.relative_to(ROOT)).with_suffix(".d").read_text()}
    assert {name for name in seeing if not name.startswith(("sim/", "cli/"))} == {"link/sim_link.c"}
