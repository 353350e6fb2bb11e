#include "shapes.h"

/* Crowding is measured at every so many pixels of a shape. */
enum { CROWD_STRIDE = 16 };

static void flood(struct epd_shape *shape, struct epd_spot seed)
{
    shape->spots[0] = seed;
    shape->count = 1;
    epd_shape_mark(shape, seed)->round = shape->round;
    for (size_t done = 0; done < shape->count; done++) {
        const struct epd_spot spot = shape->spots[done];
        const struct epd_shift pen = epd_shape_pen(shape, epd_shape_mark(shape, spot));
        for (size_t side = 0; side < EPD_COUNT(epd_neighbors); side++) {
            struct epd_mark *mark = epd_shape_mark(shape, epd_spot_beside(spot, side));
            if (mark->kind != EPD_MARK_PAPER && mark->round < shape->round &&
                epd_pens_agree(pen, epd_shape_pen(shape, mark))) {
                mark->round = shape->round;
                shape->spots[shape->count++] = epd_spot_beside(spot, side);
            }
        }
    }
}

/* The shorter side of a rectangle with this area and outline. */
static float width_of(float area, float outline)
{
    const float excess = outline * outline / 16 - area;
    return excess > 0 ? outline / 4 - sqrtf(excess) : sqrtf(area);
}

static struct epd_tally measure(const struct epd_shape *shape)
{
    struct epd_tally tally = { .box = epd_box_at(shape->spots[0]) };
    struct epd_way way = { 0 }, papers = { 0 };
    for (size_t i = 0; i < shape->count; i++) {
        const struct epd_spot spot = shape->spots[i];
        const struct epd_mark *mark = epd_shape_mark(shape, spot);
        const struct epd_rgb paper = shape->papers->list[mark->paper].color;
        epd_way_add(&way, paper,
                    shape->bitmap->pixels[epd_bitmap_index(shape->bitmap, spot.x, spot.y)]);
        if (mark->kind != EPD_MARK_DRAWN)
            continue;
        const struct epd_shift pen = epd_shape_pen(shape, mark);
        tally.drawn++;
        tally.in_photo += mark->is_in_photo;
        tally.at_border += mark->is_at_border;
        tally.contrast += epd_shift_length(pen);
        tally.spread += epd_shift_dot(pen, pen);
        epd_way_add(&papers, epd_ink_nominal(EPD_INK_BLACK), paper);
        epd_box_include(&tally.box, spot);
        for (size_t side = 0; side < EPD_SIDES; side++) {
            const struct epd_mark *other = epd_shape_mark(shape, epd_spot_beside(spot, side));
            const struct epd_shift its = epd_shape_pen(shape, other);
            if (other->kind == EPD_MARK_DRAWN && epd_pens_agree(pen, its))
                continue;
            tally.outline++;
            tally.touching += other->kind != EPD_MARK_PAPER && !epd_pens_agree(pen, its) &&
                              epd_shift_length(its) >= EPD_CLEAR_CONTRAST / 2.0F;
        }
    }
    tally.paper =
        (struct epd_rgb){ (uint8_t)(papers.r / tally.drawn), (uint8_t)(papers.g / tally.drawn),
                          (uint8_t)(papers.b / tally.drawn) };
    tally.width = width_of(tally.drawn, tally.outline);
    tally.contrast /= tally.drawn;
    tally.spread = sqrtf(MAX(0, tally.spread / tally.drawn - tally.contrast * tally.contrast));
    tally.pen = epd_way_follow(way, tally.paper, tally.contrast);
    return tally;
}

struct epd_tally epd_shape_gather(struct epd_shape *shape, struct epd_spot seed)
{
    flood(shape, seed);
    return measure(shape);
}

int epd_shape_square_at(const struct epd_shape *shape, struct epd_spot corner)
{
    for (int side = 0; side < EPD_PAPER_SIDE; side++) {
        for (int i = 0; i <= side; i++) {
            const struct epd_spot right = { corner.x + side, corner.y + i };
            const struct epd_spot below = { corner.x + i, corner.y + side };
            if (epd_shape_mark(shape, right)->kind != EPD_MARK_DRAWN ||
                epd_shape_mark(shape, below)->kind != EPD_MARK_DRAWN)
                return side;
        }
    }
    return EPD_PAPER_SIDE;
}

/* The share of the square around a spot that is clearly drawn, on the pen's side of the paper. */
static float density_at(const struct epd_shape *shape, struct epd_spot center, struct epd_shift pen)
{
    int drawn = 0;
    for (int i = 0; i < EPD_CROWD_SIDE * EPD_CROWD_SIDE; i++) {
        const struct epd_spot spot = { center.x + i % EPD_CROWD_SIDE - EPD_CROWD_SIDE / 2,
                                       center.y + i / EPD_CROWD_SIDE - EPD_CROWD_SIDE / 2 };
        const struct epd_mark *mark = epd_shape_mark(shape, spot);
        const struct epd_shift its = epd_shape_pen(shape, mark);
        drawn += mark->kind == EPD_MARK_DRAWN && epd_shift_dot(pen, its) > 0 &&
                 epd_shift_length(its) >= EPD_CLEAR_CONTRAST;
    }
    return (float)drawn / (EPD_CROWD_SIDE * EPD_CROWD_SIDE);
}

/* The mean is of sixth powers, so that the crowded part of a shape counts most. */
float epd_shape_crowding(const struct epd_shape *shape, const struct epd_tally *tally)
{
    const struct epd_shift pen = epd_shift_between(tally->paper, tally->pen);
    float sum = 0;
    for (size_t i = 0; i < shape->count; i += CROWD_STRIDE)
        sum += powf(density_at(shape, shape->spots[i], pen), 6);
    const size_t samples = howmany(shape->count, CROWD_STRIDE);
    return EPD_CROWD_SIDE * powf(sum / (float)samples, 1.0F / 6);
}
