#include "screen.h"

#include "epd/escape.h"

#include <curses.h>
#include <locale.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <term.h>
#include <termios.h>
#include <unistd.h>
#include <wchar.h>

/* These end the program where it stands. All others that may come are caught in signals.c. */
static const int fatal_signals[] = { SIGSEGV, SIGBUS,  SIGILL,  SIGFPE,
                                     SIGABRT, SIGUSR1, SIGUSR2, SIGXCPU };

static SCREEN *screen;
static struct termios found_modes;
static char farewell[256];

/* In a unit's process, standard output is not the terminal. */
static void restore_and_die(int number)
{
    if (tcsetattr(STDOUT_FILENO, TCSANOW, &found_modes) == 0 &&
        write(STDOUT_FILENO, farewell, strlen(farewell)) < 0)
        _exit(128 + number);
    signal(number, SIG_DFL);
    raise(number);
}

static void handle_fatal_signals(void (*handler)(int))
{
    for (size_t i = 0; i < EPD_COUNT(fatal_signals); i++)
        signal(fatal_signals[i], handler);
}

static void mix_paints(void)
{
    static const short inks[PAINT_COUNT][2] = {
        [PAINT_PASS] = { COLOR_BLACK, COLOR_GREEN },
        [PAINT_FAIL] = { COLOR_WHITE, COLOR_RED },
        [PAINT_ERROR] = { COLOR_BLACK, COLOR_YELLOW },
        [PAINT_QUESTION] = { COLOR_BLACK, COLOR_CYAN },
        [PAINT_REFUSAL] = { COLOR_WHITE, COLOR_MAGENTA },
        [PAINT_RED_TEXT] = { COLOR_RED, -1 },
        [PAINT_YELLOW_TEXT] = { COLOR_YELLOW, -1 },
    };
    const char *no_color = getenv("NO_COLOR");
    if ((no_color && *no_color) || !has_colors())
        return;
    start_color();
    use_default_colors();
    for (int paint = PAINT_PLAIN + 1; paint < PAINT_COUNT; paint++)
        init_pair((short)paint, inks[paint][0], inks[paint][1]);
}

static bool can_place_cursor(void)
{
    int cause;
    if (setupterm(NULL, STDOUT_FILENO, &cause) != OK)
        return false;
    const bool can = cursor_address;
    snprintf(farewell, sizeof farewell, "%s%s", exit_attribute_mode ? exit_attribute_mode : "",
             exit_ca_mode ? exit_ca_mode : "");
    del_curterm(cur_term);
    return can;
}

bool cli_screen_open(void)
{
    /* Like all of epdctl's output, the board is UTF-8. */
    if (tcgetattr(STDOUT_FILENO, &found_modes) != 0 || !can_place_cursor() ||
        !setlocale(LC_CTYPE, "C.UTF-8"))
        return false;
    screen = newterm(NULL, stdout, stdin);
    if (!screen)
        return false;
    handle_fatal_signals(restore_and_die);
    /* The units' processes would inherit the handler of ncurses. Each picture asks for the size. */
    signal(SIGWINCH, SIG_DFL);
    cbreak();
    noecho();
    typeahead(-1);
    mix_paints();
    return true;
}

void cli_screen_close(void)
{
    /* The shell must not take a late scan for a command. */
    tcflush(STDOUT_FILENO, TCIFLUSH);
    endwin();
    delscreen(screen);
    handle_fatal_signals(SIG_DFL);
}

struct cli_area cli_screen_begin(void)
{
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row && size.ws_col &&
        is_term_resized(size.ws_row, size.ws_col)) {
        resize_term(size.ws_row, size.ws_col);
        clearok(curscr, TRUE);
    }
    erase();
    return (struct cli_area){ 0, 0, COLS, LINES };
}

void cli_screen_show(int cursor_x, int cursor_y)
{
    move(cursor_y, cursor_x);
    refresh();
}

void cli_screen_beep(void)
{
    beep();
}

void cli_screen_choose(enum cli_paint paint, bool is_inverse)
{
    attr_set(is_inverse ? A_REVERSE : A_NORMAL, (short)(COLORS ? paint : PAINT_PLAIN), NULL);
}

void cli_screen_fill(struct cli_area area, const char *character)
{
    for (int y = area.y; y < area.y + area.height; y++)
        for (int x = area.x; x < area.x + area.width; x++)
            mvaddstr(y, x, character);
}

struct wide_text {
    wchar_t characters[1024];
    int count;
};

static void widen(const char *text, struct wide_text *wide)
{
    struct epd_buffer harmless = { 0 };
    epd_escape_line(&harmless, text);
    const size_t count =
        mbstowcs(wide->characters, epd_buffer_text(&harmless), EPD_COUNT(wide->characters));
    wide->count = count == (size_t)-1 ? 0 : (int)count;
    for (int i = 0; i < wide->count; i++)
        if (wcwidth(wide->characters[i]) < 0)
            wide->characters[i] = L'?';
    epd_buffer_free(&harmless);
}

/* The end of the last word that fits, or else of a hyphen. Only a word wider than that is cut. */
static int find_break(const struct wide_text *wide, int start, int width)
{
    int end = start, gap = start, hyphen = start;
    for (int used = 0; end < wide->count; end++) {
        gap = wide->characters[end] == L' ' ? end : gap;
        hyphen = end > start + 1 && wide->characters[end - 1] == L'-' ? end : hyphen;
        used += wcwidth(wide->characters[end]);
        if (used > width)
            return gap > start ? gap : hyphen > start ? hyphen : end;
    }
    return end;
}

void cli_screen_write(struct cli_area area, const char *text)
{
    struct wide_text wide;
    widen(text, &wide);
    for (int row = 0, start = 0; row < area.height && area.width > 0 && start < wide.count; row++) {
        int end = find_break(&wide, start, area.width);
        if (end < wide.count && row + 1 == area.height) {
            end = find_break(&wide, start, area.width - 1);
            wide.characters[end++] = L'…';
        }
        mvaddnwstr(area.y + row, area.x, wide.characters + start, end - start);
        start = end + (end < wide.count && wide.characters[end] == L' ');
    }
}

int cli_screen_write_end(struct cli_area area, const char *text)
{
    struct wide_text wide;
    widen(text, &wide);
    if (area.width < 1)
        return 0;
    int start = 0, used = wcswidth(wide.characters, (size_t)wide.count);
    if (used > area.width) {
        while (used >= area.width)
            used -= wcwidth(wide.characters[start++]);
        wide.characters[--start] = L'…';
        used++;
    }
    mvaddnwstr(area.y, area.x, wide.characters + start, wide.count - start);
    return used;
}
