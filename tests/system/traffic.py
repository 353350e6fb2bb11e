"""Reduces a bus script to what it tells the controller, with no help from the program."""
import zlib
from dataclasses import dataclass

import numpy
from PIL import Image

INKS = {"black": (0, 0, 0), "white": (255, 255, 255), "red": (255, 0, 0), "yellow": (255, 255, 0),
        "green": (0, 255, 0), "blue": (0, 0, 255), "orange": (255, 128, 0)}
STATUS_POLL = "71"
POWER_ON = "04"
COUNTERS = ("4e", "4f")
LONGEST_SETTING = 12


@dataclass
class Update:
    registers: dict  # by opcode: its values in turn, up to the command that starts the refresh
    planes: dict  # by opcode, in the order sent
    power_down: dict  # as registers, after the refresh


def read_commands(script):
    """Opcodes with their data. Reads, pins and waits are left out."""
    commands = []
    for line in script.read_text().splitlines():
        verb, *words = line.partition("#")[0].split() or [""]
        if verb == "cmd":
            commands.append((words.pop(0), bytearray()))
        if verb in ("cmd", "data"):
            for word in words:
                commands[-1][1].extend((script.parent / word[1:]).read_bytes()
                                       if word.startswith("@") else bytes.fromhex(word))
        elif verb == "fetch":
            commands.pop()
        else:
            assert verb in ("", "format", "rst", "delay", "wait", "read"), line
    return [(opcode, bytes(data)) for opcode, data in commands if opcode != STATUS_POLL]


def spell(data):
    if len(data) > LONGEST_SETTING:
        return f"{len(data)} bytes, crc {zlib.crc32(data):08x}"
    return data.hex(" ")


def collect(commands):
    """Some registers are keys or indexed, so every change counts, and not just the last."""
    values = {}
    for opcode, data in commands:
        history = values.setdefault(opcode, [])
        if opcode in COUNTERS:
            history[:] = [data + b"".join(history)[len(data):]]
        elif history[-1:] != [data]:
            history.append(data)
    return {opcode: "; ".join(map(spell, values[opcode])) for opcode in sorted(values)}


def read_update(script):
    commands = read_commands(script)
    opcodes = [opcode for opcode, _ in commands]
    is_solomon = "45" in opcodes
    rams, starters = (("24", "26"), ("20",)) if is_solomon else (("10", "13"), ("12", "17"))
    planes, settings = {}, []
    for end, (opcode, data) in enumerate(commands, 1):
        if opcode in rams and len(data) > LONGEST_SETTING:
            planes[opcode] = planes.get(opcode, b"") + data
            continue
        settings.append((opcode, data))
        if planes and opcode in starters:
            break
    registers = collect(settings)
    if not is_solomon and POWER_ON in opcodes:
        # The booster starts with the settings that it has by then.
        earlier = {opcode for opcode in opcodes[:opcodes.index(POWER_ON)] if opcode not in rams}
        registers[POWER_ON] = " ".join(["after", *sorted(earlier)])
    # The IL3895 is given its picture again after the refresh.
    later = [(opcode, data) for opcode, data in commands[end:]
             if opcode not in planes and opcode not in COUNTERS]
    return Update(registers, planes, collect(later))


def read_pixels(picture):
    with Image.open(picture) as image:
        return numpy.asarray(image.convert("RGB"))


def read_glass(folder):
    return read_pixels(folder / "glass.png")


def unpack(plane, width, height):
    """One code for each pixel of the RAM's rows, and the bits of a code."""
    rows = numpy.unpackbits(numpy.frombuffer(plane, numpy.uint8)).reshape(height, -1)
    bits = rows.shape[1] // width
    return rows.reshape(height, -1, bits) @ (1 << numpy.arange(bits)[::-1]), bits


def recolour(pixels, old, new):
    pixels = pixels.copy()
    pixels[(pixels == INKS[old]).all(axis=2)] = INKS[new]
    return pixels


def describe_plane(plane, pixels):
    """The rule that turns these pixels into this plane, found by trying each in turn."""
    if len(set(plane)) == 1:
        return f"{len(plane)} bytes of {plane[0]:02x}"
    height, width, _ = pixels.shape
    codes, bits = unpack(plane, width, height)
    places = {ink: (pixels == colour).all(axis=2) for ink, colour in INKS.items()}
    columns = numpy.arange(width)
    for order, shown in (("", columns), (" mirrored", width - 1 - columns),
                         (" mirrored and shifted", width - columns)):
        if shown.max() >= codes.shape[1]:
            continue
        visible = codes[:, shown]
        found = {ink: visible[where] for ink, where in places.items()}
        found["pad"] = numpy.delete(codes, shown, axis=1).ravel()
        found = {ink: each for ink, each in found.items() if each.size}
        if all((each == each[0]).all() for each in found.values()):
            rule = " ".join(f"{ink}={each[0]:0{bits}b}" for ink, each in found.items())
            return f"{len(plane)} bytes{order}: {rule}"
    return "not this picture"


def describe(update, pixels):
    """Facts that hold for any picture that uses all of the panel's inks."""
    return {"size": "{1}x{0}".format(*pixels.shape),
            "registers": update.registers,
            "planes": {opcode: describe_plane(plane, pixels)
                       for opcode, plane in update.planes.items()},
            "order": " ".join(update.planes),
            "power down": update.power_down}
