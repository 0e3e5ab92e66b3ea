// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/random.h"
#include "base/units.h"
#include "blocks/messages.h"
#include "support/expect.h"

#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/irs/power_meter.h>
#include <gnuradio/top_block.h>
#include <rapidcheck/gtest.h>

namespace gr::irs {
namespace {

tag_t tag(std::uint64_t offset, const pmt::pmt_t& name, const pmt::pmt_t& value)
{
    tag_t made;
    made.offset = offset;
    made.key = name;
    made.value = value;
    return made;
}

blocks::vector_sink_f::sptr meter(const power_meter::sptr& block,
                                  const std::vector<gr_complex>& samples,
                                  const std::vector<tag_t>& tags = {},
                                  int chunk = 100000)
{
    const auto graph = make_top_block("test");
    auto sink = blocks::vector_sink_f::make();
    graph->connect(blocks::vector_source_c::make(samples, false, 1, tags), 0, block, 0);
    graph->connect(block, 0, sink, 0);
    graph->run(chunk);
    return sink;
}

RC_GTEST_PROP(power_meter,
              equals_a_naive_mean_in_any_chunks,
              (std::uint64_t seed, bool long_reading))
{
    Random random(seed, Purpose::noise);
    const int length = 1 + random.below(long_reading ? 20000 : 70);
    std::vector<gr_complex> samples(3 * length + random.below(length));
    for (gr_complex& sample : samples) {
        sample = gr_complex(random.gaussian());
    }
    const std::vector<float> readings =
        meter(power_meter::make(1e6, length), samples)->data();
    RC_ASSERT(readings.size() == 3U);
    for (int i = 0; i < 3; ++i) {
        double sum = 0.0;
        for (int j = 0; j < length; ++j) {
            sum += std::norm(samples[i * length + j]);
        }
        RC_ASSERT(std::abs(readings[i] * length / sum - 1) < 1e-5);
    }
    RC_ASSERT(meter(power_meter::make(1e6, length), samples, {}, 1 + random.below(300))
                  ->data() == readings);
}

TEST(power_meter, measures_a_tone_beside_stronger_dc_and_a_distant_signal)
{
    std::vector<gr_complex> samples(1000);
    for (std::size_t i = 0; i < samples.size(); ++i) {
        samples[i] = gr_complex(0.7 + std::polar(0.1, -2 * pi * 0.0137 * i) +
                                std::polar(0.1, 2 * pi * 0.3 * i));
    }
    EXPECT_THAT(meter(power_meter::make(1e6, 250, -13700), samples)->data(),
                testing::AllOf(testing::SizeIs(4),
                               testing::Each(testing::FloatNear(0.01, 2e-4))));
}

TEST(power_meter, keeps_time_tags_right_and_spans_no_gap)
{
    const std::int64_t epoch_ns = 1'800'000'000'000'000'000;
    std::vector<gr_complex> samples(25, 1);
    samples.resize(45, 2);
    for (const int chunk : { 1, 7, 1000 }) {
        const auto sink = meter(power_meter::make(5e5, 10),
                                samples,
                                { tag(0, key::rx_time, time_tag(epoch_ns)),
                                  tag(0, key::rx_rate, pmt::from_double(1e6)),
                                  tag(13, key::rx_time, time_tag(epoch_ns + 13'000)),
                                  tag(25, key::rx_time, time_tag(epoch_ns + 90'000)),
                                  tag(39, pmt::intern("other"), pmt::PMT_T) },
                                chunk);
        EXPECT_EQ(sink->data(), (std::vector<float>{ 1, 1, 4, 4 }));
        std::vector<std::string> seen;
        for (const tag_t& out : sink->tags()) {
            seen.push_back(std::to_string(out.offset) + " " +
                           (out.key == key::rx_time
                                ? std::to_string(time_tag_ns(out.value) - epoch_ns)
                                : pmt::write_string(out.value)));
        }
        EXPECT_THAT(seen,
                    testing::UnorderedElementsAre(
                        "0 0", "0 100000", "1 10000", "2 90000", "3 #t"));
    }
}

TEST(power_meter, tags_the_readings_that_clip_and_survives_a_bad_tag)
{
    std::vector<gr_complex> samples(40, gr_complex(0.9, 0.9));
    samples[25] = gr_complex(0, -1);
    const auto block = power_meter::make(1e6, 10, {}, 1.0);
    const auto sink = meter(
        block,
        samples,
        { tag(3, key::rx_time, pmt::PMT_T), tag(4, key::rx_rate, pmt::from_double(0)) });
    ASSERT_EQ(sink->tags().size(), 1);
    EXPECT_EQ(sink->tags()[0].offset, 2);
    EXPECT_EQ(block->dropped(), 2);
}

TEST(power_meter, names_bad_settings)
{
    EXPECT_REFUSED(power_meter::make(0, 10), "sample rate");
    EXPECT_REFUSED(power_meter::make(1e6, 0), "length");
    EXPECT_REFUSED(power_meter::make(1e6, 10, 6e5), "outside the band");
    EXPECT_REFUSED(power_meter::make(1e6, 10, 1e3), "less than one cycle");
}

} // namespace
} // namespace gr::irs
