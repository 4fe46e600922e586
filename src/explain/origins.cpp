#include "explain/origins.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>

#include "base/backwards.h"
#include "base/phrases.h"
#include "kernel/alphabet.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/substitution.h"

namespace ssar {
namespace {

class OriginFinder {
 public:
  OriginFinder(Stepper& stepper, const Claim& claim, std::size_t level, ProcId refined, const ComponentTracker& tracker)
      : stepper_(stepper),
        store_(stepper.store()),
        tracker_(tracker),
        abstract_(unrefined_process(claim)),
        bodies_(store_, steps_up_to(claim, level), stepper.budget()) {
    pair_up(refined);
  }

  // Returns the number of the stretch that the member's move belongs to.
  std::size_t read(std::uint32_t member, ActionId action) {
    constexpr std::size_t kMostOpenStretches = 16;
    Reader& reader = reader_of(member);
    for (const std::size_t stretch : backwards(reader.open)) {
      std::vector<Reading> next = advance(stretches_[stretch], action);
      if (next.empty()) continue;
      stretches_[stretch] = std::move(next);
      return stretch;
    }
    std::erase_if(reader.open, [&](std::size_t stretch) {
      return std::ranges::all_of(stretches_[stretch], [](const Reading& one) { return one.rest == ProcId::done; });
    });
    if (reader.open.size() == kMostOpenStretches) reader.open.erase(reader.open.begin());
    reader.open.push_back(stretches_.size());
    stretches_.push_back(advance(reader.starts[action], action));
    return reader.open.back();
  }

  // A partner that performs an action of the body as one of its own has no say.
  std::string name(const std::vector<std::size_t>& stretches, ActionId action) const {
    std::vector<std::string> names;
    const auto is_refined = [&](const Reading& reading) { return bodies_.changes(reading.origin); };
    for (const std::size_t stretch : stretches) {
      if (std::ranges::none_of(stretches_[stretch], is_refined)) continue;
      for (const Reading& reading : stretches_[stretch]) {
        const std::string& label = store_.actions.label(reading.origin);
        if (std::ranges::find(names, label) == names.end()) names.push_back(label);
      }
    }
    return names.empty() ? store_.actions.label(action) : listed(names, "or", 3);
  }

 private:
  struct Reading {
    ActionId origin = ActionId::tau;
    ProcId rest = ProcId::done;  // of its body
  };

  struct Reader {
    absl::flat_hash_map<ActionId, std::vector<Reading>> starts;  // by a first action of the body
    std::vector<std::size_t> open;
  };

  // A refinement changes only leaves and sets, so the two terms can be walked side by side.
  void pair_up(ProcId refined) {
    absl::flat_hash_set<std::pair<ProcId, ProcId>> seen;
    for (std::vector<std::pair<ProcId, ProcId>> pending{{abstract_, refined}}; !pending.empty();) {
      stepper_.spend();
      const auto [original, image] = pending.back();
      pending.pop_back();
      if (!seen.emplace(original, image).second) continue;
      originals_[image].push_back(original);
      const std::vector<ProcId> before = store_.processes.children(original);
      const std::vector<ProcId> after = store_.processes.children(image);
      if (before.size() != after.size()) continue;
      for (std::size_t at = 0; at < before.size(); ++at) pending.emplace_back(before[at], after[at]);
    }
  }

  Reader& reader_of(std::uint32_t member) {
    const auto [entry, is_new] = readers_.try_emplace(member);
    if (!is_new) return entry->second;
    const auto known = originals_.find(tracker_.members()[member].written);
    const ProcId original = known == originals_.end() ? abstract_ : store_.processes.choice(known->second);
    for (const ActionId action : store_.actions.members(leaf_actions(store_, original))) {
      const ProcId body = stepper_.rules().normal(bodies_.body(action).value_or(store_.processes.action(action)));
      for (const ActionId first : stepper_.offers(body)) entry->second.starts[first].push_back({action, body});
    }
    return entry->second;
  }

  std::vector<Reading> advance(const std::vector<Reading>& readings, ActionId action) {
    std::vector<Reading> next;
    absl::flat_hash_set<std::pair<ActionId, ProcId>> seen;
    for (const Reading& reading : readings) {
      for (const TermMove& move : stepper_.moves_like(reading.rest, action, action)) {
        if (seen.emplace(reading.origin, move.target).second) next.push_back({reading.origin, move.target});
      }
    }
    return next;
  }

  Stepper& stepper_;
  Store& store_;
  const ComponentTracker& tracker_;
  ProcId abstract_;
  Substitution bodies_;
  absl::flat_hash_map<ProcId, std::vector<ProcId>> originals_;
  absl::flat_hash_map<std::uint32_t, Reader> readers_;
  std::vector<std::vector<Reading>> stretches_;  // the readings that each run of one body still allows
};

}  // namespace

std::vector<std::string> find_origins(Stepper& stepper, const Claim& claim, std::size_t level, ProcId refined,
                                      const ComponentTracker& tracker, const std::vector<TermMove>& moves,
                                      const std::vector<std::vector<std::uint32_t>>& members) {
  const Leg leg = leg_at(stepper.store(), claim, level, stepper.budget());
  OriginFinder finder(stepper, leg.claim, level - leg.first, refined, tracker);
  std::vector<std::vector<std::size_t>> stretches(moves.size());
  for (std::size_t at = 0; at < moves.size(); ++at) {
    for (const std::uint32_t member : members[at]) stretches[at].push_back(finder.read(member, moves[at].unhidden));
  }
  std::vector<std::string> origins;
  origins.reserve(moves.size());
  for (std::size_t at = 0; at < moves.size(); ++at) {
    origins.push_back(moves[at].action == ActionId::idle ? "" : finder.name(stretches[at], moves[at].unhidden));
  }
  return origins;
}

}  // namespace ssar
