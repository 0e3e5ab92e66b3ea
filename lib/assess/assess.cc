// SPDX-License-Identifier: GPL-3.0-or-later

#include "assess/assess.h"

#include "assess/check.h"
#include "assess/misfit.h"
#include "assess/warnings.h"
#include "base/format.h"
#include "base/parallel.h"
#include "base/units.h"


namespace gr::irs {
namespace {

//! The steps of one assessment, in the order of run().
class Assessor
{
public:
    Assessor(const Grounds& grounds, Result candidate)
        : d_grounds(grounds),
          d_result(std::move(candidate)),
          d_evidence(grounds.objective.powers())
    {
        for (std::size_t i = 0; i < d_evidence.size(); ++i) {
            d_exhibits.emplace_back(grounds, i);
        }
    }

    Assessment run()
    {
        for_each_in_parallel(d_evidence.size(), [&](std::size_t i) {
            d_evidence[i] = weigh(d_exhibits[i]);
        });
        give_verdict();
        if (d_grounds.beliefs != nullptr) {
            return by_model();
        }
        if (d_grounds.tallies != nullptr) {
            by_tally();
        } else {
            choose({ d_result.best_row });
        }
        return { d_result };
    }

private:
    //! Whether a power decides the verdict: it is served, or with none that is, nulled.
    bool decides(std::size_t power) const
    {
        const Objective& objective = d_grounds.objective;
        return objective.serves_any() ? objective.serves(power) : objective.nulls(power);
    }

    //! A receiver's is the least of its bands', with Bonferroni's correction.
    double p_of_receiver(std::size_t power) const
    {
        const std::size_t bands = d_grounds.settings.bands;
        double least = 1.0;
        for (std::size_t i = power - power % bands, last = i + bands; i < last; ++i) {
            least = std::min(least,
                             d_evidence[i].shift.empty() ? d_evidence[i].p_value : 1.0);
        }
        return least * bands;
    }

    bool has_effect(std::size_t power) const
    {
        return p_of_receiver(power) < thresholds.effect_p &&
               d_evidence[power].p_value < thresholds.band_p;
    }

    //! The more powers there are, the likelier it is that noise makes one look like an
    //! effect, so the correction is made once more.
    void give_verdict()
    {
        double least = 1.0;
        double looks = 0.0;
        bool absent = true;
        const Evidence* shifted = nullptr;
        for (std::size_t i = 0; i < d_evidence.size(); ++i) {
            if (const Evidence& evidence = d_evidence[i]; decides(i)) {
                least = std::min(least, evidence.shift.empty() ? evidence.p_value : 1.0);
                looks += 1;
                absent = absent && !evidence.absence.empty();
                shifted =
                    shifted == nullptr && !evidence.shift.empty() ? &evidence : shifted;
            }
        }
        const std::size_t first = d_grounds.objective.first();

        d_result.effect = least * looks < thresholds.effect_p;
        d_result.verdict = d_result.effect ? Verdict::beam
                           : absent        ? Verdict::no_effect
                                           : Verdict::undecided;
        if (d_result.verdict == Verdict::no_effect) {
            d_result.reason =
                "the data show no effect of the surface: " + d_evidence[first].absence;
        } else if (!d_result.effect && shifted != nullptr) {
            d_result.reason = shifted->shift;
            d_result.lag.delay = shifted->rows_late;
        } else if (!d_result.effect) {
            std::tie(d_result.reason, d_result.next_probes) =
                shortage_of(d_exhibits[first]);
        }
    }

    //! A power that the surface cannot move would be the weakest whatever it does, so it
    //! is left out. Hand-made patterns may hide a true effect, so there its absence must
    //! be shown.
    Objective heard_part(const std::vector<std::uint64_t>& readings) const
    {
        std::vector<bool> kept;
        for (std::size_t i = 0; i < d_evidence.size(); ++i) {
            kept.push_back(has_effect(i) ||
                           (!d_grounds.design.tossed() && readings[i] > 0 &&
                            d_evidence[i].absence.empty()));
        }
        const Objective part = d_grounds.objective.only(kept);
        return part.serves_any() == d_grounds.objective.serves_any()
                   ? part
                   : d_grounds.objective;
    }

    void describe_powers(const Objective& heard,
                         const std::vector<std::uint64_t>& readings,
                         const Series& means)
    {
        const SearchSettings& settings = d_grounds.settings;
        std::vector<bool> read;
        for (std::size_t i = 0; i < means.size(); ++i) {
            const int receiver = i / settings.bands;
            read.push_back(readings[i] > 0);
            if (!d_grounds.objective.single()) {
                d_result.powers.push_back(
                    { receiver,
                      static_cast<int>(i % settings.bands),
                      std::count(settings.nulls.begin(), settings.nulls.end(), receiver) >
                          0,
                      readings[i],
                      has_effect(i),
                      means[i] });
                d_result.objective = settings.objective;
            }
        }
        d_result.mean_power = heard.only(read).score(means);
        if (d_result.effect && !d_result.powers.empty()) {
            warn_of_silent_powers(d_grounds, heard, d_result);
        }
    }

