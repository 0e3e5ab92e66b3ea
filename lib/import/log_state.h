// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "import/find_notation.h"
#include "import/log_reader.h"
#include "import/power_column.h"
#include "import/power_layout.h"
#include "import/survey.h"

#include <algorithm>

namespace gr::irs {

//! log_layout.cc settles what the columns hold, and log_reader.cc converts the rows.
class LogReader::State
{
public:
    State(const std::string& path,
          ReadOptions options,
          Content content,
          const std::vector<std::string>& each);
    std::vector<std::string> read(const std::function<void(const Row&)>& take);
    std::uint64_t rows() const
    {
        std::uint64_t missing = d_powers.empty() ? 0 : UINT64_MAX;
        for (const Column* column : d_powers) {
            missing = std::min<std::uint64_t>(missing, column->missing());
        }
        return survey.rows() - missing;
    }

    std::vector<std::string> codebook_notes;
    std::optional<NumberedRows> codebook;
    Survey survey;
    Parts parts;
    PowerOwners owners;
    LogSettings settings;
    bool own = false;
    Notation notation;

private:
    void read_own_settings(ReadOptions& options);
    std::optional<NumberedRows> load_codebook(const ReadOptions& options);
    bool lacks_last_power() const;
    bool read_powers(std::vector<double>& powers) const;
    void check_skipped(std::uint64_t powerless) const;
    void find_layout(const ReadOptions& options, Content content);
    [[noreturn]] void refuse_width() const;
    std::string understood(std::size_t groups) const;

    Columns d_powers; //!< none in a codebook
    std::vector<Unit> d_units;
    const Column* d_time = nullptr;
    Columns d_unused;
    Columns d_suspects; //!< of being conditions
};

} // namespace gr::irs
