/* How each chip lays out its OTP, and what the files that work on one share. */
#ifndef EPD_CONTROLLER_UC81XX_OTP_H
#define EPD_CONTROLLER_UC81XX_OTP_H

#include "uc81xx.h"

enum { UC_BLANK = 0xff, UC_LAST_BOUNDARY = 0x7f };

struct uc_otp_area {
    size_t first, last;
};

struct uc_otp_setting {
    const char *name;
    size_t offset, size;
};

struct uc_otp_table {
    uint8_t opcode;
    size_t offset, size;
    size_t first_state; /* the bytes before it are masks */
};

/* What is stored for one range of temperatures. Offsets are within the range. */
struct uc_range_layout {
    size_t vcom;
    uint8_t vcom_mask;
    /* Each list is ended by a zero size. The second is NULL if three inks make no difference. */
    const struct uc_otp_table *tables, *three_ink_tables;
    /* Adds the frame rate, the voltages and the options, as the commands that set them. */
    void (*unpack_settings)(const uint8_t *bank, const uint8_t *range, struct epd_lut *lut);
};

/* How far the places of a map's waveforms can be trusted. */
enum uc_certainty { UC_CERTAIN, UC_AMBIGUOUS, UC_GUESSED };

/* Whether a byte comes between command A2 and the OTP. */
enum uc_dummy { UC_NO_DUMMY, UC_DUMMY, UC_MAYBE_DUMMY };

/* A bank is in use if it starts with the check code. From `revision` on, offsets are within it. */
struct uc_otp_map {
    struct epd_otp_map head; /* named as the chip's LUT layout is */
    const char *title;
    size_t size, bank_size;
    /* The maker's bytes, which must not be burnt and need not read back; zeros where unused. */
    struct uc_otp_area reserved[2];
    enum uc_dummy dummy;
    bool prefers_second_bank;
    const char *twins_with_vpp; /* chips that pass for this one, and can make VPP; may be NULL */
    uint8_t program_parameter;  /* of command A0 */
    double vpp_volts;
    /* The map of an earlier chip that goes by the same name; NULL if there is none. */
    const struct uc_otp_map *predecessor;
    /* False for the dump of another chip with an OTP of this size. May be NULL. */
    bool (*resembles)(const uint8_t *dump);

    size_t revision, revision_size;
    bool header_is_guessed; /* beyond the revision */
    size_t boundaries, boundary_count;
    bool boundary_starts_range; /* rather than ends the one below */
    size_t defaults_key;        /* a panel setting follows it */
    bool has_third_ink_bit;
    const struct uc_otp_setting *defaults; /* ended by a NULL name */

    size_t ranges, range_bytes;
    bool has_packed_groups; /* of seven bytes, in place of states of six */
    enum uc_certainty certainty;
    const struct uc_range_layout *range;
};

/* otp_maps.c */
const struct uc_otp_map *epd_uc_map_of(const struct epd_chip *chip);
/* The same, or its predecessor unless the bytes show the later chip. */
const struct uc_otp_map *epd_uc_map_of_dump(const struct epd_chip *chip, const uint8_t *dump);

/* otp_read.c. The chip's map, or its predecessor's unless the revision shows the later chip. */
enum epd_status epd_uc_choose_map(struct epd_controller *controller, const struct uc_otp_map **map,
                                  struct epd_error *err);

/* otp_header.c */
bool epd_uc_is_blank(const uint8_t *bytes, size_t size);
/* NULL if none is in use. */
const uint8_t *epd_uc_find_bank(const struct uc_otp_map *map, const uint8_t *bytes);
size_t epd_uc_count_ranges(const struct uc_otp_map *map, const uint8_t *bank);
int epd_uc_boundary(const struct uc_otp_map *map, const uint8_t *bank, size_t index);
bool epd_uc_boundaries_ascend(const struct uc_otp_map *map, const uint8_t *bank);
/* The index of the range that the chip picks. */
size_t epd_uc_pick_range(const struct uc_otp_map *map, const uint8_t *bank, double celsius);
/* False if that range is blank, or its place a guess. */
bool epd_uc_range_vcom(const struct uc_otp_map *map, const uint8_t *bank, size_t index,
                       uint8_t *code);
void epd_uc_decode_header(const struct epd_chip *chip, const struct uc_otp_map *map,
                          struct epd_otp *otp);

/* otp_waveforms.c */
/* For this chip's number of inks. */
const struct uc_otp_table *epd_uc_tables_of(const struct epd_chip *chip,
                                            const struct uc_otp_map *map);
/* `lut` starts with only its layout. */
enum epd_status epd_uc_take_range(const struct uc_otp_map *map, const struct uc_otp_table *tables,
                                  const uint8_t *bank, const uint8_t *range, struct epd_lut *lut,
                                  struct epd_error *err);
enum epd_status epd_uc_check_query(const struct epd_chip *chip, const struct epd_lut_query *query,
                                   struct epd_error *err);
/* A place that fails its check is EPD_ERR_UNSUPPORTED. If the query chose it, it is decoded all the
 * same, with a warning to `watcher`, which may be NULL. */
enum epd_status epd_uc_take_luts(const struct epd_chip *chip, const struct uc_otp_map *map,
                                 const struct epd_otp *otp, const struct epd_lut_query *query,
                                 const struct epd_watcher *watcher, struct epd_lut_sample *samples,
                                 size_t count, struct epd_error *err);

#endif
