#include "compare/step_changes.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/phrases.h"
#include "compare/text_changes.h"
#include "kernel/print.h"

namespace ssar {
namespace {

constexpr std::size_t kLongestComparedBody = 4000;

struct JudgedStep {
  const Step* step = nullptr;
  const StepAnalysis* analysis = nullptr;  // null if a limit ended the review
};

// A substitution is known by its action, and by how many before it have that action.
using StepKey = std::pair<std::string, std::size_t>;

std::vector<std::pair<StepKey, JudgedStep>> keyed_steps(ReviewedClaim side) {
  std::vector<std::pair<StepKey, JudgedStep>> keyed;
  std::map<std::string, std::size_t> namesakes;
  const auto add = [&](const std::vector<Step>& steps, const std::vector<StepAnalysis>& analyses) {
    for (std::size_t at = 0; at < steps.size(); ++at) {
      const std::string& label = side.specification.store.actions.label(steps[at].action);
      keyed.push_back({{label, namesakes[label]++}, {&steps[at], at < analyses.size() ? &analyses[at] : nullptr}});
    }
  };
  add(side.review.claim->own_steps, side.review.analysis.own_steps);
  add(side.review.claim->steps, side.review.analysis.steps);
  return keyed;
}

bool is_blocked_action(const Finding& finding) { return std::string_view(finding.kind) == "blocked_action"; }

std::string title_of(const Step& step) { return "step " + step.name; }

// A wait is told once for each action that waits. A block counts for each body that it stops.
FindingKey key_of(const Finding& finding) {
  return {finding.kind, finding.action, is_blocked_action(finding) ? finding.refined : ""};
}

Change new_finding(const Claim& claim, const Finding& finding, Span place) {
  std::string subject = claim.name;
  for (const std::vector<Step>* steps : {&claim.steps, &claim.own_steps}) {
    const auto step = std::ranges::find(*steps, finding.place, &Step::span);
    if (step != steps->end()) subject = title_of(*step);
  }
  const bool blocks = is_blocked_action(finding);
  return {.kind = blocks ? ChangeKind::action_blocked : ChangeKind::trap_added,
          .trend = blocks ? Trend::worse : Trend::neutral,
          .subject = std::move(subject),
          .event = blocks ? "newly blocks an action" : "has a new finding",
          .detail = finding.message,
          .place = place,
          .related = finding.related.empty() ? Span{} : finding.related.front()};
}

class StepComparer {
 public:
  StepComparer(ReviewedClaim before, ReviewedClaim after, Span cause) : before_(before), after_(after), cause_(cause) {}

  std::vector<Change> run() {
    const auto earlier_steps = keyed_steps(before_);
    std::map<StepKey, JudgedStep> earlier(earlier_steps.begin(), earlier_steps.end());
    for (const auto& entry : earlier_steps) earlier_texts_.insert(bare_text(text_of(before_, *entry.second.step)));
    for (const auto& [key, now] : keyed_steps(after_)) {
      present_texts_.insert(bare_text(text_of(after_, *now.step)));
      const auto match = earlier.extract(key);
      const JudgedStep then = match ? match.mapped() : JudgedStep{};
      compare_bodies(key.first, then.step, *now.step);
      if (now.analysis != nullptr && (!match || then.analysis != nullptr)) compare_conditions(then.analysis, now);
    }
    for (const auto& [key, gone] : earlier) add_removed(key.first, *gone.step);
    if (before_.review.reason.empty() && after_.review.reason.empty()) compare_findings();
    return std::move(changes_);
  }

 private:
  static std::string_view text_of(ReviewedClaim side, const Step& step) {
    return side.specification.sources.text(step.span);
  }
  static std::string body_of(ReviewedClaim side, const Step& step) {
    return show_process(side.specification.store, step.body, kLongestComparedBody);
  }

  Span place_of(Span step) const {
    const auto found = edited_.find(step);
    return found != edited_.end() ? found->second : cause_;
  }

  // One text may stand for many substitutions, and the first of them that differs speaks for it.
  void compare_bodies(const std::string& label, const Step* then, const Step& now) {
    const std::string_view text = text_of(after_, now);
    const std::string_view earlier = then != nullptr ? text_of(before_, *then) : "";
    const bool is_edited =
        then != nullptr ? bare_text(text) != bare_text(earlier) : !earlier_texts_.contains(bare_text(text));
    if (!is_edited && then != nullptr && body_of(before_, *then) == body_of(after_, now)) return;
    if (!reported_.insert(now.span).second) return;
    if (is_edited) edited_[now.span] = changed_line(after_.specification.sources, now.span, earlier);
    Change change{.kind = then != nullptr ? ChangeKind::step_changed : ChangeKind::step_added,
                  .subject = title_of(now),
                  .event = then != nullptr ? "changed" : "has a new substitution",
                  .place = place_of(now.span)};
    change.after = is_edited ? one_line(text) : fmt::format("{} ~> {}", label, body_of(after_, now));
    if (then != nullptr)
      change.before = is_edited ? one_line(earlier) : fmt::format("{} ~> {}", label, body_of(before_, *then));
    changes_.push_back(std::move(change));
  }

