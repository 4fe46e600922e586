#include "carry/shortening_note.h"

#include <fmt/core.h>

#include <utility>

#include "base/phrases.h"
#include "kernel/print.h"

namespace ssar {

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
