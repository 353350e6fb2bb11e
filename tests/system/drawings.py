"""Seeded pictures of the kinds that people put on a panel."""
import colorsys
import random

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

FONTS = ["DejaVuSans.ttf", "DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSerif.ttf", "DejaVuSansMono.ttf"]
WORDS = "Kitchen 21.5°C Mill Lane Battery 86% Tuesday Queue 4096 Wind gusts Boom! Harbour offline".split()
# Shapes are drawn this much larger and shrunk, which gives them soft edges.
SCALE = 2


class Sheet:
    def __init__(self, seed, size):
        self.random = random.Random(seed)
        self.width, self.height = size
        self.large = Image.new("RGB", (SCALE * self.width, SCALE * self.height), "white")
        self.draw = ImageDraw.Draw(self.large)
        self.texts = []

    def color(self, saturation=(0.2, 1), value=(0.3, 1)):
        hsv = self.random.random(), self.random.uniform(*saturation), self.random.uniform(*value)
        return tuple(round(255 * part) for part in colorsys.hsv_to_rgb(*hsv))

    def pastel(self):
        return self.color((0.03, 0.3), (0.8, 1))

    def point(self):
        return self.random.randrange(self.width), self.random.randrange(self.height)

    def box(self, most):
        x, y = self.point()
        return x, y, x + self.random.randint(8, most), y + self.random.randint(8, most)

    def shape(self, name, points, *more, width=1, **style):
        getattr(self.draw, name)([SCALE * int(n) for n in np.ravel(points)], *more, width=round(SCALE * width), **style)

    def fill(self, color):
        self.shape("rectangle", (0, 0, self.width, self.height), fill=color)

    def text(self, place, color, sizes, room=1000, halo=None):
        """Returns the height of the line."""
        size = self.random.randint(*sizes)
        font = ImageFont.truetype(self.random.choice(FONTS), size)
        words = " ".join(self.random.sample(WORDS, self.random.randint(1, 3)))
        while words and font.getlength(words) > room:
            words = words[:-1]
        if place[1] + size * 5 // 4 <= self.height:
            self.texts.append((place, words, font, color, halo))
        return size * 5 // 4

    def finish(self):
        picture = self.large.reduce(SCALE)
        for place, words, font, color, halo in self.texts:
            ImageDraw.Draw(picture).text(place, words, color, font, stroke_width=2 if halo else 0, stroke_fill=halo)
        return picture

    def is_clean(self, text, preview):
        """Whether the letters have one ink, and the pixels that touch them have others."""
        (x, y), words, font, *_ = text
        box = x - 2, y, min(x + int(font.getlength(words)) + 2, self.width), min(y + font.size * 5 // 4, self.height)
        cover = Image.new("L", (box[2] - box[0], box[3] - box[1]))
        ImageDraw.Draw(cover).text((2, 0), words, 255, font)
        inks = np.asarray(preview.crop(box).convert("L"))
        core = np.asarray(cover) >= 200
        beside = (np.asarray(cover) < 40) & (np.asarray(cover.filter(ImageFilter.MaxFilter(3))) >= 200)
        if not core.any():
            return True
        is_pen = inks == np.bincount(inks[core]).argmax()
        return is_pen[core].mean() >= 0.95 and is_pen[beside].mean() <= 0.05


def luma(color):
    return np.dot(color, (0.299, 0.587, 0.114))


def street_map(sheet):
    pick = sheet.random
    sheet.fill(sheet.color((0, 0.08), (0.9, 1)))
    for _ in range(6):
        sheet.shape("polygon", [sheet.point() for _ in range(4)], fill=sheet.pastel())
    step, edge = pick.randint(12, 40), pick.choice([None, sheet.color((0, 0.2), (0.6, 0.8))])
    houses = [sheet.pastel() for _ in range(3)]
    for x in range(0, sheet.width, step):
        for y in range(0, sheet.height, step):
            if pick.random() < 0.6:
                sheet.shape("rectangle", (x, y, x + step - 4, y + step - 5), fill=pick.choice(houses), outline=edge)
    for _ in range(16):
        road, width = [sheet.point() for _ in range(3)], pick.randint(2, 14)
        if pick.random() < 0.5:
            sheet.shape("line", road, fill="#aaaaaa", width=width + 2)
        sheet.shape("line", road, fill=pick.choice(["white", "#f7fabf", "#fcd6a4", "#e892a2", "#aad3df"]), width=width)
    halo = pick.choice([None, "white"])
    for y in range(4, sheet.height - 20, 36):
        sheet.text((sheet.point()[0], y), sheet.color(value=(0, 0.45)), (11, 16), halo=halo)


def illustration(sheet):
    top, bottom = sheet.color(), sheet.color()
    is_shaded = sheet.random.random() < 0.4
    for y in range(sheet.height):
        part = y / sheet.height * is_shaded
        sheet.shape("rectangle", (0, y, sheet.width, y + 1),
                    fill=tuple(round(a + (b - a) * part) for a, b in zip(top, bottom)))
    for _ in range(8):
        sheet.shape("polygon", [sheet.point() for _ in range(3)], fill=sheet.color())
    for _ in range(40):
        sheet.shape(sheet.random.choice(["ellipse", "rectangle"]), sheet.box(sheet.random.choice([16, 90])),
                    fill=sheet.color((0, 1), (0.1, 1)))
    for _ in range(6):
        sheet.shape("line", [sheet.point(), sheet.point()], fill=sheet.color(), width=sheet.random.randint(1, 9))
    sheet.text((20, 10), sheet.random.choice(["white", "black"]), (18, 64))


def chart(sheet, paper=None, pen="#333333", grid="#dddddd"):
    pick, width, height = sheet.random, sheet.width, sheet.height
    sheet.fill(paper or pick.choice(["white", "#fafafa", "#eaeaf2"]))
    for y in range(40, height - 20, 44):
        sheet.shape("line", (60, y, width, y), fill=grid)
        sheet.text((2, y - 8), pen, (10, 13), 54)
    step, colors = pick.randint(6, 40), [sheet.color(value=(0.5, 1)) for _ in range(4)]
    for k, x in enumerate(range(64, width // 2, step)):
        sheet.shape("rectangle", (x, pick.randint(height // 2, height - 30), x + step * 3 // 4, height - 20),
                    fill=colors[k % 4])
    side = min(width, height) // 2
    for k, color in enumerate(colors):
        sheet.shape("line", [(x, pick.randint(40, height // 2)) for x in range(60, width, 70)], fill=color,
                    width=pick.choice([1, 1.5, 2, 3, 5]))
        sheet.shape("pieslice", (width - side, height - side, width - 8, height - 8), 90 * k, 90 * k + 90, fill=color)
        sheet.shape("rectangle", (64 + 130 * k, 12, 76 + 130 * k, 24), fill=color)
        sheet.text((82 + 130 * k, 10), pen, (11, 15), 105)
    sheet.shape("line", (60, 36, 60, height - 20, width // 2, height - 20), fill=pen)


def comic(sheet):
    pick, third = sheet.random, sheet.width // 3
    for left in range(0, 3 * third, third):
        sheet.shape("rectangle", (left + 6, 6, left + third - 6, sheet.height - 6), fill=sheet.color(value=(0.6, 1)),
                    outline="black", width=3)
    for _ in range(30):
        sheet.shape("ellipse", sheet.box(130), fill=pick.choice([sheet.color(), sheet.pastel(), "black"]),
                    outline="black", width=pick.choice([1, 2, 3]))
    x, y = sheet.point()
    for offset in range(0, 80, pick.randint(4, 8)):
        sheet.shape("line", (x + offset, y, x + offset - 40, y + 60), fill="black")
    for left in range(0, 3 * third, third):
        sheet.shape("rounded_rectangle", (left + 14, 16, left + third - 14, 90), 30, fill="white", outline="black", width=2)
        for y in 24, 44, 64:
            sheet.text((left + 26, y), "black", (11, 17), third - 50)


def tiles(sheet, paper, choose_colors):
    sheet.fill(paper)
    across, down = sheet.random.randint(130, 260), sheet.random.randint(70, 160)
    for left in range(0, sheet.width - 60, across):
        for top in range(0, sheet.height - 40, down):
            tile, pen = choose_colors()
            sheet.shape("rounded_rectangle", (left + 5, top + 5, left + across - 5, top + down - 5), 12, fill=tile)
            y = top + 12
            for sizes in (11, 20), (16, 44), (10, 14), (10, 14):
                if y + sizes[1] * 5 // 4 < top + down - 8:
                    y += sheet.text((left + 14, y), pen, sizes, across - 28)


def dashboard(sheet):
    def choose_colors():
        tile = sheet.random.choice([sheet.color(), sheet.color(), sheet.pastel(), (255, 255, 255)])
        if luma(tile) < sheet.random.uniform(110, 190):
            return tile, "white"
        return tile, sheet.color((0, 1), (0, 0.6 if luma(tile) > 200 else 0.15))
    tiles(sheet, sheet.random.choice(["white", "#f5f5f5", "#eceff1"]), choose_colors)


def dark_theme(sheet):
    paper = sheet.color((0, 0.4), (0.03, 0.16))
    if sheet.random.random() < 0.3:
        chart(sheet, paper, "#c8c8c8", "#3a3a3a")
    else:
        tiles(sheet, paper, lambda: (sheet.color((0, 0.6), (0.12, 0.35)), sheet.color((0, 0.6), (0.75, 1))))


KINDS = {kind.__name__: kind for kind in (street_map, illustration, chart, comic, dashboard, dark_theme)}


def drawing(kind, seed, size):
    sheet = Sheet(f"{kind} {seed}", size)
    KINDS[kind](sheet)
    return sheet.finish(), sheet


def share_of_other_tone(one, other):
    """The share of pixels whose luminance, seen from afar, differs by a third of the range."""
    a, b = (np.asarray(picture.convert("L").filter(ImageFilter.GaussianBlur(5)), int) for picture in (one, other))
    return float((abs(a - b) >= 85).mean())
