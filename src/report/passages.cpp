#include "report/passages.h"

#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/phrases.h"

namespace ssar {
namespace {

// Cites what carries the passage's verdict, or finds what stops it. Says whether it gets through.
bool follow_verdict(const std::vector<StepAnalysis>& steps, Passage& passage) {
  if (passage.verdict == Verdict::unknown || steps.size() < passage.range.end) return false;
  const auto blocks = passage.verdict == Verdict::holds ? &Condition::blocks_holds : &Condition::blocks_fails;
  for (std::size_t at = passage.range.begin; at < passage.range.end; ++at) {
    if (!steps[at].carries(passage.verdict)) {
      const auto found = std::ranges::find_if(steps[at].conditions, blocks);
      if (found != steps[at].conditions.end()) passage.obstacle = &*found;
      return false;
    }
    passage.citation.add(steps[at], passage.verdict);
  }
  return true;
}

void add_reviewed_passages(const ClaimResult& result, std::vector<Passage>& passages) {
  const Claim& claim = *result.claim;
  for (const StepRange whole : named_ranges(claim.steps)) {
    Passage passage{&claim.steps[whole.begin], whole, whole, Fate::open, claim.expected};
    if (follow_verdict(result.analysis.steps, passage)) passage.fate = Fate::carried;
    passages.push_back(std::move(passage));
  }
}

void add_checked_passages(const ClaimResult& result, std::vector<Passage>& passages) {
  const Claim& claim = *result.claim;
  const std::vector<CheckedLevel> levels = deciding_levels(result);
  auto next = levels.begin();
  Verdict verdict = Verdict::unknown;
  bool alive = false;
  for (const StepRange whole : named_ranges(claim.steps)) {
    for (std::size_t begin = whole.begin; begin < whole.end; begin = passages.back().range.end) {
      if (next != levels.end() && next->level == begin) {
        verdict = (next++)->verdict;
        alive = true;
      }
      const bool is_rechecked = next != levels.end();
      const StepRange range{begin, is_rechecked ? std::min(whole.end, next->level) : whole.end};
      Passage passage{&claim.steps[begin], range, whole, Fate::open, verdict};
      alive = follow_verdict(result.analysis.steps, passage) && alive;
      if (is_rechecked) passage.fate = result.abstract_verdict ? Fate::rechecked : Fate::direct;
      if (alive) passage.fate = Fate::carried;
      passages.push_back(std::move(passage));
    }
  }
}

// A rule that speaks of the whole deciding level carries the steps that lead to it.
void cite_rules_of_level(const ClaimResult& result, std::vector<Passage>& passages) {
  const auto deciding = std::ranges::find(result.levels, result.decided_at.value_or(SIZE_MAX), &CheckedLevel::level);
  if (deciding == result.levels.end()) return;
  const auto rule = std::ranges::find_if(deciding->rules, &AppliedRule::carries_every_step);
  if (rule == deciding->rules.end()) return;
  for (Passage& passage : passages) {
    if (passage.fate == Fate::carried) continue;
    if (passage.fate == Fate::shortened || (passage.is_shared && passage.range.end > deciding->level)) continue;
    passage = {passage.first, passage.range,    passage.whole, Fate::carried, result.verdict, {},
               nullptr,       passage.is_shared};
    passage.citation.add(rule->name);
  }
}

// The analyser judges the cuts of level 0, and --direct makes none.
Fate fate_of_unshared(const ClaimResult& result, StepRange range, bool is_review) {
  const std::vector<StepAnalysis>& steps = result.analysis.own_steps;
  const bool is_cut = is_review || (result.abstract_verdict && result.decided_at.value_or(0) == 0);
  const bool adds_none =
      is_cut && steps.size() >= range.end &&
      std::ranges::all_of(std::span(steps).subspan(range.begin, range.size()), &StepAnalysis::carries_holds);
  return adds_none ? Fate::shortened : Fate::explored;
}

}  // namespace

std::vector<StepRange> named_ranges(const std::vector<Step>& steps) {
  std::vector<StepRange> ranges;
  for (std::size_t at = 0; at < steps.size(); ++at) {
    if (at == 0 || steps[at].group != steps[at - 1].group) ranges.push_back({at, at});
    ++ranges.back().end;
  }
  return ranges;
}

void Citation::add(const StepAnalysis& step, Verdict verdict) {
  bool cited = false;
  for (const int theorem : step.theorems) {
    if (theorem != 1 && (theorem == 2) != (verdict == Verdict::holds)) continue;
    theorems_.insert(theorem);
    cited = true;
  }
  if (!cited) add(step.rule);
}

void Citation::add(const std::string& rule) {
  if (std::ranges::find(rules_, rule) == rules_.end()) rules_.push_back(rule);
}

void Citation::add(const Citation& other) {
  theorems_.insert(other.theorems_.begin(), other.theorems_.end());
  for (const std::string& rule : other.rules_) add(rule);
}

std::string Citation::text() const {
  std::vector<std::string> parts;
  if (!theorems_.empty()) {
    parts.push_back((theorems_.size() == 1 ? "Theorem " : "Theorems ") + absl::StrJoin(theorems_, " and "));
  }
  for (const std::string& rule : rules_) parts.push_back(rule.ends_with(" rule") ? "the " + rule : rule);
  return listed(parts, theorems_.size() > 1 ? "and by" : "and");
}

std::string Citation::brief() const {
  std::vector<std::string> parts = rules_;
  if (!theorems_.empty()) parts.insert(parts.begin(), "Thm " + absl::StrJoin(theorems_, ","));
  return absl::StrJoin(parts, ", ");
}

std::vector<Passage> passages_of(const ClaimResult& result, bool is_review) {
  std::vector<Passage> passages;
  for (const StepRange whole : named_ranges(result.claim->own_steps)) {
    passages.push_back(
        {&result.claim->own_steps[whole.begin], whole, whole, fate_of_unshared(result, whole, is_review)});
    passages.back().is_shared = false;
  }
  is_review ? add_reviewed_passages(result, passages) : add_checked_passages(result, passages);
  cite_rules_of_level(result, passages);
  return passages;
}

const char* unshared_outcome(bool adds_no_state) {
  return adds_no_state ? "refines the process alone, and adds no state" : "refines the process alone, and adds states";
}

std::vector<CheckedLevel> deciding_levels(const ClaimResult& result) {
  std::vector<CheckedLevel> levels;
  for (const CheckedLevel& level : result.levels) {
    levels.push_back(level);
    if (level.verdict == Verdict::unknown || result.analysis.carries_from(level.verdict) <= level.level) break;
  }
  return levels;
}

}  // namespace ssar
