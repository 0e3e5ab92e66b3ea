// SPDX-License-Identifier: GPL-3.0-or-later

#include "links/formats/envelope.h"

#include "links/formats/phrase.h"

#include <algorithm>

namespace gr::irs {
namespace {

using Match = Phrase::Match;
using Type = Answer::Type;

struct PhraseKey {
    const char* key;
    Type meaning;
    Match usual;
};

constexpr PhraseKey phrase_keys[] = {
    { "reply", Type::done, Match::line },
    { "refused", Type::refused, Match::starts },
    { "accepted", Type::accepted, Match::starts },
    { "answer", Type::queried, Match::starts },
    { "greeting", Type::greeting, Match::starts },
    { "banner", Type::greeting, Match::starts },
};

class Envelope : public ByteFormat
{
public:
    Envelope(const Description& surface, Body body) : d_body(std::move(body))
    {
        const Entry& wire = surface.wire;
        std::vector<std::string_view> keys = { "format", "baud",  "prefix",
                                               "suffix", "query", "filler" };
        keys.insert(keys.end(), d_body.keys.begin(), d_body.keys.end());
        for (const auto& [key, meaning, usual] : phrase_keys) {
            keys.emplace_back(key);
            if (const Entry* entry = wire.find(key)) {
                add(*entry, read_phrases(*entry, meaning, usual));
            }
        }
        wire.allow(keys);

        d_prefix = bytes_or(wire, "prefix", "");
        if (wire.find("prefix") && d_prefix.empty()) {
            wire.at("prefix").reject(
                "'prefix' is empty; text that starts with ! needs quotes");
        }
        d_traits.baud = read_baud(wire);
        d_traits.replies = wire.find("reply") != nullptr;
        d_traits.greets = wire.find("greeting") != nullptr;
        d_traits.greets_as_it_replies =
            std::any_of(d_phrases.begin(), d_phrases.end(), [this](const Phrase& phrase) {
                return phrase.meaning == Type::greeting && is_also_reply(phrase);
            });
        d_traits.terminator = bytes_or(wire, "suffix", d_body.suffix);
        d_traits.shortest_bytes = enclose(Bits(surface.length)).size();
        read_recovery(wire);
    }

    std::string command(const Bits& bits, std::uint8_t) const override
    {
        return enclose(bits);
    }

    std::optional<Answer> take_answer(std::string& received) const override
    {
        return take_phrase(d_phrases, received);
    }

    bool concerns(const Answer& answer, const Bits& bits, std::uint8_t) const override
    {
        return !answer.echo || *answer.echo == plain(d_body.write(bits));
    }

private:
    std::string enclose(const Bits& bits) const
    {
        return d_prefix + d_body.write(bits) + d_traits.terminator;
    }

    //! True if a board that says `phrase` could be taken to reply, or the reverse.
    bool is_also_reply(const Phrase& phrase) const
    {
        return std::any_of(d_phrases.begin(), d_phrases.end(), [&](const Phrase& reply) {
            const bool starts = phrase.meaning == Type::queried &&
                                reply.match == Match::line &&
                                reply.text.rfind(phrase.text, 0) == 0;
            return reply.meaning == Type::done && (starts || reply.text == phrase.text);
        });
    }

    void add(const Entry& entry, const std::vector<Phrase>& phrases)
    {
        for (const Phrase& phrase : phrases) {
            if (phrase.meaning != Type::done && phrase.meaning != Type::greeting &&
                is_also_reply(phrase)) {
                entry.reject("'{}' must differ from the start of 'reply'", entry.key);
            }
            d_phrases.push_back(phrase);
        }
    }

    //! The ways of getting back in step with a board.
    void read_recovery(const Entry& wire)
    {
        if (wire.find("query") || wire.find("answer")) {
            const std::string query = bytes_or(wire, "query", "");
            if (query.empty() || !wire.find("answer") || !d_traits.replies) {
                wire.reject("'query' and 'answer' go together, and need a 'reply'");
            }
            d_traits.query = query + d_traits.terminator;
        }
        if (const Entry* filler = wire.find("filler")) {
            d_traits.filler = read_bytes(*filler);
            if (d_traits.filler.size() != 1 || !wire.find("refused") ||
                !d_traits.replies) {
                filler->reject("'filler' is one byte, such as [0xff], and needs 'reply' "
                               "and 'refused'");
            }
        }
        if (wire.find("accepted") && !d_traits.replies) {
            wire.at("accepted").reject("'accepted' needs a 'reply' that follows it");
        }
    }

    Body d_body;
    std::string d_prefix;
    std::vector<Phrase> d_phrases;
};

} // namespace

WireFormat make_envelope(const Description& surface, Body body)
{
    return std::make_unique<Envelope>(surface, std::move(body));
}

std::string bytes_or(const Entry& wire, const char* key, const char* fallback)
{
    const Entry* entry = wire.find(key);
    return entry ? read_bytes(*entry) : fallback;
}

} // namespace gr::irs
