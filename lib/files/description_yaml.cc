// SPDX-License-Identifier: GPL-3.0-or-later

#include "files/description_yaml.h"

#include "files/cell.h"
#include "files/text_file.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <optional>
#include <sstream>

namespace gr::irs {
namespace {

using Shape = Entry::Shape;

constexpr std::size_t max_description_bytes = 4 << 20;
constexpr std::size_t max_depth = 8;
constexpr std::size_t max_keys = 64;
constexpr std::size_t max_values = 500'000;
constexpr std::size_t max_scalar_bytes = 256;
constexpr std::size_t max_key_bytes = 64;

// yaml-cpp's own tree keeps one of two equal keys without a word, and lets aliases form
// cycles, so the tree is built from its events.
class Builder : public YAML::EventHandler
{
public:
    explicit Builder(const std::string& file)
        : d_file(std::make_shared<const std::string>(file))
    {
    }

    Entry at(const YAML::Mark& mark, Shape shape = Shape::empty) const
    {
        return { shape, d_file, std::max(mark.line, 0) + 1 };
    }

    //! The place of the last value that was read.
    Entry last() const { return { Shape::empty, d_file, d_line }; }

    Entry finish()
    {
        if (!d_root) {
            at({}).reject("the file is empty");
        }
        return std::move(*d_root);
    }

    void OnDocumentStart(const YAML::Mark&) override {}
    void OnDocumentEnd() override {}

    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override
    {
        if (!d_open.empty()) {
            add(at(mark), anchor);
        }
    }

    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override
    {
        const auto found = d_anchors.find(anchor);
        if (found == d_anchors.end()) {
            at(mark).reject("an alias stands inside the value that it names");
        }
        charge(found->second, at(mark), d_open.size());
        add(found->second, YAML::NullAnchor);
    }

    void OnScalar(const YAML::Mark& mark,
                  const std::string& tag,
                  YAML::anchor_t anchor,
                  const std::string& value) override
    {
        Entry setting = untagged(mark, tag, Shape::scalar);
        if (value.size() > max_scalar_bytes) {
            setting.reject("a value is longer than {} bytes", max_scalar_bytes);
        }
        setting.scalar = value;
        add(std::move(setting), anchor);
    }

    void OnSequenceStart(const YAML::Mark& mark,
                         const std::string& tag,
                         YAML::anchor_t anchor,
                         YAML::EmitterStyle::value) override
    {
        open(untagged(mark, tag, Shape::list), anchor);
    }

    void OnMapStart(const YAML::Mark& mark,
                    const std::string& tag,
                    YAML::anchor_t anchor,
                    YAML::EmitterStyle::value) override
    {
        open(untagged(mark, tag, Shape::map), anchor);
    }

    void OnSequenceEnd() override { close(); }
    void OnMapEnd() override { close(); }

private:
    struct Open {
        Entry setting;
        YAML::anchor_t anchor;
        std::optional<Entry> key = {};
    };

    Entry untagged(const YAML::Mark& mark, const std::string& tag, Shape shape) const
    {
        // These two stand for a plain and a quoted value.
        if (!tag.empty() && tag != "?" && tag != "!") {
            at(mark).reject(
                "'{}' is read as a YAML tag; text that starts with ! needs quotes",
                in_ascii(tag));
        }
        return at(mark, shape);
    }

    void count(const Entry& place, std::size_t depth)
    {
        d_line = std::max(d_line, place.line);
        if (depth > max_depth) {
            place.reject("values are nested more than {} deep", max_depth);
        }
        if (++d_values > max_values) {
            place.reject("more than {} values, aliases included", max_values);
        }
    }

    //! Counts a value that is about to be copied.
    void charge(const Entry& setting, const Entry& place, std::size_t depth)
    {
        count(place, depth);
        for (const Entry& item : setting.items) {
            charge(item, place, depth + 1);
        }
    }

    void open(Entry setting, YAML::anchor_t anchor)
    {
        count(setting, d_open.size());
        d_open.push_back({ std::move(setting), anchor });
    }

    void close()
    {
        Open closed = std::move(d_open.back());
        d_open.pop_back();
        add(std::move(closed.setting), closed.anchor);
    }

    static void name(Entry& setting, const std::string& key)
    {
        setting.key = key;
        if (setting.shape == Shape::list) {
            for (Entry& item : setting.items) {
                name(item, key);
            }
        }
    }

