// SPDX-License-Identifier: GPL-3.0-or-later

#include "model/waves/scan.h"

#include "model/lanes.h"

#include <algorithm>

namespace gr::irs::model {

WaveScan::WaveScan(const Aperture& aperture, bool two_states)
    : d_tilts(aperture), d_bends(aperture.bends(two_states))
{
    for (const Shape& bend : d_bends) {
        d_log_priors.push_back(aperture.bend_prior(bend).log_density);
        d_bend_paths.push_back(rounded_paths_of(aperture, bend));
    }
    d_sums.resize(d_bends.size() * blocks());
}

void WaveScan::catch_up(const std::vector<Row>& rows)
{
    const auto add = [](const float* __restrict fields,
                        float p,
                        float weight,
                        Sums* __restrict sums,
                        std::size_t count) {
        for (Sums *s = sums, *end = sums + count; s < end; ++s, fields += 2 * width) {
#pragma omp simd
            for (std::size_t i = 0; i < width; ++i) {
                const float x = fields[2 * i];
                const float y = fields[2 * i + 1];
                const float q = x * x + y * y;
                const float wx = weight * x;
                const float wy = weight * y;
                const float wq = weight * q;
                s->x[i] += wx;
                s->y[i] += wy;
                s->xx[i] += wx * x;
                s->xy[i] += wx * y;
                s->yy[i] += wy * y;
                s->xq[i] += wx * q;
                s->yq[i] += wy * q;
                s->qq[i] += wq * q;
                s->xp[i] += wx * p;
                s->yp[i] += wy * p;
                s->qp[i] += wq * p;
            }
        }
    };
    // A bend's sums stay in the cache for all of the rows.
    for (std::size_t bend = 0; bend < d_bends.size(); ++bend) {
        for (std::size_t t = d_rows; t < rows.size(); ++t) {
            const Row& row = rows[t];
            const auto* const fields = reinterpret_cast<const float*>(
                d_tilts.transform(row.responses.data(), d_bend_paths[bend].data()));
            run_with(fastest_instructions(), [&] {
                add(fields, row.power, row.weight, &d_sums[bend * blocks()], blocks());
            });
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
    std::vector<float> scores(blocks() * width, -1e30F);
    std::vector<int> best_bends(scores.size(), 0);
    const float inverse = 1 / d_weights;
    const float mean_power = d_powers / d_weights;
    const float variance = d_squares - d_powers * d_powers / d_weights + 1e-30;
    const float ridge = 1e-3 * d_weights;
    // Gram and Schmidt's elimination of 1, x, y and q in turn.
    const auto explained_by = [&](const Sums& s, std::size_t i) {
        const float x = s.x[i];
        const float y = s.y[i];
        const float q = s.xx[i] + s.yy[i];
        const float by_xx = 1 / (s.xx[i] - x * x * inverse + ridge);
        const float xy = s.xy[i] - x * y * inverse;
        const float xq = s.xq[i] - x * q * inverse;
        const float xp = s.xp[i] - x * mean_power;
        const float by_yy = 1 / (s.yy[i] - y * y * inverse - xy * xy * by_xx + ridge);
        const float yq = s.yq[i] - y * q * inverse - xy * xq * by_xx;
        const float yp = s.yp[i] - y * mean_power - xy * xp * by_xx;
        const float qq = s.qq[i] * (1 + 1e-4F) - q * q * inverse - xq * xq * by_xx -
                         yq * yq * by_yy + ridge;
        const float qp = s.qp[i] - q * mean_power - xq * xp * by_xx - yq * yp * by_yy;
        // The factor of |z|² is a power, so it is not negative.
        const float rising = qp > 0 ? qp : 0.0F;
        return xp * xp * by_xx + yp * yp * by_yy + rising * rising / qq;
    };
    run_with(fastest_instructions(), [&] {
        const Sums* sums = d_sums.data();
        for (int bend = 0; bend < static_cast<int>(d_bends.size()); ++bend) {
            // An unlikely bend must leave less unexplained, to be as probable.
            const float handicap = std::exp(-2 * d_log_priors[bend] / d_rows);
            for (std::size_t first = 0; first < scores.size(); first += width, ++sums) {
                float* const best = &scores[first];
                int* const best_bend = &best_bends[first];
#pragma omp simd
                for (std::size_t i = 0; i < width; ++i) {
                    const float score =
                        variance - handicap * (variance - explained_by(*sums, i));
                    best_bend[i] = score > best[i] ? bend : best_bend[i];
                    best[i] = score > best[i] ? score : best[i];
                }
            }
        }
    });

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
        peaks.push_back({ d_tilts.shape_at(*index, d_bends[best_bends[*index]]),
                          scores[*index] / variance });
    }
    return peaks;
}

} // namespace gr::irs::model
