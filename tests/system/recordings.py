"""Recordings of proven drivers in every mode, reduced to what the chip holds at the refresh.

Nothing here asks the program. Run it with the data folder as its argument, and it prints a new
recorded_registers.json.
"""
import json
import re
import sys
import zlib
from dataclasses import dataclass, field
from pathlib import Path

FOLDERS = ("captures-more", "captures-gxepd2", "captures-makers")
KEPT_REGISTERS = Path(__file__).with_name("recorded_registers.json")
VENDOR_FACTS = Path(__file__).with_name("vendor_facts.json")
# GxEPD2's drivers for glass whose descriptor follows another source. They are only replayed.
DRIVEN_OTHERWISE = {"dke-depg0213bn": "dke-depg0213bn", "waveshare-3inch4color": "waveshare-3in0g",
                    "waveshare-437inch4color": "waveshare-4in37g", "waveshare-acep565": "waveshare-5in65f",
                    "waveshare-acep730": "waveshare-7in3f"}
# Pervasive Displays' types that have no descriptor: doubtful driver codes, and values that belong in OTP.
LEFT_OUT = re.compile(r"pervasive-e2(\w{4}s0[58]|...qs|581|741|969)")
PARTIAL_MARK = "# partial refresh starts here"
CHIPS = {"0": ("0",), "1": ("1",), "both": ("0", "1")}
LONGEST_SETTING = 12


@dataclass
class Recording:
    folder: Path
    mode: str
    text: str

    @property
    def name(self):
        return self.folder.name

    @property
    def panel(self):
        return DRIVEN_OTHERWISE.get(self.name, self.name)

    def file(self, name):
        """A folder that only adds modes shares the picture of its first capture."""
        own = self.folder / name
        return own if own.exists() else self.folder.parents[1] / "captures" / self.name / name

    @property
    def picture(self):
        return self.file({"partial": "second.png", "gray4": "gray.png"}.get(self.mode, "picture.png"))


def temperature_for(panel):
    """The options for a panel that takes it from the host."""
    return ["--temp", 25] if panel.startswith("pervasive-") else []


def read_script(path):
    """With its payloads' whole paths, and chip selects as steps."""
    text = re.sub(r"@(\S+)", lambda found: f'@"{path.parent / found[1]}"', path.read_text())
    for comment, step in ("first", "0"), ("second", "1"), ("both", "both"):
        text = text.replace(f"# select {comment}\n", f"cs {step}\n")
    return text


def list_recordings(data, folders=FOLDERS):
    for folder in sorted(path for name in folders for path in (data / name).iterdir() if path.is_dir() and not LEFT_OUT.match(path.name)):
        modes = {"bus": "fast" if (folder / "slow.txt").exists() else "full", "slow": "full"}
        for path in sorted(folder.glob("*.txt")):
            text = read_script(path)
            if path.stem == "partial" and PARTIAL_MARK not in text:
                text = read_script(folder / "bus.txt").split("# hibernate")[0] + f"{PARTIAL_MARK}\n{text}"
            yield Recording(folder, modes.get(path.stem, path.stem), text)


def read_events(text):
    """Commands as (opcode, data), and ("rst", None), ("cs", chips) and ("mark", None)."""
    events = []
    for line in text.splitlines():
        verb, *words = re.findall(r'@"[^"]*"|\S+', line.partition("#")[0]) or [""]
        if line.startswith(PARTIAL_MARK):
            events.append(("mark", None))
        elif verb == "rst" and words == ["low"]:
            events.append(("rst", None))
        elif verb == "cs":
            events.append(("cs", CHIPS[words[0]]))
        elif verb == "cmd" and len(words) > 64:
            events.append((words[0], bytes.fromhex("".join(words[1:]))))
        elif verb == "cmd":
            events.append((words[0], b"".join(Path(word[2:-1]).read_bytes() if word.startswith("@")
                                              else bytes.fromhex(word) for word in words[1:])))
        elif verb == "fetch":
            events.pop()
        else:
            assert verb in ("", "format", "rst", "delay", "wait", "read"), line
    return events


def spell(data):
    return f"{len(data)} bytes, crc {zlib.crc32(data):08x}" if len(data) > LONGEST_SETTING else data.hex(" ")


