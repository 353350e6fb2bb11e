/* Whatever is accepted gives no consent, and has a value wherever one is due. */
#include "fuzz.h"

#include "cli/settings.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct cli_settings settings = { 0 };
    struct epd_error err = { "" };
    if (is_accepted(epd_text_parse("config", data, size, &settings.text, &err), &err) &&
        is_accepted(cli_settings_parse(&settings, &err), &err)) {
        for (size_t i = 0; i < settings.count; i++) {
            const struct cli_option *option = &cli_options[settings.items[i].id];
            if (option->is_consent || !option->value != !*settings.items[i].value)
                abort();
        }
    }
    cli_settings_free(&settings);
    return 0;
}
