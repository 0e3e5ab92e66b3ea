// SPDX-License-Identifier: GPL-3.0-or-later

#include "console/picture.h"
#include "files/output.h"
#include "files/text_file.h"
#include "flags/estimate_flags.h"
#include "flags/report_flags.h"

#include <gnuradio/irs/survey.h>

#include <filesystem>

namespace gr::irs::app {

Action declare_survey(Flags& flags)
{
    struct Own {
        std::string path;
        bool json = false;
        std::string picture;
        std::string description;
        bool force = false;
        SurveyOptions options;
        WireFlags surface;
        LagFlags lag;
    };
    const auto own = std::make_shared<Own>();
    flags
        .add("log",
             own->path,
             "Any log that `estimate` reads; best is one of 6 random probes for each "
             "element")
        .required();
    flags.add("--json", own->json, "Print the findings as JSON");
    flags.add("--plot", own->picture, "Draw them to this .png, .svg or .pdf");
    flags.add("--save-surface",
              own->description,
              "Write the description to this file, with the wiring and the states that "
              "were found");
    flags.add("--force", own->force, "Replace those files if they exist");
    flags.section("The surface, as it was described when the log was taken");
    own->surface.declare(flags);
    flags.add("--columns",
              own->options.columns,
              "The elements lie on a grid, so many to a row; a description gives it");
    declare_reading_flags(flags, own->options.reading);
    own->lag.declare(flags);
    return [own] {
        SurveyOptions options = own->options;
        options.surface = own->surface.surface;
        options.group = own->surface.group;
        options.lag = own->lag.lag();
        if (!own->picture.empty()) {
            check_picture("--plot", own->picture, own->force);
        }
        if (!own->description.empty()) {
            check_can_save(own->description, own->force);
        }
        const BoardSurvey survey = survey_log(own->path, options);
        print_notes(survey.notes);
        std::fputs((own->json ? to_json(survey) + "\n" : to_text(survey)).c_str(),
                   stdout);
        if (!survey.effect) {
            return exit_no_effect;
        }
        std::fflush(stdout);
        if (!own->description.empty()) {
            save_file(own->description, corrected_description(survey), own->force);
            print_notes({ "wrote " + own->description });
        }
        if (!own->picture.empty() && std::ferror(stdout) == 0) {
            draw_picture(own->picture,
                         std::filesystem::path(display_name(own->path)).filename(),
                         to_json(survey),
                         { "survey" });
        }
        return exit_done;
    };
}

} // namespace gr::irs::app
