// SPDX-License-Identifier: GPL-3.0-or-later

#include "links/panels_link.h"

#include "base/units.h"
#include "links/link_thread.h"

#include <algorithm>

namespace gr::irs {
namespace {

//! The longest wait for a panel between two looks at the mailbox.
constexpr std::int64_t panel_slice_ns = 20'000'000;

class PanelsLink : public Link
{
public:
    PanelsLink(const Description& surface,
               const std::function<std::unique_ptr<Link>(std::size_t)>& open)
        : d_surface(surface)
    {
        for (std::size_t i = 0; i < surface.panels.size(); ++i) {
            d_links.push_back(blaming(i, [&] { return open(i); }));
        }
    }

    void serve(Mailbox& mailbox) override
    {
        std::deque<LinkThread> panels;
        for (std::size_t i = 0; i < d_links.size(); ++i) {
            panels.emplace_back(*d_links[i],
                                [this, i, &mailbox](const std::string& text) {
                                    mailbox.warn(named(i, text));
                                });
        }
        while (true) {
            Applied applied = { mailbox.take() };
            const auto parts = d_surface.split(applied.probe.configuration);
            for (std::size_t i = 0; i < panels.size(); ++i) {
                Probe part = applied.probe;
                part.configuration = parts[i];
                panels[i].mailbox().promise(d_until_ns);
                panels[i].mailbox().push(std::move(part));
            }
            gather(mailbox, panels, applied);
            d_until_ns = applied.until_ns;
            mailbox.report(applied);
        }
    }

private:
    //! The surface holds a probe from when the last panel has it until the first moves
    //! on.
    void gather(Mailbox& mailbox, std::deque<LinkThread>& panels, Applied& joint) const
    {
        joint.earliest_ns = joint.until_ns = INT64_MAX;
        for (std::size_t i = 0; i < panels.size(); ++i) {
            std::optional<Applied> part;
            while (!part) {
                mailbox.check();
                if (mailbox.closed()) {
                    panels[i].mailbox().hurry();
                }
                part = blaming(i, [&] { return panels[i].await_report(panel_slice_ns); });
            }
            joint.earliest_ns = std::min(joint.earliest_ns, part->earliest_ns);
            joint.latest_ns = std::max(joint.latest_ns, part->latest_ns);
            joint.until_ns = std::min(joint.until_ns, part->until_ns);
            joint.doubt |= part->doubt;
        }
        joint.until_ns =
            std::max(joint.until_ns, joint.latest_ns + to_ns(joint.probe.hold_s));
    }

    std::string named(std::size_t panel, const std::string& text) const
    {
        return fmt::format(
            "panel {} ({}): {}", panel + 1, d_surface.panels[panel].name, text);
    }

    template <typename Action>
    std::invoke_result_t<Action> blaming(std::size_t panel, const Action& action) const
    {
        try {
            return action();
        } catch (const std::invalid_argument& error) {
            throw std::invalid_argument(named(panel, error.what()));
        } catch (const std::runtime_error& error) {
            throw std::runtime_error(named(panel, error.what()));
        }
    }

    const Description d_surface;
    std::vector<std::unique_ptr<Link>> d_links;
    std::int64_t d_until_ns = 0; //!< as promised in the last report
};

} // namespace

std::unique_ptr<Link>
make_panels_link(const Description& surface,
                 const std::function<std::unique_ptr<Link>(std::size_t)>& open)
{
    return std::make_unique<PanelsLink>(surface, open);
}

} // namespace gr::irs
