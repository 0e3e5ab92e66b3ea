// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/distributions.h"
#include "assess/evidence.h"
#include "base/random.h"
#include "support/expect.h"

#include <rapidcheck/gtest.h>

namespace gr::irs {
namespace {

TEST(distributions, agree_with_printed_tables)
{
    EXPECT_NEAR(student_limit(1, 0.025), 12.706, 1e-3);
    EXPECT_NEAR(student_limit(10, 0.025), 2.228, 1e-3);
    EXPECT_NEAR(student_limit(1e7, 0.025), 1.960, 1e-3);
    EXPECT_NEAR(gaussian_limit(0.05), 1.645, 1e-3);
    EXPECT_NEAR(chi_square_above(10, 18.307), 0.05, 1e-4);
}

TEST(f_test, gives_the_tails_of_the_tables)
{
    EXPECT_NEAR(f_test(3.326, 5, 1, 10), 0.05, 1e-4);
    EXPECT_NEAR(f_test(8.096, 1, 1, 20), 0.01, 1e-4);
    EXPECT_EQ(f_test(3, 0, 1, 10), 1.0);
}

RC_GTEST_PROP(ranks,
              count_the_smaller_values_and_half_of_the_equal_ones,
              (const std::vector<std::int8_t>& numbers))
{
    const Series values(numbers.begin(), numbers.end());
    const Series ranks = ranks_of(values);
    for (std::size_t i = 0; i < values.size(); ++i) {
        double rank = 0.0;
        for (const double other : values) {
            rank += other < values[i] ? 1.0 : other == values[i] ? 0.5 : 0.0;
        }
        RC_ASSERT(ranks[i] == rank);
    }
}

TEST(variance_table, is_that_of_a_worked_example)
{
    const VarianceTable table({ 1, 5, 2, 6, 3, 7 }, { 0, 1, 0, 1, 0, 1 });
    EXPECT_EQ(table.means, (Series{ 2, 6 }));
    EXPECT_DOUBLE_EQ(table.between, 24);
    EXPECT_DOUBLE_EQ(table.within, 1);
    EXPECT_EQ(table.within_freedom, 4);
}

TEST(alternation, gives_each_order_the_share_of_orders_that_are_as_good)
{
    const SearchSettings settings = { 4 };
    const Objective objective(settings);
    Series p_values;
    for (unsigned order = 0; order < 1U << 9; ++order) {
        Alternation turns;
        for (int i = 0; i < 9; ++i) {
            ((order >> i & 1) != 0 ? turns.answers : turns.randoms).push_back(i);
        }
        Grounds grounds = { settings, objective };
        grounds.alternation = &turns;
        if (turns.answers.size() == 4) {
            p_values.push_back(weigh(Exhibit(grounds, 0)).p_value);
        }
    }
    for (const double p_value : p_values) {
        const auto as_good = [&](double other) { return other <= p_value; };
        EXPECT_NEAR(p_value,
                    1.0 * std::count_if(p_values.begin(), p_values.end(), as_good) /
                        p_values.size(),
                    1e-12);
    }
}

} // namespace
} // namespace gr::irs
