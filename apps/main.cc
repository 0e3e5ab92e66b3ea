// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/format.h"
#include "flags/flags.h"


#include <csignal>
#include <cstring>

namespace gr::irs::app {

// Each is defined in the file of its name.
Action declare_simulate(Flags&);
Action declare_sweep(Flags&);
Action declare_run(Flags&);
Action declare_calibrate(Flags&);
Action declare_apply(Flags&);
Action declare_check(Flags&);
Action declare_pipe(Flags&);
Action declare_estimate(Flags&);
Action declare_survey(Flags&);
Action declare_codebook(Flags&);
Action declare_steer(Flags&);
Action declare_locate(Flags&);
Action declare_plot(Flags&);
Action declare_replay(Flags&);

namespace {

const std::vector<Subcommand> subcommands = {
    { "simulate",
      "Aim a surface on a simulated channel, with every method",
      declare_simulate,
      "gr_irs simulate --scene open --elements 256 --levels 2 --probes 128 \\\n"
      "      --method adaptive --log run.csv --save beam.json" },
    { "sweep",
      "Monte Carlo curves of SNR against levels, elements or probes",
      declare_sweep,
      "gr_irs sweep --over probes --values 100,400 --elements 32 \\\n"
      "      --methods pe,fit,optimum --trials 20" },
    { "run",
      "Probe a real surface, apply the best configuration and measure its gain",
      declare_run,
      "gr_irs run --source uhd:type=b200 --rate 1e6 --frequency 5.5e9 --transmit \\\n"
      "      --surface open-source-ris:/dev/ttyUSB0 --log run.csv --save beam.json" },
    { "calibrate",
      "Measure the delay, jitter and settling of a bench",
      declare_calibrate,
      "gr_irs calibrate --source uhd:type=b200 --rate 1e6 --frequency 5.5e9 \\\n"
      "      --transmit --surface open-source-ris:/dev/ttyUSB0" },
    { "apply",
      "Set a saved configuration",
      declare_apply,
      "gr_irs apply beam.json --surface open-source-ris:/dev/ttyUSB0" },
    { "check",
      "Try a description on its board, with no radio",
      declare_check,
      "gr_irs check --surface open-source-ris:/dev/ttyUSB0" },
    { "pipe",
      "Let any program be the instrument",
      declare_pipe,
      "gr_irs pipe --elements 64 --columns 8 --unit dbm --probes 200" },
    { "estimate",
      "The best configuration from a log of configurations and powers",
      declare_estimate,
      "gr_irs estimate run.csv --save estimate.json" },
    { "survey",
      "Dead elements, wiring, states and coupling of a board, from a log",
      declare_survey,
      "gr_irs survey run.csv --plot survey.png --save-surface board.yaml" },
    { "codebook",
      "Write a probe plan for a measuring loop of your own",
      declare_codebook,
      "gr_irs codebook --surface open-source-ris --probes 500 --hex" },
    { "steer",
      "The beam for a transmitter and a receiver, by position or direction",
      declare_steer,
      "gr_irs steer --surface open-source-ris --pitch 0.027 --frequency 5.5e9 \\\n"
      "      --transmitter=-1,0,2 --receiver-direction=20,-5 --save steered.json" },
    { "locate",
      "The receiver's direction, from a result and the transmitter's place",
      declare_locate,
      "gr_irs locate beam.json --transmitter=-1.43,0.51,2.16" },
    { "plot",
      "Draw a sweep, a run, a log or a radiation pattern as PNG, SVG or PDF",
      declare_plot,
      "gr_irs plot beam.json --log run.csv --output report.png" },
    { "replay",
      "Run a recording through the timing rule and the search again",
      declare_replay,
      "gr_irs replay recording.json" },
};

ExitStatus run_program(int argc, char** argv)
{
    try {

        const ExitStatus status = dispatch(subcommands, argc, argv);
        if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
            throw std::runtime_error(
                fmt::format("cannot write the result: {}", std::strerror(errno)));
        }
        return status;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "gr_irs: %s\n", error.what());
        return dynamic_cast<const std::invalid_argument*>(&error) != nullptr
                   ? exit_bad_input
                   : exit_failed;
    }
}

} // namespace
} // namespace gr::irs::app

int main(int argc, char** argv)
{
    // A closed pipe or a file size limit is an error to report, not a reason to die.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    return gr::irs::app::run_program(argc, argv);
}
