// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/packet_marker.h"

#include "base/checks.h"

#include <cstring>
#include <fstream>

namespace gr::irs {

PacketMarker::PacketMarker(const OwnPackets& packets)
{
    if (!packets.preamble.empty() && !packets.tag.empty()) {
        refuse("both a preamble and a packet tag are given; choose one");
    }
    if (!packets.preamble.empty()) {
        d_kernel.emplace(packets.preamble);
    } else if (!packets.tag.empty()) {
        d_key = pmt::intern(packets.tag);
    }
}

void PacketMarker::look_at(const std::complex<float>* samples,
                           std::uint64_t first,
                           std::uint64_t end)
{
    d_origin = d_origin.value_or(first);
    if (d_kernel && end > d_seen) {
        const std::uint64_t from = std::max(first, d_seen);
        d_kernel->feed(samples + (from - first), end - from, d_starts);
        d_seen = end;
    }
}

bool PacketMarker::take(const tag_t& tag)
{
    using What = PacketMark::What;
    if (!d_key || tag.key != *d_key) {
        return false;
    }
    const double at = tag.offset;
    if (pmt::is_bool(tag.value)) {
        d_tagged.push_back({ pmt::to_bool(tag.value) ? What::opens : What::closes, at });
    } else if (pmt::is_integer(tag.value) || pmt::is_uint64(tag.value)) {
        const double length = pmt::is_integer(tag.value)
                                  ? static_cast<double>(pmt::to_long(tag.value))
                                  : static_cast<double>(pmt::to_uint64(tag.value));
        in_range("a packet's length in samples", length, 1, 1e11);
        d_tagged.push_back({ What::opens, at });
        d_tagged.push_back({ What::closes, at + length });
    } else {
        d_tagged.push_back({ What::begins, at });
    }
    return true;
}

std::optional<PacketMark> PacketMarker::next(std::uint64_t end, int length)
{
    for (; !d_starts.empty() && *d_origin + d_starts.front() < end;
         d_starts.pop_front()) {
        d_tagged.push_back({ PacketMark::What::begins,
                             static_cast<double>(*d_origin + d_starts.front()) });
    }
    if (d_tagged.empty()) {
        return std::nullopt;
    }
    PacketMark mark = d_tagged.front();
    d_tagged.pop_front();
    mark.at = (mark.at - end) / length + 1;
    return mark;
}

std::vector<std::complex<float>> read_preamble(const std::string& path)
{
    constexpr std::size_t sample_bytes = sizeof(std::complex<float>);
    std::vector<std::complex<float>> samples(longest_preamble + 1);
    std::ifstream file(path, std::ios::binary);
    file.read(reinterpret_cast<char*>(samples.data()), samples.size() * sample_bytes);
    if (!file.is_open() || file.bad()) {
        refuse("cannot read the preamble {}: {}", path, std::strerror(errno));
    }
    const std::size_t bytes = file.gcount();
    if (bytes > longest_preamble * sample_bytes) {
        refuse("{}: a preamble has at most {} samples", path, longest_preamble);
    }
    if (bytes % sample_bytes != 0) {
        refuse(
            "{}: {} bytes are no whole number of complex float32 samples", path, bytes);
    }
    samples.resize(bytes / sample_bytes);
    try {
        check_preamble(samples);
    } catch (const std::invalid_argument& error) {
        refuse("{}: {}", path, error.what());
    }
    return samples;
}

} // namespace gr::irs
