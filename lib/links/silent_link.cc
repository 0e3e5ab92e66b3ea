// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/units.h"
#include "links/byte_link.h"
#include "links/conversation.h"

#include <algorithm>

namespace gr::irs {
namespace {

constexpr double default_margin_s = 0.003;
//! Nothing shows a lost command on a board that never replies, and the best must arrive.
constexpr int copies_of_best = 3;

class SilentLink : public Link
{
public:
    SilentLink(const Description& surface, std::unique_ptr<Port> port)
        : d_board(surface, std::move(port)),
          d_margin_ns(to_ns(surface.timing.margin_s.value_or(default_margin_s)))
    {
    }

    void serve(Mailbox& mailbox) override
    {
        d_board.attend(mailbox);
        while (true) {
            Applied applied = { mailbox.take() };
            const Bits bits = d_board.surface().bits(applied.probe.configuration);
            d_board.await_start();
            applied.earliest_ns = INT64_MAX;
            const int copies = applied.probe.kind == Kind::best ? copies_of_best : 1;
            for (int copy = 0; copy < copies;) {
                if (announce(mailbox, bits, applied)) {
                    d_board.count_success();
                    ++copy;
                } else {
                    d_board.count_miss();
                }
            }
            applied.latest_ns = d_free_ns;
            applied.until_ns = d_until_ns =
                std::max(applied.latest_ns + to_ns(applied.probe.hold_s),
                         host_now_ns() + d_board.least_ns(d_board.wire().shortest_bytes));
            mailbox.report(applied);
        }
    }

private:
    //! Sends the command and waits until it has taken effect. False if it was refused.
    bool announce(Mailbox& mailbox, const Bits& bits, Applied& applied)
    {
        const std::string command = d_board.format().command(bits, ++d_sequence);
        const std::int64_t least_ns = d_board.least_ns(command.size());
        mailbox.sleep_until(d_free_ns);
        mailbox.hold_until(std::max(d_until_ns, mailbox.promised_ns()) - least_ns);
        applied.earliest_ns = std::min(applied.earliest_ns, host_now_ns() + least_ns);
        d_free_ns = d_board.write(command) + d_margin_ns;

        // The command's time is longer if the kernel holds it back.
        const bool serial = d_board.line().kind == Port::Kind::serial;
        if (serial) {
            mailbox.sleep_until(d_free_ns - d_margin_ns);
        }
        if (d_board.await_departure() || !serial) {
            d_free_ns = host_now_ns() + d_board.most_ns(command.size()) + d_margin_ns;
        }
        return !d_board.listen_for(d_free_ns, [](const Answer& answer) {
            return answer.type == Answer::Type::refused;
        });
    }

    Conversation d_board;
    const std::int64_t d_margin_ns;
    std::int64_t d_until_ns = 0; //!< as promised in the last report
    std::int64_t d_free_ns = 0;  //!< the last command has taken effect by then
    std::uint8_t d_sequence = 0;
};

} // namespace

std::unique_ptr<Link> make_silent_link(const Description& surface,
                                       std::unique_ptr<Port> port)
{
    return std::make_unique<SilentLink>(surface, std::move(port));
}

} // namespace gr::irs
