#include "report/step_table.h"

#include <algorithm>

#include "base/phrases.h"
#include "report/account.h"
#include "report/passages.h"

namespace ssar {
namespace {

constexpr std::size_t kLongestHead = 20;

// All the passages of one claim that fall into one column.
struct Outcome {
  std::optional<Fate> fate;
  Citation citation;

  StepTable::Cell cell(bool is_review) const {
    if (!fate) return {};
    switch (*fate) {
      case Fate::carried: return {citation.brief()};
      case Fate::shortened: return {"adds no state"};
      case Fate::explored: return {"adds states"};
      case Fate::direct: return {"direct"};
      case Fate::rechecked: return {"rechecked", Tone::doubtful};
      case Fate::open: break;
    }
    return {is_review ? "needs a check" : "not carried", Tone::doubtful};
  }
};

bool is_named(const Step& step) { return !step.name.starts_with('['); }

// A claim is about the unshared steps too, so only one without them has an abstract verdict.
StepTable::Cell abstract_cell(const ClaimResult& result) {
  const Claim& claim = *result.claim;
  if (!result.abstract_verdict || claim.steps.empty() || !claim.own_steps.empty()) return {};
  return {name_of(*result.abstract_verdict)};
}

StepTable::Cell final_cell(const ClaimResult& result, bool is_review) {
  if (is_review && result.claim->steps.empty() && result.claim->own_steps.empty() && result.reason.empty()) return {};
  if (is_review) return {result.would_carry() ? "yes" : "no", tone_of(result, true)};
  std::string text = name_of(result.verdict);
  if (result.verdict != Verdict::unknown && !result.as_expected()) text += " (not as expected)";
  if (result.verdict == Verdict::fails && result.as_expected()) text += " (expected)";
  if (!caveats_of(result).empty()) text += " (warning)";
  return {text, tone_of(result, false)};
}

}  // namespace

StepTable step_table(const FileReport& file, bool is_review, std::size_t most_steps) {
  std::vector<std::string> names;
  bool has_others = false;
  const auto column_of = [&](const Step& step) {
    const auto found = std::ranges::find(names, step.name);
    if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
    if (is_named(step) && names.size() < most_steps) {
      names.push_back(step.name);
      return names.size() - 1;
    }
    has_others = true;
    return most_steps;
  };
  std::vector<std::vector<Outcome>> outcomes;
  for (const ClaimResult& result : file.results) {
    std::vector<Outcome>& row = outcomes.emplace_back(most_steps + 1);
    for (const Passage& passage : passages_of(result, is_review)) {
      Outcome& outcome = row[column_of(*passage.first)];
      outcome.fate = std::max(outcome.fate.value_or(passage.fate), passage.fate);
      outcome.citation.add(passage.citation);
    }
  }

  StepTable table{.heads = {"claim"}, .has_named_step = !names.empty()};
  const bool has_steps = has_others || !names.empty();
  if (is_review || has_steps) table.heads.emplace_back(is_review ? "expected" : "abstract");
  for (const std::string& name : names) table.heads.push_back(clipped(name, kLongestHead));
  if (has_others) table.heads.emplace_back(names.empty() ? "steps" : "other steps");
  table.heads.emplace_back(is_review ? "would carry" : has_steps ? "refined" : "verdict");
  for (std::size_t at = 0; at < outcomes.size(); ++at) {
    const ClaimResult& result = file.results[at];
    std::vector<StepTable::Cell>& row = table.rows.emplace_back();
    row.push_back({result.claim->name});
    if (is_review) row.push_back({name_of(result.claim->expected)});
    if (!is_review && has_steps) row.push_back(abstract_cell(result));
    for (std::size_t column = 0; column < names.size(); ++column) row.push_back(outcomes[at][column].cell(is_review));
    if (has_others) row.push_back(outcomes[at].back().cell(is_review));
    row.push_back(final_cell(result, is_review));
  }
  return table;
}

}  // namespace ssar
