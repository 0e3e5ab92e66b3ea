// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/search.h>

#include <utility>

namespace gr::irs {

/*!
 * \brief Holds any object with ask(), tell() and best(), to serve as a search's method.
 *
 * \code
 * settings.own_methods["mine"] = [](const SearchSettings& s) { return Mine(s); };
 * settings.method = "mine";
 * \endcode
 *
 * - `ask()` returns a Configuration, an optional one, or a vector of them. Nothing ends
 *   the probing. It is called again only once all that it returned has been told.
 * - `tell(const Configuration&, const std::vector<double>& powers)` takes a measurement,
 *   as Search::tell() does. That of a resumed log was not asked for.
 * - `best()` returns the Configuration to apply. It may be called at any time.
 *
 * The method gets up to `probes` measurements. The search then measures 32 more, to hold
 * its answer against random configurations. An exception ends the run with its message.
 *
 * The settings that the function is given name the method "rms", so a Search made from
 * them hands out the random probes that the built-in methods get. One object is called by
 * one thread at a time, but a sweep makes and runs several at once.
 */
class OwnMethod
{
public:
    template <typename Object, typename = decltype(&Object::best)>
    OwnMethod(Object object)
    {
        const auto held = std::make_shared<Object>(std::move(object));
        d_ask = [held] { return as_list(held->ask()); };
        d_tell = [held](const Configuration& probe, const std::vector<double>& powers) {
            held->tell(probe, powers);
        };
        d_best = [held] { return held->best(); };
    }

    std::vector<Configuration> ask() { return d_ask(); }
    void tell(const Configuration& configuration, const std::vector<double>& powers)
    {
        d_tell(configuration, powers);
    }
    Configuration best() { return d_best(); }

private:
    static std::vector<Configuration> as_list(std::vector<Configuration> probes)
    {
        return probes;
    }
    static std::vector<Configuration> as_list(std::optional<Configuration> probe)
    {
        return probe ? std::vector<Configuration>(1, *probe)
                     : std::vector<Configuration>();
    }

    std::function<std::vector<Configuration>()> d_ask;
    std::function<void(const Configuration&, const std::vector<double>&)> d_tell;
    std::function<Configuration()> d_best;
};

} // namespace gr::irs
