"""Prints how many SPI messages an 800x480 frame takes on an emulated Raspberry Pi. Run by `make bench`."""
import itertools
import math
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "system"))
from sim import commands_in  # noqa: E402
from standin import Pi  # noqa: E402

from report import print_table, verdict  # noqa: E402
from wire import epdctl  # noqa: E402


def fewest_messages(commands: list[bytes], bufsiz: int) -> int:
    """DC cannot change within a message, so each run of opcodes or of data needs its own."""
    levels = (index > 0 for command in commands for index in range(len(command)))
    return sum(math.ceil(len(list(run)) / bufsiz) for _, run in itertools.groupby(levels))


def measure(folder: Path, panel: str, bufsiz: int, kernel_cs: bool) -> list[str]:
    pi, trace = Pi(folder, bufsiz=bufsiz, kernel_cs=kernel_cs), folder / "trace.txt"
    epdctl(folder, "-p", panel, "-d", f"sim:{pi.hat.folder}", "sleep")
    epdctl(folder, "-p", panel, "-d", "spidev:0.0", "--hat", "waveshare", "--trace", str(trace),
           "pattern", "checker", env=pi.env())
    report = pi.hat.report()
    if report["violations"] or report["refreshes"] != 1:
        sys.exit(f"{panel} did not refresh cleanly: {report}")
    messages, fewest = pi.kernel()["messages"], fewest_messages(commands_in(trace), bufsiz)
    return [panel, str(bufsiz), "kernel" if kernel_cs else "epdctl", str(messages), str(fewest),
            f"{messages / fewest:.2f}x", verdict(messages <= 1.2 * fewest)]


def main(folder: Path) -> None:
    cases = itertools.product(["waveshare-7in5-v2", "waveshare-4in26", "waveshare-7in3e"], [4096, 65536], [True, False])
    print("Emulated: messages for a whole run that shows an 800x480 frame. The target is 1.2x the fewest.\n")
    print_table(["Panel", "bufsiz", "CS worked by", "Messages", "Fewest", "Ratio", "Verdict"],
                [measure(folder / str(number), *case) for number, case in enumerate(cases)])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