    static void check_key(const Entry& key, const Entry& map)
    {
        if (key.shape != Shape::scalar || key.scalar.size() > max_key_bytes) {
            key.reject("a key must be a single word");
        }
        if (const Entry* first = map.find(key.scalar)) {
            key.reject("'{}' is given twice, first on line {}",
                       in_ascii(key.scalar),
                       first->line);
        }
        if (map.items.size() == max_keys) {
            key.reject("more than {} keys", max_keys);
        }
    }

    void add(Entry setting, YAML::anchor_t anchor)
    {
        count(setting, d_open.size());
        if (anchor != YAML::NullAnchor) {
            charge(setting, setting, 0);
            d_anchors[anchor] = setting;
        }
        if (d_open.empty()) {
            if (d_root) {
                setting.reject("a second document starts here; a file describes one "
                               "surface or scene");
            }
            d_root = std::move(setting);
            return;
        }
        Open& parent = d_open.back();
        if (parent.setting.shape == Shape::map && !parent.key) {
            check_key(setting, parent.setting);
            parent.key = std::move(setting);
            return;
        }
        if (parent.key) {
            name(setting, parent.key->scalar);
            setting.line = parent.key->line;
            parent.key.reset();
        }
        parent.setting.items.push_back(std::move(setting));
    }

    std::shared_ptr<const std::string> d_file;
    std::vector<Open> d_open;
    std::map<YAML::anchor_t, Entry> d_anchors;
    std::optional<Entry> d_root;
    std::size_t d_values = 0;
    int d_line = 1;
};

// yaml-cpp scans a whole bracketed value before its first event, with hundreds of bytes
// for each bracket that is open. It also takes some control characters for the file's
// end.
void check_text(const std::string& text, const Builder& builder)
{
    constexpr int max_open_brackets = 1000;
    YAML::Mark mark;
    int open = 0;
    for (const unsigned char c : text) {
        mark.line += c == '\n';
        open = std::max(0, open + (c == '[' || c == '{') - (c == ']' || c == '}'));
        if (open > max_open_brackets) {
            builder.at(mark).reject("values are nested more than {} deep", max_depth);
        }
        if (c < ' ' && c != '\n' && c != '\r' && c != '\t') {
            builder.at(mark).reject("control character {:#04x}; is this a text file?", c);
        }
    }
}

//! What an editor does not show, and the parser does not name.
const char* unseen_cause(const std::string& text)
{
    if (text.find("\n\t") != std::string::npos) {
        return "; indent with spaces, not tabs";
    }
    return text.find(":\u00a0") != std::string::npos
               ? "; a no-break space follows a colon"
               : "";
}

} // namespace

std::vector<std::string> names_of(const std::vector<YamlText>& texts)
{
    std::vector<std::string> names;
    names.reserve(texts.size());
    for (const YamlText& known : texts) {
        names.push_back(known.name);
    }
    return names;
}

YamlText find_yaml(const std::string& name,
                   const std::vector<YamlText>& built_in,
                   const char* kind,
                   const char* file_kind)
{
    for (const YamlText& known : built_in) {
        if (name == known.name) {
            return known;
        }
    }
    std::error_code error;
    if (!std::filesystem::exists(name, error) && !error) {
        refuse("unknown {} '{}', expected the path of a {} or one of {}",
               kind,
               printable(name),
               file_kind,
               fmt::join(names_of(built_in), ", "));
    }
    TextFile file(name);
    return { file.name(), file.rest(max_description_bytes) };
}

Entry parse_yaml(const std::string& text, const std::string& file)
{
    if (text.size() > max_description_bytes) {
        refuse("{}: larger than {} MiB; is it a surface description or a scene?",
               file,
               max_description_bytes >> 20);
    }
    Builder builder(file);
    check_text(text, builder);
    try {
        // The parser overlooks an open quote if the text ends with a line end.
        std::istringstream stream(text + "\n#");
        YAML::Parser parser(stream);
        // On a stray comma the parser yields empty documents for ever.
        for (int documents = 0; parser.HandleNextDocument(builder); ++documents) {
            if (documents == 3) {
                refuse("{}: not valid YAML: a stray comma, or several documents", file);
            }
        }
    } catch (const YAML::Exception& error) {
        if (error.msg == YAML::ErrorMsg::EOF_IN_SCALAR) {
            builder.last().reject("a quote on this line or a later one is never closed");
        }
        builder.at(error.mark)
            .reject("not valid YAML: {}{}", in_ascii(error.msg, 100), unseen_cause(text));
    }
    return builder.finish();
}

} // namespace gr::irs
