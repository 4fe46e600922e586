#include "carry/shortening_note.h"

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <utility>

#include "base/phrases.h"
#include "kernel/print.h"

namespace ssar {
namespace {

// "2 × job(…) and audit".
std::string grouped(const Actions& actions, const std::vector<ActionId>& members) {
  std::vector<ActionId> firsts;
  absl::flat_hash_map<std::string, std::size_t> counts;
  for (const ActionId action : members) {
    if (++counts[actions[action].name] == 1) firsts.push_back(action);
  }
  std::vector<std::string> names;
  names.reserve(firsts.size());
  for (const ActionId action : firsts) {
    const std::size_t count = counts[actions[action].name];
    names.push_back(count == 1 ? actions.label(action) : fmt::format("{} × {}(…)", count, actions[action].name));
  }
  return listed(names, "and", 4);
}

std::string summarise(const Actions& actions, const Shortening& shortening) {
  std::vector<ActionId> cut;
  std::vector<ActionId> kept;
  const Witness* cause = nullptr;
  for (const BodyOutcome& body : shortening.bodies) {
    (body.cut.stretches.empty() ? kept : cut).push_back(body.action);
    if (cause == nullptr && body.cut.stretches.empty() && !body.obstacles.empty())
      cause = &body.obstacles.front().witness.value();
  }
  if (cause == nullptr) return grouped(actions, cut);
  const std::string rest = fmt::format("{}, as {}; --verbose has the rest", grouped(actions, kept), cause->message);
  return cut.empty() ? rest : fmt::format("{}; but not {}", grouped(actions, cut), rest);
}

}  // namespace

Phrase describe_witness(const Sources& sources, const Witness& witness) {
  Phrase places = place_of(sources, witness.place);
  if (witness.other_place.known() && witness.other_place != witness.place) {
    places += (places.text.empty() ? "" : " and ") + place_of(sources, witness.other_place);
  }
  return places.text.empty() ? witness.message : fill("{} ({})", {witness.message, places});
}

// What was not cut whole comes first, as a report may show only the first lines.
Note describe_shortening(const Specification& specification, const Shortening& shortening) {
  constexpr std::size_t kWidth = 80;
  const Store& store = specification.store;
  Note note{"shortening", shortening.cuts_something() ? "Bodies cut down, with the same verdict on all interleavings"
                                                      : "No body could be cut down"};
  note.summary = summarise(store.actions, shortening);
  std::vector<std::string> cut_whole;
  for (const BodyOutcome& body : shortening.bodies) {
    const std::string& action = store.actions.label(body.action);
    if (body.obstacles.empty()) {
      cut_whole.push_back(action);
      continue;
    }
    note.lines.push_back(body.cut.stretches.empty() ? action + ": kept whole"
                                                    : fmt::format("{}: cut in part, to {}", action,
                                                                  show_process(store, body.cut.term, kWidth)));
    // An action that is shared is most often in a set too, and saying both helps nobody.
    std::optional<ActionId> blamed;
    for (const Condition& obstacle : body.obstacles) {
      const Witness& witness = obstacle.witness.value();
      if (blamed && blamed == witness.action) continue;
      blamed = witness.action;
      note.add("  " + describe_witness(specification.sources, witness));
    }
  }
  std::string lead = "cut to the first move: ";
  for (const std::string& line : wrap_list(cut_whole, kWidth)) note.lines.push_back(std::exchange(lead, "  ") + line);
  return note;
}

}  // namespace ssar
