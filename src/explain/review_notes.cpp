#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>

#include "carry/review.h"
#include "carry/shortening_note.h"
#include "explain/advice.h"
#include "kernel/print.h"
#include "kernel/refine/chain.h"

namespace ssar {
namespace {

class Reviewer {
 public:
  Reviewer(Specification& specification, ClaimResult& result, Budget& budget)
      : specification_(specification),
        store_(specification.store),
        claim_(*result.claim),
        result_(result),
        budget_(budget),
        steps_(steps_up_to(claim_, claim_.steps.size())),
        review_(review_steps(store_, claim_, budget)) {}

  void add_notes() {
    Note sets{"sets", "The sets before and after"};
    Note performers{"performers", "Who performs each body"};
    Note blocks{"blocks", "This blocks something"};
    Note open{"cannot_tell", "The rule cannot tell"};
    for (std::size_t number = 0; number < steps_.size(); ++number) {
      budget_.tick();
      const std::string& action = action_of(number);
      const StepEffects& effect = review_.effects[number];
      for (const SetChange& change : effect.sets) {
        sets.lines.push_back(fmt::format("{}: the {} set{} goes from {} to {}", action,
                                         change.hides ? "hiding" : "synchronisation", at(change.place),
                                         spell(change.before), spell(change.after)));
      }
      if (!effect.performers.empty()) {
        performers.lines.push_back(fmt::format("{} is synchronised, so {} each perform its whole body", action,
                                               spell(effect.performers, "and")));
      }
      if (effect.entanglement)
        (effect.entanglement->blocked ? blocks : open).lines.push_back(describe(number, *effect.entanglement));
      if (effect.unexamined) {
        open.lines.push_back(fmt::format("{}: its body clashes with a set too, and was not looked into", action));
      }
      if (!effect.entanglement && !effect.unexamined) add_doubt(number, open);
    }
    for (Note* note : {&sets, &performers, &blocks, &open}) add(std::move(*note));
    add(describe_traps());
  }

 private:
  void add(Note note) {
    if (!note.lines.empty()) result_.notes.push_back(std::move(note));
  }

  std::string describe(std::size_t number, const Entanglement& found) const {
    const std::string subject = fmt::format("{}: {}{}", action_of(number), store_.actions.label(found.action),
                                            found.in_body ? " in its body" : " elsewhere in the process");
    if (found.blocked) {
      return fmt::format("{} cannot happen after this step: the set{} has it, and the other operand never performs it",
                         subject, at(found.set_place));
    }
    return fmt::format("{} now waits for {}, through the set{}; only a check shows whether it gets stuck there",
                       subject, found.partners.empty() ? "a partner" : spell(found.partners, "or"),
                       at(found.set_place));
  }

  // The note on shortening speaks for the steps that are not shared.
  void add_doubt(std::size_t number, Note& note) const {
    if (number < claim_.own_steps.size()) return;
    const std::vector<Condition>& conditions = result_.analysis.steps[number - claim_.own_steps.size()].conditions;
    const auto blocker = std::ranges::find_if(
        conditions, claim_.expected == Verdict::holds ? &Condition::blocks_holds : &Condition::blocks_fails);
    if (blocker == conditions.end()) return;
    note.lines.push_back(fmt::format("{}: `{}` may or may not survive, as {}", action_of(number),
                                     name_of(claim_.expected), blocker->witness.value().message));
  }

  Note describe_traps() {
    Note note{"traps", "Known traps"};
    const std::vector<Trap>& traps = review_.traps;
    for (std::size_t position = 0; position < traps.size(); ++position) {
      budget_.tick();
      const Repair& repair = review_.repairs[position];
      note.lines.push_back(describe(traps[position]));
      note.lines.push_back(fmt::format("  repair: {}", advice(repair.kind)));
      for (const Step& step : repair.steps) {
        note.lines.push_back(fmt::format("    [{} ~> {}]", show_process(store_, store_.processes.action(step.action)),
                                         show_process(store_, step.body)));
      }
      note.lines.push_back("  " + outcome(repair));
    }
    return note;
  }

