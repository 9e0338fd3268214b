#include "server/api/tape.hpp"

#include "protocol/jxtp/messages.hpp"

namespace jxtp {

void view_print(JsonWriter& json, const Tape::Entry& entry) {
    write_print(json.key("id").number(entry.id), entry.print);
    json.key("time").number(epoch_ms(entry.time));
}

void Tape::on_events(const Events& events, Origin /*origin*/) {
    if (const auto* restored = events.first<Restored>();
        restored != nullptr && restored->is_for_all) {
        rings_.clear();
    }
    if (events.first<Matched>() == nullptr && events.first<Printed>() == nullptr) {
        return;
    }
    for_each_print(events, [&](const Printed& print) {
        const Entry entry{++last_id_, events.time, print};
        rings_.resize(std::max(rings_.size(), index_of(print.instrument->id) + 1));
        Ring& ring = rings_[index_of(print.instrument->id)];
        if (ring.entries.size() < kept) {
            ring.entries.push_back(entry);
        } else {
            ring.entries[std::exchange(ring.oldest, (ring.oldest + 1) % kept)] = entry;
        }
        if (stream_->has_watchers()) {
            stream_->publish(Topic::tape, std::nullopt,
                             [&](JsonWriter& json) { view_print(json, entry); });
        }
    });
}

std::vector<Tape::Entry> Tape::of(InstrumentId instrument) const {
    std::vector<Entry> entries;
    if (index_of(instrument) < rings_.size()) {
        const Ring& ring = rings_[index_of(instrument)];
        std::ranges::rotate_copy(ring.entries,
                                 ring.entries.begin() + static_cast<std::ptrdiff_t>(ring.oldest),
                                 std::back_inserter(entries));
    }
    return entries;
}

}  // namespace jxtp
