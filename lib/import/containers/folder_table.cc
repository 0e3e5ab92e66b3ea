// SPDX-License-Identifier: GPL-3.0-or-later

// A folder with a file for each configuration. Its table is those of the files, one after
// the other, with a further column for each value that differs between their names.

#include "files/cell.h"
#include "import/containers/containers.h"
#include "import/names.h"

#include <algorithm>
#include <filesystem>

namespace gr::irs {
namespace {

constexpr std::size_t max_files = 1 << 20;

//! "cfg5_angle_-30.csv" has the words "cfg", "_angle_" and ".csv" around 5 and -30.
struct FileName {
    std::string whole;
    std::vector<std::string> words = { "" };
    std::vector<std::string> values = {};
};

//! Of the number or the hex that starts at `at`; 0 if none does.
std::size_t value_length(std::string_view stem, std::size_t at)
{
    const auto run = [&](std::size_t from, const char* digits) {
        return std::min(stem.find_first_not_of(digits, from), stem.size()) - at;
    };
    const char* const hex = "0123456789abcdef";
    const char* const decimal = "0123456789";
    const auto starts_word = [&](std::size_t i) {
        return i == 0 || !is_letter(stem[i - 1]);
    };
    if (!after_prefix(stem.substr(at), 'x').empty() && stem[at] == '0' &&
        run(at + 2, hex) > 2) {
        return run(at + 2, hex);
    }
    // Without a prefix, hex is a word of its own.
    if (const std::size_t size = run(at, hex);
        starts_word(at) && size >= 4 &&
        (at + size == stem.size() || !is_letter(stem[at + size]))) {
        return std::max(size, run(at, "0123456789."));
    }
    const bool minus =
        stem[at] == '-' && (at == 0 || stem[at - 1] == '_' || stem[at - 1] == '=');
    const std::size_t first = at + (minus ? 1 : 0);
    const std::size_t end = at + run(first, decimal);
    const bool fraction =
        end + 1 < stem.size() && stem[end] == '.' && is_digit(stem[end + 1]);
    return end == first ? 0 : fraction ? run(end + 1, decimal) : end - at;
}

FileName take_apart(const std::filesystem::path& path)
{
    FileName name = { path.filename() };
    const std::string stem = lower(path.stem().string());
    for (std::size_t at = 0; at < stem.size();) {
        if (const std::size_t size = value_length(stem, at); size > 0) {
            name.values.push_back(stem.substr(at, size));
            name.words.emplace_back();
            at += size;
        } else {
            name.words.back() += stem[at++];
        }
    }
    name.words.back() += lower(path.extension().string());
    return name;
}

//! Numbers rise, so that the files come as they were likely measured.
bool comes_before(const FileName& a, const FileName& b)
{
    const auto key = [](const std::string& value) {
        return std::pair<std::size_t, const std::string&>(value.size(), value);
    };
    for (std::size_t i = 0; i < a.values.size(); ++i) {
        if (a.values[i] != b.values[i]) {
            return key(a.values[i]) < key(b.values[i]);
        }
    }
    return a.whole < b.whole;
}

class FolderTable : public Table
{
public:
    FolderTable(const std::string& path, const Wanted& wanted)
        : Table(display_name(path), "file"),
          d_path(path),
          d_options(wanted.options),
          d_codebook(wanted.codebook)
    {
        list_files();
        const std::unique_ptr<Table> first = open_file(0);
        d_width = first->names.size() - first->trailing;
        names = first->names;
        names.resize(d_width);
        d_first_names = names;
        units = first->units;
        units.resize(d_width);
        grid_columns = first->grid_columns;
        // An analyser's bare trace: hertz, and a level.
        if (names[0].empty() && d_width > 1 && first->next() && !first->ragged() &&
            to_number(first->cells[0]).value_or(0) >= 1e6) {
            names[0] = "frequency";
        }
        name_values();
    }

    void rewind() override
    {
        line = 0;
        d_file.reset();
    }

    bool next() override
    {
        while (!d_file || !d_file->next()) {
            d_skipped = d_file && line == 1 ? d_file->skipped() : d_skipped;
            if (line == d_files.size()) {
                return false;
            }
            d_file = open_file(line++);
            check_columns();
        }
        cells.clear();
        if (!d_file->ragged()) {
            cells.assign(d_file->cells.begin(), d_file->cells.begin() + d_width);
            for (const std::size_t i : d_varying) {
                cells.emplace_back(d_files[line - 1].values[i]);
            }
        }
        section = d_file->section;
        return true;
    }

