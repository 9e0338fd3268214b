// Resets and snapshots.
#include <fmt/core.h>

#include <algorithm>

#include "server/api/routes.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

constexpr std::array<Text, 1> account_key{"account"};

// Tells the stream, and answers with the same.
HttpResponse announce_reset(ApiCall& call, std::optional<AccountId> account,
                            const Snapshot* snapshot) {
    const auto view = [&](JsonWriter& json) {
        json.key("time").number(epoch_ms(call.sequencer.now()));
        if (account) {
            json.key("account").string(call.venue().account(*account).name);
        }
        if (snapshot != nullptr) {
            json.key("snapshot").string(snapshot->name);
        }
    };
    call.stream.publish(Topic::reset, account, view);
    return json_response(json_object(view));
}

const Snapshot* find_snapshot(const ApiCall& call, Text name) {
    const std::vector<Snapshot>& snapshots = call.sequencer.store().snapshots();
    const auto found = std::ranges::find(snapshots, name, &Snapshot::name);
    return found == snapshots.end() ? nullptr : &*found;
}

const Snapshot& named_snapshot(const ApiCall& call) {
    const Snapshot* snapshot = find_snapshot(call, call.parameter.text);
    if (snapshot == nullptr) {
        throw NotFound(
            fmt::format("there is no snapshot called {}", in_quotes(call.parameter.text)), "name");
    }
    return *snapshot;
}

void announce_snapshot(ApiCall& call, const Snapshot& snapshot, Text change) {
    call.stream.publish(Topic::snapshot, call.venue().find_account(snapshot.account.value_or("")),
                        [&](JsonWriter& json) {
                            view_snapshot(json, snapshot);
                            json.key("change").string(change);
                        });
}

HttpResponse post_reset(ApiCall& call) {
    call.body.allow_only(account_key);
    const std::optional<AccountId> account = call.account_in(call.body);
    call.targets.resets.reset({account});
    return announce_reset(call, account, nullptr);
}

HttpResponse get_snapshots(ApiCall& call) {
    ListWriter list(call.page());
    for (const Snapshot& snapshot : call.sequencer.store().snapshots()) {
        list.add(snapshot.id, [&](JsonWriter& json) { view_snapshot(json, snapshot); });
    }
    return list.response();
}

HttpResponse post_snapshot(ApiCall& call) {
    constexpr std::array<Text, 2> keys{"name", "account"};
    call.body.allow_only(keys);
    const Node& given = call.body.require("name", "a name for the snapshot");
    const std::string name = read_name(given, "/");
    if (name == "." || name == "..") {
        given.refuse_value("more than one or two dots, which a URL takes for a folder");
    }
    const std::optional<AccountId> account = call.account_in(call.body);
    const Store& store = call.sequencer.store();
    if (find_snapshot(call, name) != nullptr) {
        return problem(409,
                       fmt::format("name {} is taken; DELETE that snapshot first", in_quotes(name)),
                       "name");
    }
    if (const std::size_t limit = call.sequencer.settings().max_snapshots;
        store.snapshots().size() >= limit) {
        return problem(
            409,
            fmt::format("there are {} snapshots, which is the limit (max_snapshots); DELETE one",
                        limit));
    }
    call.sequencer.control(SaveSnapshot{name, account});
    const Snapshot& snapshot = store.snapshots().back();
    announce_snapshot(call, snapshot, "added");
    return json_response(json_object([&](JsonWriter& json) { view_snapshot(json, snapshot); }),
                         201);
}

HttpResponse post_restore(ApiCall& call) {
    call.body.allow_only(account_key);
    const Snapshot& snapshot = named_snapshot(call);
    std::optional<AccountId> account = call.account_in(call.body);
    if (snapshot.account) {
        const std::optional<AccountId> owner = call.venue().find_account(*snapshot.account);
        if (!owner || account.value_or(*owner) != *owner) {
            return problem(
                409,
                fmt::format("snapshot {} holds account {} alone{}", in_quotes(snapshot.name),
                            in_quotes(*snapshot.account), owner ? "" : ", which no longer exists"),
                "account");
        }
        account = owner;
    }
    if (const std::optional<Refusal> refusal = call.targets.resets.restore({snapshot, account})) {
        return refusal_response(*refusal);
    }
    return announce_reset(call, account, &snapshot);
}

HttpResponse delete_snapshot(ApiCall& call) {
    const Snapshot& snapshot = named_snapshot(call);
    announce_snapshot(call, snapshot, "removed");
    call.sequencer.control(DropSnapshot{snapshot.id});
    return {204};
}

}  // namespace

ApiRoutes reset_routes() {
    return {
        {"POST", "/api/reset", post_reset},
        {"GET", "/api/snapshots", get_snapshots, "after limit"},
        {"POST", "/api/snapshots", post_snapshot},
        {"DELETE", "/api/snapshots/{name}", delete_snapshot},
        {"POST", "/api/snapshots/{name}/restore", post_restore},
    };
}

}  // namespace jxtp
