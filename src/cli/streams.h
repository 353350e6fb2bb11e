/* Standard output and error. A terminal that Ctrl-S has stopped, or a pipe that nobody reads,
 * blocks a write for good, so what cannot leave in time waits here while the panel is powered down.
 */
#ifndef EPD_CLI_STREAMS_H
#define EPD_CLI_STREAMS_H

#include "epd/buffer.h"

enum { CLI_UNTIL_SIGNAL = 0 };

/* What waits to be sent. Append to it. */
struct epd_buffer *cli_stream(int fd);
/* Sends what waits, for `patience_ms` or CLI_UNTIL_SIGNAL. Returns whether nothing is left. */
bool cli_stream_send(int fd, unsigned patience_ms);
/* The errno of the first output that was lost, or 0. */
int cli_stream_loss(int fd);

#endif
