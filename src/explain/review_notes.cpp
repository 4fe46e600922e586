#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/statistics.h"
#include "carry/review.h"
#include "carry/shortening_note.h"
#include "explain/advice.h"
#include "explain/written.h"
#include "kernel/print.h"
#include "kernel/refine/chain.h"

namespace ssar {
namespace {

struct ReviewNotes {
  Note sets{"sets", "The sets before and after"};
  Note performers{"performers", "Who performs each body"};
  Note blocks{"blocks", "This blocks something"};
  Note open{"cannot_tell", "The rule cannot tell"};
  Note traps{"traps", "Known traps"};
};

// Reviews the substitutions of one leg.
class Reviewer {
 public:
  Reviewer(Specification& specification, ClaimResult& result, const Leg& leg, Budget& budget)
      : specification_(specification),
        store_(specification.store),
        claim_(leg.claim),
        first_(leg.first),
        result_(result),
        budget_(budget),
        steps_(steps_up_to(claim_, claim_.steps.size())),
        review_(review_steps(store_, claim_, budget)),
        written_(specification) {}

  void add_to(ReviewNotes& notes) {
    auto& [sets, performers, blocks, open, traps] = notes;
    for (std::size_t number = 0; number < steps_.size(); ++number) {
      budget_.tick();
      const std::string& action = action_of(number);
      const StepEffects& effect = review_.effects[number];
      for (const SetChange& change : effect.sets) {
        sets.add(
            fill("{}: the {} set{} goes from {} to {}", {action, change.hides ? "hiding" : "synchronisation",
                                                         at(change.place), spell(change.before), spell(change.after)}));
      }
      if (!effect.performers.empty()) {
        performers.add(fmt::format("{} is synchronised, so {} each perform its whole body", action,
                                   spell(effect.performers, "and")));
      }
      if (effect.entanglement)
        add_entanglement(number, *effect.entanglement, effect.entanglement->blocked ? blocks : open);
      if (effect.unexamined) open.add(action + ": its body clashes with a set too, and was not looked into");
      if (!effect.entanglement && !effect.unexamined) add_doubt(number, open);
    }
    for (std::size_t number = 0; number < review_.traps.size(); ++number) {
      add_trap(review_.traps[number], review_.repairs[number], traps);
    }
  }

 private:
  void add_entanglement(std::size_t number, const Entanglement& found, Note& note) {
    const std::string subject = fmt::format("{}: {}{}", action_of(number), store_.actions.label(found.action),
                                            found.in_body ? " in its body" : " elsewhere in the process");
    const Phrase line =
        found.blocked
            ? fill("{} cannot happen after this step: the set{} has it, and the other operand never performs it",
                   {subject, at(found.set_place)})
            : fill("{} now waits for {}, through the set{}; only a check shows whether it gets stuck there",
                   {subject, found.partners.empty() ? "a partner" : spell(found.partners, "or"), at(found.set_place)});
    note.add(line);
    result_.findings.push_back({.kind = found.blocked ? "blocked_action" : "waiting_action",
                                .message = line.text,
                                .place = steps_[number].span,
                                .related = {found.set_place},
                                .action = store_.actions.label(found.action),
                                .refined = store_.actions.label(steps_[number].action)});
  }

  // The note on shortening speaks for the steps that are not shared.
  void add_doubt(std::size_t number, Note& note) const {
    if (number < claim_.own_steps.size()) return;
    const std::vector<Condition>& conditions =
        result_.analysis.steps[first_ + number - claim_.own_steps.size()].conditions;
    const auto blocker = std::ranges::find_if(
        conditions, claim_.expected == Verdict::holds ? &Condition::blocks_holds : &Condition::blocks_fails);
    if (blocker == conditions.end()) return;
    note.lines.push_back(fmt::format("{}: `{}` may or may not survive, as {}", action_of(number),
                                     name_of(claim_.expected), blocker->witness.value().message));
  }