@dataclass
class Chip:
    """Beside its registers by opcode, it notes "load", the stages and temperature of an earlier load
    from OTP; "booster", the settings that it started with; and "refresh", the command."""
    is_solomon: bool
    registers: dict = field(default_factory=dict)
    planes: dict = field(default_factory=dict)

    def take(self, opcode, data):
        """Returns whether it starts a refresh."""
        if opcode in (("24", "26", "a4", "a6") if self.is_solomon else ("10", "13", "14", "15")) and len(data) > 8:
            self.planes[opcode] = self.planes.get(opcode, b"") + data
            return False
        return self.take_solomon(opcode, data) if self.is_solomon else self.take_ultrachip(opcode, data)

    def take_solomon(self, opcode, data):
        registers = self.registers
        stages = int(registers.get("22", "ff")[:2], 16)
        if opcode == "12":
            registers.clear()
        elif opcode == "20" and stages & 0x10:
            registers.pop("32", None)
            registers.pop("load", None)
            if not stages & 0x04:
                registers["load"] = f"{stages & 0x38:02x} at {'its own' if stages & 0x20 else registers.get('1a', 'no')} temperature"
        elif opcode not in ("20", "4e", "4f", "ce", "cf", "71"):
            registers[opcode] = spell(data)
        if opcode == "32":
            registers.pop("load", None)
        return opcode == "20" and bool(stages & 0x04)

    def take_ultrachip(self, opcode, data):
        registers = self.registers
        if opcode in ("12", "17") or opcode == "16" and len(data) > 1:
            registers["refresh"] = f"{opcode} {spell(data)}".strip()
            return True
        if opcode == "00" and data[:1] in (b"\x1e", b"\x0e"):  # a soft reset
            registers.clear()
        elif opcode == "04":
            registers.setdefault("booster", ", ".join(f"{each}: {registers[each]}" for each in ("01", "06") if each in registers))
        elif opcode in ("02", "92"):
            for ended in {"02": ["booster"], "92": ["90", "91"]}[opcode]:
                registers.pop(ended, None)
        elif opcode == "f8":  # its first byte is an address
            registers[f"f8 {data[:1].hex()}"] = spell(data[1:])
        elif opcode != "71":
            registers[opcode] = spell(data)
        return False


@dataclass
class Refresh:
    registers: dict
    planes: dict  # all that each RAM was sent since the refresh before


def read_refreshes(text):
    """Those that follow a picture, from the mark on if there is one. Keys name the chip of a pair."""
    events = read_events(text)
    opcodes = {opcode for opcode, _ in events}
    is_solomon = "45" in opcodes or ("20", b"") in events
    is_pair = "cs" in opcodes or any(opcode == "a2" and data for opcode, data in events)
    chips = {name: Chip(is_solomon) for name in CHIPS["both" if is_pair else "0"]}
    selected, refreshes = tuple(chips), []

    def gather(part):
        return {f"{name}:{key}" if is_pair else key: value
                for name, chip in chips.items() for key, value in sorted(getattr(chip, part).items())}

    for opcode, data in events:
        if opcode == "cs" or opcode == "a2" and is_pair:
            selected = data if opcode == "cs" else CHIPS[("both", "0", "1")[data[0]]]
        elif opcode == "rst":
            for chip in chips.values():
                chip.registers.clear()
        elif opcode == "mark" or any([chips[name].take(opcode, data) for name in selected]):
            if opcode == "mark":
                refreshes.clear()
            elif any(len(set(plane)) > 2 for plane in gather("planes").values()):
                refreshes.append(Refresh(gather("registers"), gather("planes")))
            for chip in chips.values():
                chip.planes.clear()
    return refreshes


def derive_registers(data):
    kept = {}
    for recording in list_recordings(data):
        if recording.name not in DRIVEN_OTHERWISE:
            kept.setdefault(recording.panel, {})[recording.mode] = read_refreshes(recording.text)[0].registers
    return dict(sorted(kept.items()))


if __name__ == "__main__":
    panels = (f'"{panel}": {{\n' + ",\n".join(f'  "{mode}": {json.dumps(registers)}' for mode, registers in modes.items()) + "\n}"
              for panel, modes in derive_registers(Path(sys.argv[1]).resolve()).items())
    print("{\n" + ",\n".join(panels) + "\n}")
