// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/irs/search.h>

#include <nlohmann/json.hpp>

namespace gr::irs {

// How results, surveys and recordings write the values that they share.

using Json = nlohmann::ordered_json;

inline Json json_of(std::complex<double> value)
{
    return Json::array({ value.real(), value.imag() });
}

inline Json json_of(const Lag& lag)
{
    return { { "delay", lag.delay },
             { "weight", lag.weight },
             { "in_db", lag.in_db },
             { "renewal", lag.renewal } };
}

inline Json json_of(const Coupling& term)
{
    return { { "rows", term.rows },
             { "columns", term.columns },
             { "coefficient", json_of(term.coefficient) },
             { "variance", term.variance } };
}

template <typename T>
Json json_of(const std::vector<T>& values)
{
    Json list = Json::array();
    for (const T& value : values) {
        list.push_back(json_of(value));
    }
    return list;
}

//! Bytes that are not UTF-8 are replaced, and a number that is not finite becomes null.
inline std::string one_line(const Json& json)
{
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

} // namespace gr::irs
