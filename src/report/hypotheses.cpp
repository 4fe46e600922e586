#include "report/hypotheses.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "base/phrases.h"
#include "report/passages.h"
#include "report/terminal.h"

namespace ssar {
namespace {

// The paper's hypotheses. The other conditions belong to the per-action rule and the deadlock rule.
constexpr std::array<std::pair<std::string_view, const char*>, 12> kNeededBy = {{
    {"paper_operators", "every theorem"},
    {"guarded_process", "every theorem"},
    {"finite_state", "every theorem"},
    {"guarded_formula", "every theorem"},
    {"synchronisation_disjoint", "every theorem"},
    {"alphabet_disjoint", "Theorem 1"},
    {"formula_disjoint", "Theorem 1"},
    {"unambiguous", "Theorem 1"},
    {"uniquely_synchronised", "Theorems 2 and 3"},
    {"formula_synchronised", "Theorems 2 and 3"},
    {"no_box", "Theorem 2"},
    {"no_diamond", "Theorem 3"},
}};

const char* noun_for(const Step& step) { return step.replaces() ? "replacement" : "substitution"; }

void count_condition(std::vector<Hypothesis>& hypotheses, const Condition& condition) {
  auto entry = std::ranges::find(hypotheses, std::string_view(condition.name),
                                 [](const Hypothesis& one) { return std::string_view(one.example->name); });
  if (entry == hypotheses.end()) entry = hypotheses.insert(entry, {&condition});
  if (condition.met()) return;
  if (entry->unmet == 0 || (!entry->blocks() && (condition.blocks_holds || condition.blocks_fails))) {
    entry->example = &condition;
  }
  ++entry->unmet;
  entry->blocks_holds |= condition.blocks_holds;
  entry->blocks_fails |= condition.blocks_fails;
}

void add_step_reviews(const std::vector<Step>& steps, const std::vector<StepAnalysis>& analyses, bool is_shared,
                      std::vector<StepReview>& reviews) {
  if (analyses.size() < steps.size()) return;
  for (const StepRange range : named_ranges(steps)) {
    StepReview review{.first = &steps[range.begin],
                      .substitutions = range.size(),
                      .is_shared = is_shared,
                      .theorems = analyses[range.begin].theorems};
    for (const StepAnalysis& step : std::span(analyses).subspan(range.begin, range.size())) {
      review.citation.add(step.rule);
      review.carries_holds &= step.carries_holds;
      review.carries_fails &= step.carries_fails;
      std::erase_if(review.theorems, [&](int theorem) { return std::ranges::count(step.theorems, theorem) == 0; });
      for (const Condition& condition : step.conditions) count_condition(review.hypotheses, condition);
    }
    std::ranges::stable_sort(review.hypotheses, {},
                             [](const Hypothesis& one) { return std::pair(!one.blocks(), one.unmet == 0); });
    reviews.push_back(std::move(review));
  }
}

}  // namespace

std::string Hypothesis::bearing() const {
  if (example->name == std::string_view("adds_no_state")) return {};
  if (blocks_holds && blocks_fails) return "stops both verdicts";
  if (blocks()) return fmt::format("stops `{}`", name_of(verdict_of(blocks_holds)));
  for (const auto& [name, theorems] : kNeededBy) {
    if (name == example->name) return fmt::format("needed by {}", theorems);
  }
  return {};
}

std::string StepReview::remark(const Hypothesis& hypothesis) const {
  std::string text = hypothesis.bearing();
  if (hypothesis.unmet == 0 || hypothesis.unmet == substitutions) return text;
  return fmt::format("{}{}in {} of {}", text, text.empty() ? "" : "; ", hypothesis.unmet,
                     counted(substitutions, noun_for(*first)));
}

std::string StepReview::title() const {
  const std::string name = "step " + first->name;
  return substitutions == 1 ? name : fmt::format("{} ({})", name, counted(substitutions, noun_for(*first)));
}

std::string StepReview::outcome() const {
  if (!is_shared) return unshared_outcome(carries_holds);
  std::string text = "carries neither verdict";
  if (carries_holds && carries_fails) {
    text = "carries both verdicts";
  } else if (carries_holds || carries_fails) {
    text = fmt::format("carries `{}` only", name_of(verdict_of(carries_holds)));
  }
  std::vector<std::string> numbers;
  for (const int theorem : theorems) numbers.push_back(std::to_string(theorem));
  if (!numbers.empty()) {
    return fmt::format("{}; meets Theorem{} {}", text, numbers.size() == 1 ? "" : "s", listed(numbers));
  }
  if (!carries_holds && !carries_fails) return text;
  return text + ", by " + citation.text();
}

StepReviews review_named_steps(const ClaimResult& result, std::size_t most) {
  const Claim& claim = *result.claim;
  std::vector<StepReview> all;
  add_step_reviews(claim.own_steps, result.analysis.own_steps, false, all);
  add_step_reviews(claim.steps, result.analysis.steps, true, all);
  const auto stops = [&](const StepReview& step) { return !step.carries(claim.expected); };
  std::size_t room_to_stop = std::min(most, static_cast<std::size_t>(std::ranges::count_if(all, stops)));
  std::size_t room_to_carry = most - room_to_stop;
  StepReviews reviews;
  for (StepReview& step : all) {
    std::size_t& room = stops(step) ? room_to_stop : room_to_carry;
    if (room == 0) continue;
    --room;
    reviews.shown.push_back(std::move(step));
  }
  reviews.left_out = all.size() - reviews.shown.size();
  return reviews;
}

}  // namespace ssar
