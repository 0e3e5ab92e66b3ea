// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/estimates_json.h"

#include "files/result_file.h"

#include <nlohmann/json.hpp>

namespace gr::irs {

std::string to_json(const std::vector<Estimate>& parts)
{
    using Json = nlohmann::ordered_json;
    Json list = Json::array();
    for (const Estimate& part : parts) {
        Json& entry = list.emplace_back(
            Json::parse(to_json(Report{ part.result, part.levels, part.setup })));
        for (const auto& [column, value] : part.where) {
            entry["where"][column] = value;
        }
    }
    return list.dump(-1, ' ', false, Json::error_handler_t::replace);
}

} // namespace gr::irs
