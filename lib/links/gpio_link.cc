// SPDX-License-Identifier: GPL-3.0-or-later

#include "links/gpio_link.h"

#include "base/units.h"
#include "links/formats/wire_format.h"
#include "links/ports/gpiochip.h"

namespace gr::irs {
namespace {

//! A sleep overshoots by about this much, so shorter waits spin.
constexpr std::int64_t shortest_sleep_ns = 60'000;

class GpioLink : public Link
{
public:
    GpioLink(const Description& surface, const std::string& chip)
        : d_surface(surface),
          d_format(make_pin_format(surface)),
          d_wire(d_format->traits()),
          d_lines(chip, d_wire.pins, d_wire.idle),
          d_awake_ns(host_now_ns() + to_ns(surface.timing.startup_s))
    {
    }

    void serve(Mailbox& mailbox) override
    {
        while (true) {
            Applied applied = { mailbox.take() };
            const auto steps =
                d_format->steps(d_surface.bits(applied.probe.configuration));
            mailbox.sleep_until(d_awake_ns);
            for (std::size_t i = 0; i < steps.size(); ++i) {
                // The steps that only prepare run while the last probe is being measured.
                if (i + d_wire.acting_steps == steps.size()) {
                    mailbox.hold_until(std::max(d_until_ns, mailbox.promised_ns()));
                    applied.earliest_ns = host_now_ns();
                }
                step(mailbox, steps[i]);
            }
            applied.latest_ns =
                d_stepped_ns + to_ns(d_surface.timing.margin_s.value_or(0));
            applied.until_ns = d_until_ns =
                applied.latest_ns + to_ns(applied.probe.hold_s);
            mailbox.report(applied);
        }
    }

private:
    void step(Mailbox& mailbox, std::uint64_t levels)
    {
        const std::int64_t step_ns = to_ns(d_surface.timing.step_s);
        mailbox.sleep_until(step_ns < shortest_sleep_ns ? 0 : d_stepped_ns + step_ns);
        while (host_now_ns() < d_stepped_ns + step_ns) {
        }
        d_lines.set(levels);
        d_stepped_ns = host_now_ns();
    }

    const Description d_surface;
    const std::unique_ptr<PinFormat> d_format;
    const PinFormat::Traits d_wire;
    GpioLines d_lines;
    const std::int64_t d_awake_ns;
    std::int64_t d_stepped_ns = 0;
    std::int64_t d_until_ns = 0;
};

} // namespace

std::unique_ptr<Link> make_gpio_link(const Description& surface, const std::string& chip)
{
    return std::make_unique<GpioLink>(surface, chip);
}

} // namespace gr::irs