    //! The candidate stands unless the best row is the better answer. Returns true if it
    //! does.
    bool choose(const Comparison& comparison)
    {
        // A model may guess where only data are lacking. The published methods always do.
        const bool guess = d_grounds.guesses &&
                           (d_grounds.beliefs == nullptr || d_result.next_probes > 0);
        const bool stands = d_result.configuration == comparison.row.configuration ||
                            (comparison.objection.empty() && (d_result.effect || guess));
        d_result.best_row = comparison.row;
        if (!stands) {
            d_result.configuration = comparison.row.configuration;
        }
        if (!stands && d_result.effect) {
            d_result.reason = "the answer is the best row, since " + comparison.objection;
            // One element has no configuration but its states, so no model could do
            // better.
            d_result.next_probes =
                d_grounds.settings.elements > 1
                    ? shortage_of(d_exhibits[d_grounds.objective.first()]).second
                    : 0;
        }
        d_result.over_best_row_db = d_result.configuration == comparison.row.configuration
                                        ? 0.0
                                        : comparison.margin_db;
        return stands;
    }

    void by_tally()
    {
        std::vector<std::uint64_t> readings;
        Series means;
        for (const Tally& tally : *d_grounds.tallies) {
            readings.push_back(tally.size());
            means.push_back(tally.size() > 0 ? tally.mean() : 0.0);
        }
        const Tally& scores = *d_grounds.scores;
        warn_of_tally(scores, d_result);
        describe_powers(d_grounds.objective, readings, means);
        // A score is no sum of the elements' parts, so its tally predicts nothing.
        const bool single = d_grounds.objective.single();
        choose(single ? compare_by_tally(d_result.configuration, scores, d_result.effect)
                      : Comparison{ scores.strongest() });
        if (!single && d_result.configuration != scores.strongest().configuration) {
            d_result.warnings.push_back(
                fmt::format("{} is a baseline, and with several powers its answer may be "
                            "worse than the best row; fit checks that",
                            d_grounds.settings.method));
        }
    }

    Assessment by_model()
    {

        const CountedPowers readings(d_exhibits);
        const Series means = readings.reference(d_grounds.observations->origins());
        const Aim aim(d_grounds.beliefs->each, heard_part(readings.counts));
        const bool fitted = d_result.configuration.empty();
        if (fitted) {
            aim.describe(aim.objective().first(), d_grounds.beliefs->aperture, d_result);
        } else {
            warn_of_tally(*d_grounds.scores, d_result);
        }
        warn_of_fits(d_exhibits, d_evidence, readings, d_result);
        describe_powers(aim.objective(), readings.counts, means);

        const Check check = check_of(aim, readings);
        const Comparison comparison = compare_by_model(
            d_result.configuration, aim, d_exhibits, readings, means, d_result.effect);
        const bool stands = choose(comparison);
        if (!fitted) {
            return { d_result };
        }
        const bool is_row = d_result.configuration == comparison.row.configuration;
        state_gains(aim.objective(),
                    is_row ? comparison.row_powers : comparison.candidate_powers,
                    comparison.random_powers,
                    d_result);
        describe_models(aim, stands ? 0.0 : comparison.margin_db);
        const double target_db = d_grounds.settings.target_loss_db;
        const bool settled =
            target_db > 0 && d_result.effect && hears_all(aim.objective()) &&
            is_settled(aim,
                       !check.far_short && (stands || comparison.margin_db.value_or(
                                                          -INFINITY) > -target_db));
        return { d_result, settled };
    }

    //! Whether more probes would gain too little. `borne_out` says that the readings do
    //! not contradict the model's answer.
    bool is_settled(const Aim& aim, bool borne_out)
    {
        const double target_db = d_grounds.settings.target_loss_db;
        const double left_db = left_to_learn_db(aim, *d_grounds.beliefs);
        const bool stalled = !borne_out &&
                             left_db < thresholds.stalled_share * target_db &&
                             has_probes_for_a_model();
        if (stalled) {
            d_result.warnings.emplace_back(
                "the search has stopped improving short of its target: the readings "
                "do not bear out the model's answer, and more probes no longer change "
                "it");
        }
        return stalled || (borne_out && left_db < target_db);
    }

