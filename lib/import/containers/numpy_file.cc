// SPDX-License-Identifier: GPL-3.0-or-later

// NumPy's .npy, which is a header in Python's notation and then the raw values, and .npz,
// which is a zip archive of those.

#include "files/cell.h"
#include "import/containers/containers.h"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gr::irs {
namespace {

constexpr std::size_t max_header_bytes = 1 << 20;
constexpr std::size_t max_axes = 32;

std::string_view piece(std::string_view bytes, std::uint64_t at, std::uint64_t size)
{
    if (at > bytes.size() || size > bytes.size() - at) {
        refuse("it is damaged or cut short");
    }
    return bytes.substr(at, size);
}

std::uint64_t
word_at(std::string_view bytes, std::uint64_t at, std::size_t size, bool big = false)
{
    const std::string_view own = piece(bytes, at, size);
    std::uint64_t word = 0;
    for (std::size_t i = 0; i < size; ++i) {
        word = word << 8 | static_cast<unsigned char>(own[big ? i : size - 1 - i]);
    }
    return word;
}

//! One of NumPy's types, as "<f8" spells it.
struct ItemType {
    explicit ItemType(const std::string& text)
        : kind(text.size() > 1 ? text[1] : '?'), big(text[0] == '>')
    {
        for (std::size_t i = 2;
             i < std::min<std::size_t>(text.size(), 8) && is_digit(text[i]);
             ++i) {
            size = 10 * size + (text[i] - '0');
        }
        size *= kind == 'U' ? 4 : 1;
    }

    bool is_text() const { return kind == 'U' || kind == 'S'; }
    std::size_t part() const { return kind == 'c' ? size / 2 : size; }
    bool is_number() const
    {
        const bool whole = kind == 'b' || kind == 'i' || kind == 'u';
        return (whole && size >= 1 && size <= 8) || (kind == 'f' && size == 2) ||
               ((kind == 'f' || kind == 'c') && (part() == 4 || part() == 8));
    }

    double number(std::string_view bytes, std::size_t at) const
    {
        const std::uint64_t word = word_at(bytes, at, part(), big);
        if (kind == 'i') {
            const int unused = 64 - 8 * size;
            return static_cast<std::int64_t>(word << unused) >> unused;
        }
        if (kind == 'b' || kind == 'u') {
            return word;
        }
        if (part() == 2) {
            const int exponent = word >> 10 & 31;
            const double value = std::ldexp((word & 1023) + (exponent > 0 ? 1024 : 0),
                                            std::max(exponent, 1) - 25);
            return exponent == 31 ? NAN : word >> 15 != 0 ? -value : value;
        }
        const std::uint32_t half = word;
        float single = 0;
        double full = 0;
        std::memcpy(&single, &half, sizeof single);
        std::memcpy(&full, &word, sizeof full);
        return part() == 4 ? single : full;
    }

    std::string text(std::string_view bytes, std::size_t at) const
    {
        const std::size_t step = kind == 'U' ? 4 : 1;
        std::string letters;
        for (std::size_t i = 0; i < size; i += step) {
            append_utf8(
                letters,
                std::min<std::uint64_t>(word_at(bytes, at + i, step, big), 0xfffd));
        }
        return printable(trim(letters));
    }

