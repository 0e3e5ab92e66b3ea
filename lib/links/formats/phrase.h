// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "links/formats/wire_format.h"

namespace gr::irs {

//! Something that a description says a board may say, and what it means.
struct Phrase {
    enum class Match {
        line,     //!< a whole line
        starts,   //!< the start of a line
        contains, //!< any part of a line
        bytes,    //!< exactly these bytes, with no line end
    };
    Answer::Type meaning = Answer::Type::other;
    Match match = Match::line;
    std::string text = {}; //!< as plain() gives it, unless it is `bytes`
    bool echo = false;     //!< the rest of the line repeats the command's body
};

//! ASCII text, or a list of numbers from 0 to 255.
std::string read_bytes(const Entry& entry);

//! One phrase or a list of them. Mere text is matched as `usual` says.
std::vector<Phrase>
read_phrases(const Entry& entry, Answer::Type meaning, Phrase::Match usual);

//! Removes the first line, or the first bytes that are a phrase, from `received`.
std::optional<Answer> take_phrase(const std::vector<Phrase>& phrases,
                                  std::string& received);

//! Lower case, with no space around it.
std::string plain(std::string line);

bool is_printable(char byte);

} // namespace gr::irs
