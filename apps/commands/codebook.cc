// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/random.h"
#include "flags/wire_flags.h"
#include "search/fixed_probes.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstring>

#include <gnuradio/irs/search.h>

namespace gr::irs::app {
namespace {

struct CodebookCommandFlags {
    int elements = 0;
    int levels = 0;
    std::optional<std::uint64_t> probes;
    std::uint64_t seed = SearchSettings().seed;
    bool hex = false;
    WireFlags surface;
};

void print(const std::string& text)
{
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) {
        fail("cannot write the codebook: {}", std::strerror(errno));
    }
}

ExitStatus write_codebook(const CodebookCommandFlags& flags)
{
    if (flags.hex && flags.surface.wire) {
        refuse("give either --hex or --wire");
    }
    const auto description = flags.surface.describe(flags.elements, flags.levels);
    if (!description && flags.elements == 0) {
        refuse("give the number of --elements, from 1 up, or a --surface");
    }
    const Surface surface =
        description ? Surface(description->groups.count(), description->levels)
                    : Surface(flags.elements, flags.levels == 0 ? 2 : flags.levels);
    const std::uint64_t probes =
        in_range("--probes",
                 flags.probes.value_or(std::max(200, 10 * surface.elements())),
                 1,
                 max_probes);

    std::function<std::string(const Configuration&)> encode;
    if (description && flags.surface.wire) {
        encode = wire_encoder(*description);
    } else if (flags.hex) {
        encode = [&](const Configuration& probe) {
            return to_hex(probe, surface.levels()) + "\n";
        };
    } else {
        encode = [](const Configuration& probe) {
            return fmt::format("{}\n", fmt::join(probe, ","));
        };
        for (int n = 0; n < surface.elements(); ++n) {
            print(fmt::format("s{}{}", n, n + 1 < surface.elements() ? ',' : '\n'));
        }
    }
    FixedProbes plan(surface, flags.seed, {});
    // Random states may not be the number of any pattern that a board stores.
    const StoredPatterns patterns =
        description ? description->patterns : StoredPatterns();
    const bool by_number = patterns.first > 0 || patterns.count > max_levels;
    Random numbers(flags.seed, Purpose::probes);
    for (std::uint64_t i = 0; i < probes; ++i) {
        print(encode(by_number ? patterns.configuration(patterns.first +
                                                        numbers.below(patterns.count))
                               : plan.next()));
    }
    return exit_done;
}

} // namespace

Action declare_codebook(Flags& flags)
{
    const auto own = std::make_shared<CodebookCommandFlags>();
    flags.add("--elements", own->elements, "Elements; 0 takes them from --surface");
    flags.add("--levels",
              own->levels,
              "States per element; 0 takes them from --surface, or else 2");
    flags.add("--probes",
              own->probes,
              "Rows to write (default: 10 per element, and at least 200)");
    flags.add("--seed", own->seed, "Picks the probes, as it does for `run`");
    flags.add("--hex", own->hex, "Print a line of hex per probe in place of CSV");
    own->surface.declare(flags);
    own->surface.declare_wire(flags);
    return [own] { return write_codebook(*own); };
}

} // namespace gr::irs::app