  std::string describe(const Trap& trap) const {
    const std::string& own = action_of(trap.step);
    const std::string& other = action_of(trap.other_step);
    const std::string& shared = store_.actions.label(trap.action);
    switch (trap.kind) {
      case Trap::Kind::captured_routine:
        return fmt::format(
            "a captured routine: {0} and {1} both perform {2}, and the set{3} has {0}, so it captures {1} too",
            trap.step_is_captured ? other : own, trap.step_is_captured ? own : other, shared, at(trap.set_place));
      case Trap::Kind::common_start:
        return fmt::format(
            "partners must guess: {} and {} both start with {}, where each partner of the set{} commits to one", other,
            own, shared, at(trap.set_place));
      case Trap::Kind::common_prefix:
        return fmt::format(
            "partners must guess: two branches of {} start with {}, where each partner of the set{} commits to one",
            own, shared, at(trap.set_place));
      case Trap::Kind::ambiguous_body: break;
    }
    return fmt::format("an ambiguous body: in {}, {}", own,
                       describe_witness(specification_.sources, trap.ambiguity.value()).text);
  }

  static const char* advice(Repair::Kind kind) {
    switch (kind) {
      case Repair::Kind::rename: return "rename the shared actions, or give them a call-site parameter";
      case Repair::Kind::factor: return "make the choice after the common prefix";
      case Repair::Kind::number: return "give each leaf an action of its own";
      case Repair::Kind::mark: break;
    }
    return "mark where the body begins or ends with an action of its own";
  }

  static std::string outcome(const Repair& repair) {
    if (repair.remaining) return "the analyser finds that this is not enough: " + repair.remaining->message;
    std::string text = "checked: the analyser finds the step " + absl::StrJoin(repair.conditions, " and ");
    std::ranges::replace(text, '_', ' ');
    if (repair.carries_holds && repair.carries_fails) return text + ", and both verdicts carry";
    if (!repair.carries_holds && !repair.carries_fails) return text;
    return fmt::format("{}, and `{}` carries", text, name_of(verdict_of(repair.carries_holds)));
  }

  std::string spell(const SetExcerpt& set) const {
    std::vector<std::string> labels;
    labels.reserve(set.shown.size());
    for (const ActionId action : set.shown) labels.push_back(store_.actions.label(action));
    std::ranges::sort(labels);
    std::string text = absl::StrJoin(labels, ", ");
    if (set.size > set.shown.size()) text += fmt::format(" and {} more", set.size - set.shown.size());
    return "{" + text + "}";
  }

  std::string spell(const std::vector<ProcId>& components, const char* conjunction) const {
    constexpr std::size_t kMostNames = 6;
    constexpr std::size_t kWidth = 40;
    std::vector<std::string> names;
    for (const ProcId component : std::span(components).first(std::min(components.size(), kMostNames))) {
      const bool is_named = store_.processes[component].kind == ProcKind::call;
      const std::string text = show_process(store_, component, kWidth);
      names.push_back(is_named ? text : "`" + text + "`");
    }
    if (components.size() > kMostNames) names.push_back(fmt::format("{} more", components.size() - kMostNames));
    if (names.size() == 1) return names.front();
    return fmt::format("{} {} {}", absl::StrJoin(names.begin(), names.end() - 1, ", "), conjunction, names.back());
  }

  std::string at(Span place) const { return place.known() ? " at " + specification_.sources.describe(place) : ""; }
  const std::string& action_of(std::size_t number) const { return store_.actions.label(steps_[number].action); }

  Specification& specification_;
  Store& store_;
  const Claim& claim_;
  ClaimResult& result_;
  Budget& budget_;
  std::vector<Step> steps_;
  Review review_;
};

}  // namespace

void add_review_notes(Specification& specification, ClaimResult& result, Budget& budget) {
  if (result.claim->steps.empty() && result.claim->own_steps.empty()) return;
  Reviewer(specification, result, budget).add_notes();
}

}  // namespace ssar