  void add_trap(const Trap& trap, const Repair& repair, Note& note) {
    budget_.tick();
    const auto [kind, line] = describe(trap);
    note.add(line);
    note.add(fmt::format("  repair: {}", advice(repair.kind)));
    for (const Step& step : repair.steps) {
      note.add(fmt::format("    [{} ~> {}]", show_process(store_, store_.processes.action(step.action)),
                           show_process(store_, step.body)));
    }
    if (!repair.conditions.empty()) note.add("  " + outcome(repair));
    Finding finding{kind, line.text, steps_[trap.step].span, {}, advice(repair.kind), edits_of(repair)};
    for (const PlaceLink& link : line.links) finding.related.push_back(link.place);
    if (!trap.ambiguity) finding.action = store_.actions.label(trap.action);
    result_.findings.push_back(std::move(finding));
  }

  // A ground body can take the place only of text that stands for one substitution.
  std::vector<TextEdit> edits_of(const Repair& repair) {
    constexpr std::size_t kLongestEdit = 2000;
    std::vector<TextEdit> edits;
    for (const Step& step : repair.steps) {
      const PrintedProcesses printed = print_processes(store_, std::span(&step.body, 1));
      const bool fits = printed.declarations.empty() && printed.terms.front().size() <= kLongestEdit;
      const Node* text = written_.node(step.span);
      if (!fits || text == nullptr || has_bound_value(*text)) return {};
      edits.push_back({step.body_span, printed.terms.front()});
    }
    return edits;
  }

  std::pair<const char*, Phrase> describe(const Trap& trap) const {
    const std::string& own = action_of(trap.step);
    const std::string& other = action_of(trap.other_step);
    const std::string& shared = store_.actions.label(trap.action);
    const std::string& in_set = trap.step_is_captured ? other : own;
    const std::string& captured = trap.step_is_captured ? own : other;
    switch (trap.kind) {
      case Trap::Kind::captured_routine:
        return {"captured_routine",
                fill("a captured routine: {} and {} both perform {}, and the set{} has {}, so it captures {} too",
                     {in_set, captured, shared, at(trap.set_place), in_set, captured})};
      case Trap::Kind::common_start:
        return {
            "partners_must_guess",
            fill("partners must guess: {} and {} both start with {}, where each partner of the set{} commits to one",
                 {other, own, shared, at(trap.set_place)})};
      case Trap::Kind::common_prefix:
        return {
            "partners_must_guess",
            fill(
                "partners must guess: two branches of {} start with {}, where each partner of the set{} commits to one",
                {own, shared, at(trap.set_place)})};
      case Trap::Kind::ambiguous_body: break;
    }
    return {"ambiguous_body", fill("an ambiguous body: in {}, {}",
                                   {own, describe_witness(specification_.sources, trap.ambiguity.value())})};
  }

  static const char* advice(Repair::Kind kind) {
    switch (kind) {
      case Repair::Kind::rename: return "rename the shared actions, or give them a call-site parameter";
      case Repair::Kind::factor: return "make the choice after the common prefix";
      case Repair::Kind::number: return "give each leaf an action of its own";
      case Repair::Kind::announce: return "start the body with an action of its own, on which the partners agree first";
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

  Phrase at(Span place) const { return place.known() ? " at " + place_of(specification_.sources, place) : ""; }
  const std::string& action_of(std::size_t number) const { return store_.actions.label(steps_[number].action); }

  Specification& specification_;
  Store& store_;
  const Claim& claim_;
  std::size_t first_;
  ClaimResult& result_;
  Budget& budget_;
  std::vector<Step> steps_;
  Review review_;
  Written written_;
};

}  // namespace

void add_review_notes(Specification& specification, ClaimResult& result, Budget& budget) {
  const PhaseTimer timer("find traps");
  if (result.claim->steps.empty() && result.claim->own_steps.empty()) return;
  ReviewNotes notes;
  for (const Leg& leg : legs_of(specification.store, *result.claim, budget))
    Reviewer(specification, result, leg, budget).add_to(notes);
  if (!notes.performers.lines.empty()) {
    notes.performers.add(
        "every partner goes on after any branch, also one that reads as a failure; to give partners parts or outcomes "
        "of their own, replace a component with `[Old := New]`");
  }
  for (Note* note : {&notes.sets, &notes.performers, &notes.blocks, &notes.open, &notes.traps}) {
    if (!note->lines.empty()) result.notes.push_back(std::move(*note));
  }
}

}  // namespace ssar
