/* A Raspberry Pi's pins, wired to a simulated panel through the simulated adapter's own. */
#include "pi.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { SCK_AND_SDA = 3, PULLED_UP_AT_BOOT = 0x1ff, LONGEST_SHIFT = 256 };

struct pi pi;

static void require(bool holds, const char *problem)
{
    if (holds)
        return;
    fprintf(stderr, "kernel stand-in: %s\n", problem);
    abort();
}

void pi_configure(json_t *object, struct libusb_device *adapter)
{
    json_error_t problem;
    pi = (struct pi){ .adapter = adapter, .passes_answers = true };
    require(json_unpack_ex(object, &problem, JSON_STRICT, "{ss so so s?o s?b s?b s?b s?i}", "root",
                           &pi.root, "lines", &pi.lines, "held", &pi.held, "denied", &pi.denied,
                           "is_pi5", &pi.is_pi5, "keeps_outputs", &pi.keeps_outputs,
                           "passes_answers", &pi.passes_answers, "failing_call",
                           &pi.failing_call) == 0,
            problem.text);
    adapter->unplugged = true; /* from USB */
    adapter->config.powers_up_as_uart = false;
    adapter->config.wiring.cs2 = 9;
}

void pi_boot(void)
{
    if (pi.state)
        return;
    char path[4096];
    snprintf(path, sizeof path, "%s/kernel.state", pi.root);
    const int fd = open(path, O_RDWR | O_CREAT, 0644);
    require(fd >= 0 && ftruncate(fd, sizeof *pi.state) == 0, "cannot keep the state");
    pi.state = mmap(NULL, sizeof *pi.state, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    require(pi.state != MAP_FAILED, "cannot map the state");
    close(fd);
    if (!pi.state->has_booted)
        *pi.state = (struct pi_state){ .has_booted = true, .pull_ups = PULLED_UP_AT_BOOT };
}

static void exchange(const uint8_t *request, size_t size, uint8_t *reply, size_t reply_size)
{
    struct epd_sim *sim = pi.adapter->sim;
    struct epd_error err;
    standin_clock_enter(pi.adapter);
    require(epd_sim_write(sim, request, size, &err) == EPD_OK, err.message);
    for (size_t got = 0, part; got < reply_size; got += part)
        require(epd_sim_read(sim, reply + got, reply_size - got, &part, &err) == EPD_OK,
                err.message);
    standin_clock_leave(pi.adapter);
}

static int line_of(const char *signal)
{
    const json_t *line = json_object_get(pi.lines, signal);
    return line ? (int)json_integer_value(line) : -1;
}

static void drive(bool drives_sda)
{
    const struct epd_wiring *wiring = &pi.adapter->config.wiring;
    const struct {
        int line, pin;
    } wires[] = { { line_of("cs"), wiring->cs },   { line_of("cs2"), wiring->cs2 },
                  { line_of("dc"), wiring->dc },   { line_of("rst"), wiring->rst },
                  { line_of("pwr"), wiring->pwr }, { line_of("busy"), wiring->busy } };
    unsigned levels = 0, outputs = drives_sda ? SCK_AND_SDA : 1;
    for (size_t i = 0; i < EPD_COUNT(wires); i++) {
        const uint64_t bit = wires[i].line < 0 ? 0 : 1ULL << wires[i].line;
        const bool is_output = pi.state->outputs & bit;
        /* The adapter has only pull-ups, so it drives a line that is pulled down. */
        if (is_output || (~pi.state->pull_ups & bit && wires[i].pin != wiring->busy))
            outputs |= 1U << wires[i].pin;
        if (is_output && pi.state->levels & bit)
            levels |= 1U << wires[i].pin;
    }
    exchange((const uint8_t[]){ 0x80, levels, outputs, 0x82, levels >> 8, outputs >> 8 }, 6, NULL,
             0);
}

void pi_apply(void)
{
    drive(true);
}

void pi_release_lines(void)
{
    if (!pi.keeps_outputs)
        pi.state->outputs &= ~pi.state->claimed;
    pi.state->claimed = 0;
    pi_apply();
}

bool pi_attach(void)
{
    if (pi.adapter->sim)
        return true;
    struct epd_error err;
    const enum epd_status status = epd_sim_open(&pi.adapter->config, &pi.adapter->sim, &err);
    require(status == EPD_OK || status == EPD_ERR_ADAPTER, err.message);
    if (status != EPD_OK)
        return false;
    standin_clock_start(pi.adapter);
    pi.state->messages = pi.state->calls = pi.state->fastest_hz = 0;
    /* Those of a run that was killed. */
    pi_release_lines();
    return true;
}

bool pi_sample(unsigned line)
{
    uint8_t pins;
    if ((int)line != line_of("busy"))
        return (pi.state->outputs >> line & 1 ? pi.state->levels : pi.state->pull_ups) >> line & 1;
    exchange((const uint8_t[]){ 0x81, 0x87 }, 2, &pins, 1);
    return pins >> pi.adapter->config.wiring.busy & 1;
}

void pi_shift(const uint8_t *out, uint8_t *in, size_t size, unsigned clock_hz)
{
    const unsigned divisor = (30000000 + clock_hz - 1) / clock_hz - 1;
    if (in)
        drive(false);
    for (size_t done = 0; done < size; done += LONGEST_SHIFT) {
        const size_t part = size - done < LONGEST_SHIFT ? size - done : LONGEST_SHIFT;
        uint8_t request[7 + LONGEST_SHIFT + 1] = {
            0x8a, 0x86, divisor, divisor >> 8, in ? 0x20 : 0x11, part - 1, 0, 0x87
        };
        for (size_t i = 0; !in && i < part; i++)
            request[7 + i] = out ? out[done + i] : 0;
        exchange(request, in ? 8 : 7 + part, in ? in + done : NULL, in ? part : 0);
    }
}
