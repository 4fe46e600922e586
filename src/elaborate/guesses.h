#pragma once

#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "elaborate/outline.h"

namespace ssar {

// `{get}`, `get(_)`, `true` and `[get(?v) ~> Q]` range over the actions of a process. On demand they range over its
// outline, which may have an action that no instance has. That changes nothing, as the action never occurs, unless a
// step brings it in, or replaces it by actions that do occur, or it is the `tau` that lets a weak modality stand still.
// This finds those cases, and looks for an instance that has the action.
class Guesses {
 public:
  enum class Place : std::uint8_t { set, formula, step, weak_modality };

  struct Range {
    Place place = Place::set;
    Span span;
    std::string family;  // empty for any
    SetId members = SetId::empty;
    std::vector<ProcId> terms;  // whose actions it ranges over; for a step, those of `note_stepped`
    bool is_strict = false;     // a doubt is an error
  };

  struct Doubt {
    Diagnostic complaint;
    bool is_error = false;  // else only this claim is left undecided
  };

  void note(Range range) {
    range.is_strict = range.place == Place::set;
    ranges_.push_back(std::move(range));
  }
  std::size_t size() const { return ranges_.size(); }
  // For those inside a process on demand: each instance works them out anew, for whichever claim uses it.
  void make_strict_from(std::size_t first) {
    for (Range& range : std::span(ranges_).subspan(first)) range.is_strict = true;
  }
  void note_step(const Step& step) { steps_.emplace(step.action, step.body); }
  void note_refined_formula() { has_refined_formula_ = true; }
  void note_stepped(ProcId process) { stepped_.insert(process); }

  // Among all that was noted. `bases` are the processes before their outermost steps.
  std::optional<Doubt> find_doubt(Loading& loading, const Outlines& outlines, std::span<const ProcId> bases,
                                  FormulaId formula);

 private:
  class Search;

  std::vector<Range> ranges_;
  std::set<std::pair<ActionId, ProcId>> steps_;
  std::set<ProcId> stepped_;
  bool has_refined_formula_ = false;
};

}  // namespace ssar
