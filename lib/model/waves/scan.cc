// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/waves/scan.h"

#include "base/parallel.h"

#include <algorithm>
#include <cstring>

namespace gr::irs::model {

namespace {

//! Each sum is read and written once for so many rows.
constexpr std::size_t rows_at_once = 4;

//! The sums hold a block's tilts in the order 0 1 4 5 2 3 6 7, since a shuffle that stays
//! within each half of a vector is much cheaper. This puts them back.
void put_in_order(Lanes& lanes)
{
    lanes = shuffled<0, 1, 4, 5, 2, 3, 6, 7>(lanes, lanes);
}

} // namespace

WaveScan::WaveScan(const Aperture& aperture, bool two_states)
    : d_tilts(aperture, rows_at_once), d_bends(aperture.bends(two_states))
{
    for (const Shape& bend : d_bends) {
        d_log_priors.push_back(aperture.bend_prior(bend).log_density);
        d_bend_paths.push_back(rounded_paths_of(aperture, bend));
    }
    d_sums.resize(d_bends.size() * blocks());
}

void WaveScan::add(const Row* rows, std::size_t count, Sums* sums) const
{
    // Inside the loop, GCC would fill these Lanes anew for each block, float by float.
    std::array<Lanes, rows_at_once> weights;
    std::array<Lanes, rows_at_once> powers;
    std::array<const Tilts::Value*, rows_at_once> fields = {};
    for (std::size_t t = 0; t < count; ++t) {
        weights[t] = rows[t].weight;
        powers[t] = rows[t].power;
        fields[t] = d_tilts.sums(t);
    }
    run_with(fastest_instructions(), [&] {
        for (std::size_t block = 0, end = blocks(); block < end; ++block) {
            Sums s = sums[block];
            for (std::size_t t = 0; t < count; ++t) {
                const Tilts::Value* const field = fields[t] + block * lane_count;
                const Lanes low = lanes_at(field);
                const Lanes high = lanes_at(field + lane_count / 2);
                const Lanes x = shuffled<0, 2, 8, 10, 4, 6, 12, 14>(low, high);
                const Lanes y = shuffled<1, 3, 9, 11, 5, 7, 13, 15>(low, high);
                const Lanes q = x * x + y * y;
                // In this order, all values fit into sixteen registers.
                const Lanes wx = weights[t] * x;
                s.x += wx;
                s.xx += wx * x;
                s.xy += wx * y;
                s.xq += wx * q;
                s.xp += wx * powers[t];
                const Lanes wy = weights[t] * y;
                s.y += wy;
                s.yy += wy * y;
                s.yq += wy * q;
                s.yp += wy * powers[t];
                const Lanes wq = weights[t] * q;
                s.qq += wq * q;
                s.qp += wq * powers[t];
            }
            sums[block] = s;
        }
    });
}

void WaveScan::catch_up(const std::vector<Row>& rows)
{
    // A bend's sums stay in the cache for all of the rows.
    for (std::size_t bend = 0; bend < d_bends.size(); ++bend) {
        for (std::size_t first = d_rows; first < rows.size(); first += rows_at_once) {
            interruption_point();
            const std::size_t count = std::min(rows_at_once, rows.size() - first);
            for (std::size_t t = 0; t < count; ++t) {
                d_tilts.transform(
                    rows[first + t].responses.data(), d_bend_paths[bend].data(), t);
            }
            add(&rows[first], count, &d_sums[bend * blocks()]);
        }
    }
    for (; d_rows < rows.size(); ++d_rows) {
        const Row& row = rows[d_rows];
        d_weights += row.weight;
        d_powers += row.weight * row.power;
        d_squares += row.weight * row.power * row.power;
    }
}

std::vector<WaveScan::Peak> WaveScan::peaks(std::size_t most) const
{
    std::vector<Lanes> best(blocks(), -1e30F);
    std::vector<Lanes> best_bends(blocks());
    const float inverse = 1 / d_weights;
    const float mean_power = d_powers / d_weights;
    const float variance = d_squares - d_powers * d_powers / d_weights + 1e-30;
    const float ridge = 1e-3 * d_weights;
    // Gram and Schmidt's elimination of 1, x, y and q in turn.
    const auto explained_by = [&](const Sums& s) {
        const Lanes x = s.x;
        const Lanes y = s.y;
        const Lanes q = s.xx + s.yy;
        const Lanes by_xx = 1.0F / (s.xx - x * x * inverse + ridge);
        const Lanes xy = s.xy - x * y * inverse;
        const Lanes xq = s.xq - x * q * inverse;
        const Lanes xp = s.xp - x * mean_power;
        const Lanes by_yy = 1.0F / (s.yy - y * y * inverse - xy * xy * by_xx + ridge);
        const Lanes yq = s.yq - y * q * inverse - xy * xq * by_xx;
        const Lanes yp = s.yp - y * mean_power - xy * xp * by_xx;
        const Lanes qq = s.qq * (1 + 1e-4F) - q * q * inverse - xq * xq * by_xx -
                         yq * yq * by_yy + ridge;
        const Lanes qp = s.qp - q * mean_power - xq * xp * by_xx - yq * yp * by_yy;
        // The factor of |z|² is a power, so it is not negative.
        const Lanes rising = max(qp, 0.0F);
        return xp * xp * by_xx + yp * yp * by_yy + rising * rising / qq;
    };
    run_with(fastest_instructions(), [&] {
        const Sums* sums = d_sums.data();
        for (int bend = 0; bend < static_cast<int>(d_bends.size()); ++bend) {
            // An unlikely bend must leave less unexplained, to be as probable.
            const float handicap = std::exp(-2 * d_log_priors[bend] / d_rows);
            for (std::size_t block = 0; block < best.size(); ++block, ++sums) {
                const Lanes score =
                    variance - handicap * (variance - explained_by(*sums));
                const auto better = score.v > best[block].v;
                best_bends[block].v = better ? Lanes(bend).v : best_bends[block].v;
                best[block].v = better ? score.v : best[block].v;
            }
        }
    });
    std::for_each(best.begin(), best.end(), put_in_order);
    std::for_each(best_bends.begin(), best_bends.end(), put_in_order);
    std::vector<float> scores(d_tilts.size());
    std::memcpy(scores.data(), best.data(), scores.size() * sizeof(float));

    std::vector<std::size_t> order;
    for (std::size_t index = 0; index < d_tilts.size(); ++index) {
        if (d_tilts.is_peak(scores, index)) {
            order.push_back(index);
        }
    }
    const auto last = order.begin() + std::min(most, order.size());
    std::partial_sort(
        order.begin(), last, order.end(), [&](std::size_t a, std::size_t b) {
            return std::pair(-scores[a], a) < std::pair(-scores[b], b);
        });
    std::vector<Peak> peaks;
    for (auto index = order.begin(); index != last; ++index) {
        const int bend = best_bends[*index / lane_count].v[*index % lane_count];
        peaks.push_back(
            { d_tilts.shape_at(*index, d_bends[bend]), scores[*index] / variance });
    }
    return peaks;
}

} // namespace gr::irs::model
