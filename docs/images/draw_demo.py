#!/usr/bin/python3
"""Draws demo-source.png: a sunset over a mountain lake, with the program's name.

Needs Pillow and the DejaVu fonts. Neighbouring shapes differ in lightness as well as in hue, so
that the picture also reads in black and white.
"""
import math
import sys
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

Color = tuple[int, int, int]
Point = tuple[float, float]

# The scene is laid out in the pixels of a 2.13-inch panel.
WIDTH, HEIGHT, SHORE = 250, 122, 92
SAVED_SCALE, DRAWN_SCALE = 3, 12
BLACK, WHITE, RED = (0, 0, 0), (255, 255, 255), (255, 0, 0)
SUN_X, SUN_Y, SUN_RADIUS = 192, 44, 23


def scaled(points: list[Point]) -> list[Point]:
    return [(x * DRAWN_SCALE, y * DRAWN_SCALE) for x, y in points]


def fade(pen: ImageDraw.ImageDraw, top: int, bottom: int, start: Color, end: Color) -> None:
    rows = (bottom - top) * DRAWN_SCALE
    for row in range(rows):
        color = tuple(round(a + (b - a) * row / rows) for a, b in zip(start, end))
        y = top * DRAWN_SCALE + row
        pen.line([(0, y), (WIDTH * DRAWN_SCALE, y)], color)


def draw_sky(pen: ImageDraw.ImageDraw) -> None:
    fade(pen, 50, SHORE, WHITE, (255, 215, 60))
    pen.ellipse(scaled([(SUN_X - SUN_RADIUS, SUN_Y - SUN_RADIUS),
                        (SUN_X + SUN_RADIUS, SUN_Y + SUN_RADIUS)]), RED)
    for x, y, span in [(150, 17, 6), (164, 10, 5), (229, 16, 5)]:
        wings = [(x + span * step / 8, y - span * 0.4 * math.sin(abs(step) * 0.28))
                 for step in range(-8, 9)]
        pen.line(scaled(wings), BLACK, DRAWN_SCALE * 5 // 4, joint="curve")


def draw_mountains(pen: ImageDraw.ImageDraw) -> None:
    for x, y, reach in [(238, 58, 46), (62, 68, 48), (104, 60, 48), (156, 42, 62)]:
        peak, left, right = (x, y), (x - reach, SHORE), (x + reach, SHORE)
        drop = SHORE - y
        ridge = [(x + reach * across, y + drop * down) for across, down in
                 [(-0.07, 0.25), (0.07, 0.42), (-0.05, 0.62), (0.16, 1)]]
        pen.polygon(scaled([peak, left, right]), WHITE)
        pen.polygon(scaled([peak, *ridge, right]), (50, 80, 200))
        pen.line(scaled([left, peak, right]), BLACK, DRAWN_SCALE * 3 // 2, joint="curve")


def draw_lake(pen: ImageDraw.ImageDraw) -> None:
    fade(pen, SHORE, HEIGHT, WHITE, (150, 195, 255))
    pen.rectangle(scaled([(0, SHORE - 1), (WIDTH, SHORE + 1)]), BLACK)
    for y, shift, half in [(97, 0, 22), (103, 3, 16), (109, -2, 10), (115, 1, 5)]:
        x = SUN_X + shift
        pen.rounded_rectangle(scaled([(x - half, y), (x + half, y + 3)]), DRAWN_SCALE, RED)
    pen.polygon(scaled([(110, 109), (134, 109), (130, 114), (114, 114)]), BLACK)
    for sail in [(122, 84), (122, 107), (109, 107)], [(124, 89), (124, 107), (133, 107)]:
        pen.polygon(scaled(sail), WHITE)
        pen.line(scaled(sail + sail[:2]), BLACK, DRAWN_SCALE * 5 // 4, joint="curve")


def draw_forest(pen: ImageDraw.ImageDraw) -> None:
    pen.ellipse(scaled([(-70, 108), (88, 150)]), BLACK)
    for x, foot, height in [(9, 110, 50), (27, 110, 38), (43, 112, 30), (57, 114, 21)]:
        for tier in range(4):
            tip, half = foot - height * (1 - tier * 0.2), height * (0.11 + tier * 0.04)
            base = tip + height * 0.36
            pen.polygon(scaled([(x, tip), (x - half, base), (x + half, base)]), (0, 70, 10))
        pen.rectangle(scaled([(x - 1, foot - 2), (x + 1, foot + 4)]), BLACK)


def draw_demo() -> Image.Image:
    picture = Image.new("RGB", (WIDTH * DRAWN_SCALE, HEIGHT * DRAWN_SCALE), WHITE)
    pen = ImageDraw.Draw(picture)
    for draw in draw_sky, draw_mountains, draw_lake, draw_forest:
        draw(pen)
    font = ImageFont.truetype("DejaVuSans-Bold.ttf", 33 * DRAWN_SCALE)
    pen.text(scaled([(10, 36)])[0], "epdctl", BLACK, font, anchor="ls")
    return picture.reduce(DRAWN_SCALE // SAVED_SCALE)


if __name__ == "__main__":
    default = Path(__file__).resolve().with_name("demo-source.png")
    draw_demo().save(sys.argv[1] if len(sys.argv) > 1 else default, optimize=True)
