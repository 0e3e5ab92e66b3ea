// SPDX-License-Identifier: GPL-3.0-or-later

#include "import/power_owners.h"

#include "aim/objective.h"
#include "base/checks.h"

#include <algorithm>

namespace gr::irs {
namespace {

std::vector<std::string> unless_empty(const std::string& column)
{
    return column.empty() ? std::vector<std::string>() : std::vector{ column };
}

std::string value_of(const Parts& parts, std::size_t part)
{
    return parts.where(part)[0].second;
}

} // namespace

PowerOwners::PowerOwners(Scan& scan, const ReadOptions& options)
    : d_receivers(scan, unless_empty(options.receiver_column), "--receiver-column"),
      d_bands(scan, unless_empty(options.band_column), "--band-column")
{
    if (const Columns both = columns(); both.size() == 2 && both[0] == both[1]) {
        refuse("--receiver-column and --band-column name the same column");
    }
}

Columns PowerOwners::columns() const
{
    Columns columns = d_receivers.columns();
    for (const Column* column : d_bands.columns()) {
        columns.push_back(column);
    }
    return columns;
}

void PowerOwners::describe(std::size_t power_columns,
                           int bands,
                           LogSettings& settings) const
{
    const bool names_receivers = !d_receivers.columns().empty();
    const bool names_bands = !d_bands.columns().empty();
    if (power_columns > 1 && names_receivers && names_bands) {
        refuse("with --receiver-column and --band-column, a row has one power column");
    }
    const std::size_t band_count = names_bands       ? d_bands.size()
                                   : names_receivers ? power_columns
                                                     : std::max(bands, 1);
    const std::size_t powers = power_columns * size();
    if (bands < 0 || powers % band_count != 0 ||
        (bands > 0 && static_cast<std::size_t>(bands) != band_count)) {
        refuse("--bands is {}, but the log has {}; name the columns with --power-column",
               bands,
               counted(powers, "power"));
    }
    if (band_count > max_bands || powers / band_count > max_receivers) {
        refuse("the log has {} and {}, and the limits are {} and {}; pick some with "
               "--where COLUMN=LOW:HIGH, or say with --bands that columns are bands",
               counted(powers / band_count, "receiver"),
               counted(band_count, "band"),
               max_receivers,
               max_bands);
    }
    settings.search.bands = band_count;
    settings.search.receivers = powers / band_count;
    if (names_bands && band_count > 1 && d_bands.columns()[0]->numeric() &&
        d_bands.columns()[0]->lowest() >= 1e6) {
        for (std::size_t band = 0; band < band_count; ++band) {
            const std::string value = value_of(d_bands, band);
            settings.setup.bands_hz.push_back(
                to_number(value.substr(0, value.find(':'))).value_or(0));
        }
    }
}

std::size_t
PowerOwners::place(std::size_t owner, std::size_t column, std::size_t power_columns) const
{
    return d_bands.columns().empty() ? owner * power_columns + column
                                     : column * size() + owner;
}

std::string PowerOwners::understood() const
{
    std::string text;
    if (!d_receivers.columns().empty()) {
        text += "; by column " + d_receivers.columns()[0]->label();
        for (std::size_t i = 0; i < d_receivers.size(); ++i) {
            text += fmt::format(", receiver {} is {}", i, value_of(d_receivers, i));
        }
    }
    if (!d_bands.columns().empty()) {
        text += fmt::format("; by column {}, {} from {} to {}",
                            d_bands.columns()[0]->label(),
                            counted(d_bands.size(), "band"),
                            value_of(d_bands, 0),
                            value_of(d_bands, d_bands.size() - 1));
    }
    return text;
}

} // namespace gr::irs
