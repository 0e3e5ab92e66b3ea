// SPDX-License-Identifier: GPL-3.0-or-later

// Runs firmware for an Arduino Uno in simavr, never ahead of real time, with its UART on
// a pty and a chain of shift registers on pins 11 (data), 13 (clock) and 10 (latch).
//
//     virtual_arduino FIRMWARE.elf BITS
//
// It prints the pty's path, then "TIME BITS" at each latch: CLOCK_MONOTONIC in
// nanoseconds, and the chain with the bit that was shifted first in front. It ends with
// its input.

#include <fcntl.h>
#include <poll.h>
#include <simavr/avr_ioport.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <thread>

namespace {

using Clock = std::chrono::steady_clock;

constexpr std::uint32_t clock_hz = 16'000'000;
constexpr std::uint32_t slice_cycles = clock_hz / 5000;

struct Board {
    int pty = -1;
    std::string chain;
    bool data = false;
    bool room = true; //!< in the simulated UART
};

template <void (*action)(Board&, std::uint32_t value, std::uint32_t before)>
void watch(avr_t* avr, Board& board, std::uint32_t device, int signal)
{
    const auto hook = [](avr_irq_t* irq, std::uint32_t value, void* context) {
        action(*static_cast<Board*>(context), value, irq->value);
    };
    avr_irq_register_notify(avr_io_getirq(avr, device, signal), hook, &board);
}

void on_data(Board& board, std::uint32_t level, std::uint32_t) { board.data = level; }
void on_room(Board& board, std::uint32_t, std::uint32_t) { board.room = true; }
void on_full(Board& board, std::uint32_t full, std::uint32_t) { board.room = !full; }

void on_clock(Board& board, std::uint32_t level, std::uint32_t before)
{
    if (level && !before) {
        board.chain = board.chain.substr(1) + (board.data ? '1' : '0');
    }
}

void on_latch(Board& board, std::uint32_t level, std::uint32_t before)
{
    if (level && !before) {
        const std::chrono::nanoseconds now = Clock::now().time_since_epoch();
        std::printf("%s %s\n", std::to_string(now.count()).c_str(), board.chain.c_str());
        std::fflush(stdout);
    }
}

void on_byte(Board& board, std::uint32_t value, std::uint32_t)
{
    const char byte = static_cast<char>(value);
    if (write(board.pty, &byte, 1) != 1) {
        std::perror("virtual_arduino: a byte was lost");
    }
}

bool input_has_ended()
{
    pollfd input = { STDIN_FILENO, POLLIN, 0 };
    return poll(&input, 1, 0) > 0;
}

} // namespace

int main(int argc, char** argv)
{
    avr_global_logger_set([](avr_t*, int, const char*, va_list) {});
    static elf_firmware_t firmware = {};
    if (argc != 3 || elf_read_firmware(argv[1], &firmware) != 0) {
        std::fputs("usage: virtual_arduino FIRMWARE.elf BITS\n", stderr);
        return 2;
    }
    avr_t* avr = avr_make_mcu_by_name("atmega328p");
    avr_init(avr);
    firmware.frequency = clock_hz;
    avr_load_firmware(avr, &firmware);

    Board board = { posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK),
                    std::string(std::atoi(argv[2]), '0') };
    if (grantpt(board.pty) != 0 || unlockpt(board.pty) != 0) {
        std::perror("virtual_arduino: no pty");
        return 1;
    }
    std::uint32_t flags = 0; // Neither echo the UART nor sleep while it is polled.
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
    watch<on_data>(avr, board, AVR_IOCTL_IOPORT_GETIRQ('B'), 3);
    watch<on_clock>(avr, board, AVR_IOCTL_IOPORT_GETIRQ('B'), 5);
    watch<on_latch>(avr, board, AVR_IOCTL_IOPORT_GETIRQ('B'), 2);
    watch<on_byte>(avr, board, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT);
    watch<on_room>(avr, board, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUT_XON);
    watch<on_full>(avr, board, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUT_XOFF);
    avr_irq_t* receiver = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT);
    // Time for setup(), so that the board hears the first byte.
    while (avr->cycle < clock_hz / 100 && avr_run(avr) != cpu_Crashed) {
    }
    std::printf("%s\n", ptsname(board.pty));
    std::fflush(stdout);

    while (!input_has_ended()) {
        for (unsigned char byte = 0; board.room && read(board.pty, &byte, 1) == 1;) {
            avr_raise_irq(receiver, byte);
        }
        const auto slice_end = Clock::now() + std::chrono::microseconds(200);
        for (const auto end = avr->cycle + slice_cycles; avr->cycle < end;) {
            if (avr_run(avr) == cpu_Crashed) {
                std::fputs("virtual_arduino: the firmware crashed\n", stderr);
                return 1;
            }
        }
        std::this_thread::sleep_until(slice_end);
    }
    return 0;
}