    bool has_probes_for_a_model() const
    {
        return d_grounds.beliefs->size >=
               Thresholds::probes_for_a_model(d_grounds.settings.elements);
    }

    static void state_gains(const Objective& heard,
                            const Series& powers,
                            const Series& references,
                            Result& result)
    {
        const auto gain_db = [](double power, double reference) {
            return power > 0 && reference > 0 ? to_db(power / reference) : 0.0;
        };
        result.predicted_gain_db = gain_db(heard.score(powers), heard.score(references));
        for (std::size_t i = 0; i < result.powers.size(); ++i) {
            if (result.powers[i].probes > 0) {
                result.powers[i].predicted_gain_db = gain_db(powers[i], references[i]);
            }
        }
    }

    //! Holds the observations beyond the beliefs against what those predict of them.
    Check check_of(const Aim& aim, const CountedPowers& readings)
    {
        const LogView all = d_grounds.log();
        std::vector<Series> repeats;
        for (std::size_t t = d_grounds.beliefs->size; t < all.size; ++t) {
            if (aim.objective().is_whole(aim.objective().rank(readings.of(t)))) {
                repeats.push_back(readings.of(t));
            }
        }
        if (repeats.empty()) {
            return {};
        }
        Result claim = d_result;
        claim.probes = all.size;
        state_gains(aim.objective(),
                    aim.expected_powers(all.configuration(all.size - 1)),
                    aim.expected_random_powers(),
                    claim);
        const Check check = check_answer(d_grounds.objective, repeats, false, claim);
        d_result.warnings = claim.warnings;
        if (check.failed) {
            withdraw_beam(d_result, claim.reason);
        }
        return check;
    }

    //! `margin_db` is that of the model's optimum over the answer.
    void describe_models(const Aim& aim, std::optional<double> margin_db)
    {
        double explained = 1.0;
        for (std::size_t i = 0; i < d_exhibits.size(); ++i) {
            explained = aim.objective().counts(i)
                            ? std::min(explained, d_exhibits[i].explained())
                            : explained;
            if (!d_result.powers.empty() && d_result.powers[i].probes > 0) {
                d_result.powers[i].explained = d_exhibits[i].explained();
                d_result.powers[i].model = aim.model_of(i);
            }
        }
        d_result.explained = explained;
        if (explained < thresholds.credible_explained || !margin_db) {
            return;
        }
        const double loss_db = to_db(aim.expected_loss()) + std::max(*margin_db, 0.0);
        if (loss_db > thresholds.large_loss_db) {
            d_result.warnings.push_back(
                fmt::format("the configuration is probably {:.0f} dB short of the best "
                            "one; measure more probes",
                            loss_db));
        }
        const double misfit_db = worst_misfit_db(aim.objective());
        d_result.expected_loss_db = loss_db + misfit_db;
        if (misfit_db > thresholds.named_misfit_db) {
            d_result.warnings.push_back(fmt::format(
                "the model leaves more unexplained than noise accounts for, which may "
                "cost {:.1f} dB that more probes would not win back; {}",
                misfit_db,
                d_grounds.settings.columns == 0
                    ? "if the elements lie on a grid, give --columns so that their "
                      "coupling can be fitted"
                    : "the room may have changed, or the surface is not as described"));
        }
    }

    double worst_misfit_db(const Objective& heard) const
    {
        double worst_db = 0.0;
        for (std::size_t i = 0; i < d_exhibits.size(); ++i) {
            worst_db =
                std::max(worst_db, heard.serves(i) ? misfit_loss_db(d_exhibits[i]) : 0.0);
        }
        return worst_db;
    }

    //! Whether each receiver that has a say shows its effect beyond doubt. One that shows
    //! none is waited for until the probes would do for a model. So is a null: a fit from
    //! fewer takes its own error for noise, and thinks a shallow null as deep as can be.
    bool hears_all(const Objective& heard) const
    {
        const bool patient = !has_probes_for_a_model();
        for (std::size_t i = 0; i < d_evidence.size(); ++i) {
            if ((d_grounds.objective.counts(i) && !heard.serves(i) && patient) ||
                (heard.counts(i) && p_of_receiver(i) >= thresholds.clear_p)) {
                return false;
            }
        }
        return true;
    }

    const Grounds& d_grounds;
    Result d_result;
    std::vector<Exhibit> d_exhibits; //!< by power, as is the next
    std::vector<Evidence> d_evidence;
};

} // namespace

Assessment assess(const Grounds& grounds, Result candidate)
{
    return Assessor(grounds, std::move(candidate)).run();
}

void withdraw_beam(Result& result, std::string reason)
{
    result.effect = false;
    result.verdict = Verdict::undecided;
    result.reason = std::move(reason);
}

} // namespace gr::irs