    std::string locate(std::uint64_t number) const override
    {
        return "file " + printable(d_files.at(number - 1).whole);
    }
    std::string place() const override { return d_file ? d_file->place() : name; }
    std::string skipped() const override
    {
        const char* const joint = left_out.empty() ? "" : "; ";
        return d_skipped.empty() ? left_out
                                 : fmt::format("{}{}{} in {}, and the like in the others",
                                               left_out,
                                               joint,
                                               d_skipped,
                                               locate(1));
    }

private:
    //! The files whose names have the most common form.
    void list_files()
    {
        std::map<std::vector<std::string>, std::vector<FileName>> forms;
        std::set<std::string> others;
        std::error_code error;
        for (std::filesystem::directory_iterator entry(d_path, error), end;
             !error && entry != end;
             entry.increment(error)) {
            std::error_code ignored;
            FileName file = take_apart(entry->path());
            if (file.whole[0] != '.') {
                others.insert(file.whole);
                if (entry->is_regular_file(ignored) && !file.values.empty()) {
                    forms[file.words].push_back(std::move(file));
                }
            }
            in_range("the number of files in a folder", others.size(), 0, max_files);
        }
        if (error) {
            refuse("cannot read {}: {}", name, error.message());
        }
        const std::vector<FileName>* rival = nullptr;
        for (const auto& [words, files] : forms) {
            if (files.size() >= d_files.size()) {
                rival = files.size() == d_files.size() ? &files : nullptr;
                d_files = rival == nullptr ? files : d_files;
            }
        }
        if (d_files.size() < 2) {
            refuse("{} is a folder, but not of files that are named alike, each with its "
                   "pattern or its number, as 0x8a41.s2p or 17.csv",
                   name);
        }
        std::sort(d_files.begin(), d_files.end(), comes_before);
        if (rival != nullptr) {
            refuse("{} holds as many files like {} as like {}; put one kind in a folder "
                   "of its own",
                   name,
                   excerpt(d_files[0].whole),
                   excerpt(rival->front().whole));
        }
        for (const FileName& file : d_files) {
            others.erase(file.whole);
        }
        if (!others.empty()) {
            left_out = some(
                others.size(), "file", " with another kind of name", *others.begin());
        }
    }

    //! A value is named by the word before it. If only one varies, it is the pattern.
    void name_values()
    {
        const FileName& first = d_files[0];
        for (std::size_t i = 0; i < first.values.size(); ++i) {
            const auto differs = [&](const FileName& file) {
                return file.values[i] != first.values[i];
            };
            if (std::any_of(d_files.begin(), d_files.end(), differs)) {
                d_varying.push_back(i);
            }
        }
        for (const std::size_t i : d_varying) {
            std::string word = first.words[i];
            word.erase(std::find_if(word.rbegin(), word.rend(), is_letter).base(),
                       word.end());
            word.erase(word.begin(),
                       std::find_if_not(word.rbegin(), word.rend(), is_letter).base());
            const bool alone = d_varying.size() == 1 && role_of(word) != Role::position &&
                               role_of(word) != Role::frequency;
            names.push_back(alone ? "pattern" : word);
        }
    }

    std::unique_ptr<Table> open_file(std::size_t index) const
    {
        std::unique_ptr<Table> file =
            open_table(d_path / d_files[index].whole, { d_options, d_codebook });
        file->rewind();
        return file;
    }

    void check_columns() const
    {
        const auto same = [](const std::string& a, const std::string& b) {
            return folded(a) == folded(b);
        };
        if (d_file->names.size() - d_file->trailing != d_width ||
            !std::equal(d_first_names.begin(),
                        d_first_names.end(),
                        d_file->names.begin(),
                        same)) {
            refuse("{}: its columns are not those of {}", d_file->name, locate(1));
        }
    }

    std::filesystem::path d_path;
    ReadOptions d_options;
    bool d_codebook;
    std::vector<FileName> d_files;
    std::vector<std::size_t> d_varying; //!< among a name's values
    std::vector<std::string> d_first_names;
    std::size_t d_width = 0; //!< of one file's table
    std::unique_ptr<Table> d_file;
    std::string d_skipped;
};

} // namespace

std::unique_ptr<Table> folder_table(const std::string& path, const Wanted& wanted)
{
    return std::make_unique<FolderTable>(path, wanted);
}

} // namespace gr::irs
