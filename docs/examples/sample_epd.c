/* A demo in the style of a panel vendor's, for docs/panels.md. 128x296, SSD1680. */
/* clang-format off */
#include "board.h"

#define WIDTH 128
#define HEIGHT 296

static const uint8_t lut_full[153] = {
    0x80, 0x48, 0x40, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    0x40, 0x48, 0x80, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    0x80, 0x48, 0x40, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    0x40, 0x48, 0x80, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    0,    0,    0,    0, 0, 0, 0, 0, 0, 0, 0, 0,
    20, 0, 0, 0,  0, 0, 0,
    12, 0, 0, 12, 0, 0, 1,
    20, 0, 0, 0,  0, 0, 0,
    0, 0, 0, 0, 0, 0, 0,  0, 0, 0, 0, 0, 0, 0,  0, 0, 0, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0, 0,  0, 0, 0, 0, 0, 0, 0,  0, 0, 0, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0, 0,  0, 0, 0, 0, 0, 0, 0,  0, 0, 0, 0, 0, 0, 0,
    0x22, 0x22, 0x22, 0x22, 0x22, 0x22, 0, 0, 0,
};

void EPD_Init(void)
{
    Reset();
    SendCommand(0x12); WaitBusy();
    SendCommand(0x01); SendData(0x27); SendData(0x01); SendData(0x00);
    SendCommand(0x11); SendData(0x03);
    SendCommand(0x44); SendData(0x00); SendData(WIDTH / 8 - 1);
    SendCommand(0x45); SendData(0x00); SendData(0x00); SendData(0x27); SendData(0x01);
    SendCommand(0x3C); SendData(0x05);
    SendCommand(0x21); SendData(0x00); SendData(0x80);
}

void EPD_Display(const uint8_t *image)
{
    SendCommand(0x32); SendBytes(lut_full, sizeof lut_full);
    SendCommand(0x3F); SendData(0x22);
    SendCommand(0x03); SendData(0x17);
    SendCommand(0x04); SendData(0x41); SendData(0x00); SendData(0x32);
    SendCommand(0x2C); SendData(0x36);
    SendCommand(0x4E); SendData(0x00);
    SendCommand(0x4F); SendData(0x00); SendData(0x00);
    SendCommand(0x24); SendBytes(image, WIDTH / 8 * HEIGHT);
    SendCommand(0x22); SendData(0xC7);
    SendCommand(0x20); WaitBusy();
}

void EPD_Sleep(void)
{
    SendCommand(0x10); SendData(0x01);
}
