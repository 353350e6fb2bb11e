"""Markdown tables for the benchmarks."""


def print_table(heading: list[str], rows: list[list[str]]) -> None:
    for row in heading, ["---"] * len(heading), *rows:
        print("| " + " | ".join(row) + " |")
    print()


def verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"
