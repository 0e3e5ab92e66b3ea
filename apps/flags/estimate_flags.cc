// SPDX-License-Identifier: GPL-3.0-or-later

#include "flags/estimate_flags.h"

#include "flags/log_flags.h"

namespace gr::irs::app {

void declare_reading_flags(Flags& flags, ReadOptions& reading)
{
    flags.section("Reading, where the log leaves it open");
    flags.add(
        "--codebook", reading.codebook, "The file whose rows the log's numbers refer to");
    flags.add("--first-row", reading.first_row, "The number of that file's first row");
    flags.add("--elements", reading.elements, "Elements; 0 takes them from the log");
    flags.add("--levels", reading.levels, "States per element; likewise");
    declare_configuration_flags(flags, reading);
    flags.add(
        "--power-column",
        reading.power_column,
        "The power's column or variable: a name, or a number from 1. Several, as A,B or "
        "FIRST:LAST, are receivers");
    flags.add("--unit",
              reading.unit,
              "The power's unit: linear, db, dbm, amplitude, or iq for pairs of columns");
    flags.add("--where",
              reading.where,
              "Use only the rows with COLUMN=VALUE or COLUMN=LOW:HIGH, such as one "
              "frequency");
    flags.add("--ignore", reading.ignore, "Columns to take no notice of");
    flags.section("Several powers");
    flags.add("--bands",
              reading.bands,
              "So many of the power columns are one receiver's bands");
    flags.add("--receiver-column",
              reading.receiver_column,
              "The column that names each row's receiver");
    flags.add("--band-column",
              reading.band_column,
              "The column that holds each row's frequency");
}

void EstimateFlags::declare(Flags& flags)
{
    flags.add("--method",
              given.method,
              "fit, pe, csm or rms (default: fit, or the method in gr-irs's own log)");
    flags.add("--learn-states",
              given.learn_states,
              "Learn the states' amplitudes and phases from the data");
    declare_reading_flags(flags, given.reading);
    objective.declare(flags);
    flags.section("Surface");
    surface.declare(flags);
    flags.add("--columns",
              given.columns,
              "The elements lie on a grid, so many to a row; a description gives it");
    flags.add("--no-waves", no_waves, "Do not look for waves across the grid");
    lag.declare(flags);
}

EstimateOptions EstimateFlags::options() const
{
    EstimateOptions options = given;
    options.surface = surface.surface;
    options.group = surface.group;
    options.waves = !no_waves;
    options.lag = lag.lag();
    SearchSettings wanted;
    objective.load(wanted);
    options.objective = objective.objective();
    options.nulls = wanted.nulls;
    options.offsets_db = wanted.offsets_db;
    options.weights = wanted.weights;
    return options;
}

} // namespace gr::irs::app