    char kind;
    bool big;
    std::size_t size = 0;
};

void check_header(bool sound)
{
    if (!sound) {
        refuse("a header is damaged, or describes records within records");
    }
}

//! Python's notation differs from JSON in its quotes, tuples, truths and last commas.
JsonDocument parse_header(std::string_view header)
{
    std::string text;
    bool quoted = false;
    int depth = 0;
    for (const char c : printable(header)) {
        quoted = quoted != (c == '\'');
        if (quoted || c == '\'') {
            text += c == '\'' ? '"' : c;
        } else if (c == ')' || c == ']' || c == '}') {
            text.resize(text.find_last_not_of(',') + 1);
            text += c == ')' ? ']' : c;
            --depth;
        } else if (c != ' ' && c != 'L') {
            text += c == '(' ? '[' : is_letter(c) ? c | 0x20 : c;
            depth += c == '(' || c == '[' || c == '{' ? 1 : 0;
        }
        if (depth > max_nesting) {
            refuse("its header nests deeper than the limit of {} levels", max_nesting);
        }
    }
    JsonDocument json;
    check_header(json.parse(text).empty());
    return json;
}

std::size_t header_member(const JsonDocument& header, const char* key)
{
    const std::optional<std::size_t> node = header.member(0, key);
    check_header(node.has_value());
    return node.value_or(0);
}

std::string text_in(const JsonDocument& header, std::size_t node)
{
    check_header(header.kind(node) == JsonDocument::Kind::scalar);
    return std::string(header.text(node));
}

std::vector<std::size_t> shape_in(const JsonDocument& header, std::size_t node)
{
    check_header(header.kind(node) == JsonDocument::Kind::list);
    std::vector<std::size_t> shape;
    for (const std::size_t axis : header.children(node)) {
        const double length = to_number(header.text(axis)).value_or(-1);
        check_header(length >= 0);
        shape.push_back(std::min<double>(length, max_array_values + 1));
    }
    return shape;
}

//! A plain array has one field with no name, and an array of records one for each member.
struct Field {
    std::string name;
    ItemType type;
    std::vector<std::size_t> shape = {};
};

std::vector<Field> fields_of(const JsonDocument& header)
{
    const std::size_t types = header_member(header, "descr");
    if (header.kind(types) == JsonDocument::Kind::scalar) {
        return { { "", ItemType(text_in(header, types)) } };
    }
    std::vector<Field> fields;
    for (const std::size_t field : header.children(types)) {
        const std::vector<std::size_t> parts = header.children(field);
        check_header(parts.size() >= 2);
        fields.push_back(
            { text_in(header, parts[0]), ItemType(text_in(header, parts[1])) });
        if (parts.size() > 2) {
            fields.back().shape = shape_in(header, parts[2]);
        }
    }
    return fields;
}

void fill_array(Array& array,
                const ItemType& type,
                std::string_view data,
                Walk walk,
                std::size_t count)
{
    array.single = type.part() <= 4 && (type.kind == 'f' || type.kind == 'c');
    array.real.reserve(type.is_text() ? 0 : count);
    for (std::size_t i = 0; i < count; ++i) {
        const std::size_t at = walk.next();
        if (type.is_text()) {
            array.texts.push_back(type.text(data, at));
            continue;
        }
        array.real.push_back(type.number(data, at));
        if (type.kind == 'c') {
            array.imaginary.push_back(type.number(data, at + type.part()));
        }
    }
}

//! `start(n)` gives the first n bytes of the .npy file, so that no more is unpacked than
//! its header asks for and the limit allows.
template <typename Start>
void read_npy(const Start& start,
              const std::string& name,
              Unpacking& unpacking,
              Arrays& arrays)
{
    const std::string top(start(12));
    const std::size_t length_bytes = word_at(top, 6, 1) == 1 ? 2 : 4;
    const std::size_t length = word_at(top, 8, length_bytes);
    if (top.rfind("\x93NUMPY", 0) != 0 || length > max_header_bytes) {
        refuse("it is damaged: a header is not NumPy's");
    }
    const std::size_t origin = 8 + length_bytes + length;
    const JsonDocument header = parse_header(start(origin).substr(8 + length_bytes));
    const auto shape = shape_in(header, header_member(header, "shape"));
    const std::vector<Field> fields = fields_of(header);
    const bool fortran = text_in(header, header_member(header, "fortran_order")) == "1";
    if (std::any_of(fields.begin(), fields.end(), [](const Field& f) {
            return f.type.kind == 'O';
        })) {
        unpacking.admit(name, {});
        arrays.emplace_back(Array{ name }).unreadable =
            "a pickle, which is never read, since loading one can run any code";
        return;
    }
    const std::size_t first = arrays.size();
    std::vector<std::size_t> counts;
    std::vector<std::size_t> offsets = { 0 };
    std::size_t bytes = origin;
    for (const Field& field : fields) {
        const char* dot = name.empty() || field.name.empty() ? "" : ".";
        Array& array = arrays.emplace_back(Array{ name + dot + field.name, shape });
        array.shape.insert(array.shape.end(), field.shape.begin(), field.shape.end());
        in_range("the number of axes", array.shape.size(), 0, max_axes);
        const double weight = field.type.size / 8.0 + (field.type.is_text() ? 4 : 0);
        counts.push_back(unpacking.admit(array.name, array.shape, weight));
        bytes += counts.back() * field.type.size;
        std::size_t size = field.type.size;
        for (const std::size_t axis : field.shape) {
            size *= axis;
        }
        offsets.push_back(offsets.back() + size);
    }
    const std::string_view data = start(bytes).substr(origin);
    for (std::size_t i = 0; i < fields.size(); ++i) {
        const auto& [field, type, inner] = fields[i];
        Array& array = arrays[first + i];
        if (!type.is_number() && !type.is_text()) {
            array.unreadable = "of a type that is neither number nor text";
        } else if (counts[i] > 0) {
            auto strides = strides_of(shape, fortran, offsets.back());
            for (const std::size_t stride : strides_of(inner, false, type.size)) {
                strides.push_back(stride);
            }
            fill_array(array,
                       type,
                       data.substr(offsets[i]),
                       { array.shape, strides },
                       counts[i]);
        }
    }
}

std::string inflated(std::string_view packed, std::size_t size)
{
    // Deflate packs at most 1032 bytes into one.
    piece(packed, 0, size / 1032);
    std::string bytes(size, '\0');
    z_stream stream = {};
    stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
    stream.avail_in = packed.size();
    stream.next_out = reinterpret_cast<Bytef*>(bytes.data());
    stream.avail_out = size;
    if (inflateInit2(&stream, -MAX_WBITS) != Z_OK) {
        throw std::bad_alloc();
    }
    inflate(&stream, Z_FINISH);
    inflateEnd(&stream);
    piece(std::string_view(bytes).substr(0, stream.total_out), 0, size);
    return bytes;
}

//! `entry` starts with the member's record in the archive's directory.
void read_member(std::string_view zip,
                 std::string_view entry,
                 const std::string& name,
                 Unpacking& unpacking,
                 Arrays& arrays)
{
    const std::uint64_t method = word_at(entry, 10, 2);
    if ((method != 0 && method != Z_DEFLATED) || word_at(entry, 8, 2) % 2 != 0) {
        refuse("{} is encrypted, or packed as NumPy never does", excerpt(name));
    }
    const std::uint64_t local = word_at(entry, 42, 4);
    const std::string_view packed =
        piece(zip,
              local + 30 + word_at(zip, local + 26, 2) + word_at(zip, local + 28, 2),
              word_at(entry, 20, 4));
    std::string unpacked;
    const auto start = [&](std::size_t size) {
        unpacked = method == 0 ? "" : inflated(packed, size);
        const std::string_view bytes = piece(method == 0 ? packed : unpacked, 0, size);
        if (size == word_at(entry, 24, 4) &&
            crc32(0, reinterpret_cast<const Bytef*>(bytes.data()), size) !=
                word_at(entry, 16, 4)) {
            refuse("it is damaged: the checksum of {} is wrong", excerpt(name));
        }
        return bytes;
    };
    read_npy(start, name, unpacking, arrays);
}

Arrays read_npz(std::string_view zip, Unpacking& unpacking)
{
    const std::size_t end = zip.rfind("PK\5\6");
    const std::size_t members = end == zip.npos ? 0 : word_at(zip, end + 10, 2);
    std::uint64_t at = members == 0 ? 0 : word_at(zip, end + 16, 4);
    Arrays arrays;
    bool any = false;
    for (std::size_t i = 0; i < members; ++i) {
        const std::string_view entry = piece(zip, at, 46);
        const std::string name = printable(piece(zip, at + 46, word_at(entry, 28, 2)));
        at += 46 + word_at(entry, 28, 2) + word_at(entry, 30, 2) + word_at(entry, 32, 2);
        const std::size_t dot = std::min(name.rfind('.'), name.size());
        if (name.substr(dot) == ".pkl") {
            refuse(
                "it holds a pickle, which is never read, since loading one can run any "
                "code; save the arrays with numpy.savez");
        }
        any = any || name.substr(dot) == ".npy";
        if (name.substr(dot) != ".npy") {
            arrays.emplace_back(Array{ name }).unreadable = "no array";
        } else if (unpacking.wants(name.substr(0, dot))) {
            read_member(zip, entry, name.substr(0, dot), unpacking, arrays);
        }
    }
    if (!any) {
        refuse("it is a workbook, or a zip archive that is cut short or holds no NumPy "
               "arrays; save the table as CSV");
    }
    return arrays;
}

} // namespace

Arrays read_numpy(std::string_view bytes, Unpacking& unpacking)
{
    if (bytes.substr(0, 2) == "PK") {
        return read_npz(bytes, unpacking);
    }
    Arrays arrays;
    read_npy(
        [&](std::size_t size) { return piece(bytes, 0, size); }, "", unpacking, arrays);
    return arrays;
}

} // namespace gr::irs