  void add_removed(const std::string& label, const Step& step) {
    if (!removed_.insert(step.span).second) return;
    const std::string_view text = text_of(before_, step);
    const bool is_text_kept = present_texts_.contains(bare_text(text));
    changes_.push_back(
        {.kind = ChangeKind::step_removed,
         .subject = title_of(step),
         .event = "lost a substitution",
         .place = cause_,
         .before = is_text_kept ? fmt::format("{} ~> {}", label, body_of(before_, step)) : one_line(text)});
  }

  // Of a new substitution, only a condition that stops the verdict is news.
  void compare_conditions(const StepAnalysis* then, JudgedStep now) {
    const bool expects_holds = after_.review.claim->expected == Verdict::holds;
    for (const Condition& condition : now.analysis->conditions) {
      const bool stops = expects_holds ? condition.blocks_holds : condition.blocks_fails;
      bool was_met = stops || condition.met();
      for (std::size_t at = 0; then != nullptr && at < then->conditions.size(); ++at) {
        if (std::string_view(then->conditions[at].name) == condition.name) was_met = then->conditions[at].met();
      }
      if (was_met == condition.met()) continue;
      std::string name = condition.name;
      std::ranges::replace(name, '_', ' ');
      Change change{.kind = was_met ? ChangeKind::condition_broke : ChangeKind::condition_mended,
                    .trend = was_met ? Trend::neutral : Trend::better,
                    .subject = title_of(*now.step),
                    .event = fmt::format("`{}` is {} met", name, was_met ? "no longer" : "now"),
                    .place = place_of(now.step->span)};
      if (!judged_.emplace(now.step->span, change.event).second) continue;
      if (condition.witness) {
        change.detail = condition.witness->message;
        change.related =
            condition.witness->other_place.known() ? condition.witness->other_place : condition.witness->place;
      }
      changes_.push_back(std::move(change));
    }
  }

  void compare_findings() {
    std::set<FindingKey> seen = keys_of(before_.review);
    for (const Finding& finding : after_.review.findings) {
      if (seen.insert(key_of(finding)).second)
        changes_.push_back(new_finding(*after_.review.claim, finding, place_of(finding.place)));
    }
    seen = keys_of(after_.review);
    for (const Finding& finding : before_.review.findings) {
      if (!seen.insert(key_of(finding)).second) continue;
      const bool blocks = is_blocked_action(finding);
      std::string name = finding.kind;
      std::ranges::replace(name, '_', ' ');
      changes_.push_back({.kind = blocks ? ChangeKind::action_unblocked : ChangeKind::trap_removed,
                          .trend = Trend::better,
                          .subject = finding.action.empty() ? after_.review.claim->name : finding.action,
                          .event = blocks ? "is no longer blocked" : fmt::format("the finding `{}` is gone", name),
                          .place = cause_});
    }
  }

  ReviewedClaim before_;
  ReviewedClaim after_;
  Span cause_;
  std::vector<Change> changes_;
  std::set<std::string> earlier_texts_;
  std::set<std::string> present_texts_;
  std::map<Span, Span> edited_;  // the changed line of each substitution whose text differs
  std::set<Span> reported_;
  std::set<Span> removed_;
  std::set<std::pair<Span, std::string>> judged_;
};

}  // namespace

std::set<FindingKey> keys_of(const ClaimResult& review) {
  std::set<FindingKey> keys;
  for (const Finding& finding : review.findings) keys.insert(key_of(finding));
  return keys;
}

std::vector<Change> new_blocks(const ClaimResult& review, absl::FunctionRef<bool(const FindingKey&)> is_old) {
  std::vector<Change> changes;
  for (const Finding& finding : review.findings) {
    if (is_blocked_action(finding) && !is_old(key_of(finding)))
      changes.push_back(new_finding(*review.claim, finding, finding.place));
  }
  return changes;
}

std::vector<Change> step_changes(ReviewedClaim before, ReviewedClaim after, Span cause) {
  return StepComparer(before, after, cause).run();
}

}  // namespace ssar
