"""What the fault of a driver leaves on the glass, from the picture there and the one that it sends."""
import numpy

from traffic import INKS

WHITE, BLACK = (numpy.array(INKS[ink], numpy.uint8) for ink in ("white", "black"))


def where(mask, one, other):
    return numpy.where(mask[..., None], one, other)


def has(pixels, ink):
    return (pixels == INKS[ink]).all(axis=2)


def partial(first, second, old):
    """A partial refresh drives only the pixels in which the new picture differs from the old RAM."""
    return where((second != old).any(axis=2), second, first)


def over_white(first, second):
    return partial(first, second, WHITE)


def over_red_as_white(first, second):
    return partial(first, second, where(has(first, "black"), BLACK, WHITE))


def over_the_red_plane(first, second):
    return partial(first, second, where(has(first, "red"), WHITE, BLACK))


def left_half_over_white(first, second):
    half = first.shape[1] // 2
    return numpy.hstack([over_white(first, second)[:, :half], first[:, half:]])


def unchanged(first, _):
    return first


def inverted(_, second):
    return 255 - second


def shifted_left(_, second):
    return numpy.hstack([second[:, 1:], numpy.full_like(second[:, :1], 255)])
