#include "report/account.h"

#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/phrases.h"
#include "report/passages.h"

namespace ssar {
namespace {

constexpr std::size_t kLongestStepName = 32;
constexpr std::size_t kRungsWorthMerging = 12;
constexpr std::size_t kMostRungsInARow = 24;

std::string step_name(const Step& step) { return clipped(step.name, kLongestStepName); }

std::string passage_label(const Passage& passage) {
  std::string name = "step " + step_name(*passage.first);
  if (passage.range.size() == passage.whole.size()) return name;
  const std::size_t first = passage.range.begin - passage.whole.begin + 1;
  const std::size_t last = passage.range.end - passage.whole.begin;
  return fmt::format("{} ({} of {})", name, first == last ? std::to_string(first) : fmt::format("{}-{}", first, last),
                     passage.whole.size());
}

std::string passage_text(const Passage& passage) {
  if (passage.obstacle != nullptr) {
    return fmt::format("does not carry `{}`, as `{}` is not met", name_of(passage.verdict),
                       spoken_name(*passage.obstacle));
  }
  switch (passage.fate) {
    case Fate::carried: return "carried by " + passage.citation.text();
    case Fate::shortened: return unshared_outcome(true);
    case Fate::explored: return unshared_outcome(false);
    case Fate::direct: return "applied before the check (--direct)";
    case Fate::rechecked: return "covered by the recheck";
    case Fate::open: break;
  }
  return "no verdict to carry";
}

class Ladder {
 public:
  explicit Ladder(const ClaimResult& result)
      : result_(result), claim_(*result.claim), levels_(deciding_levels(result)), passages_(passages_of(result)) {}

  std::vector<Rung> build() {
    auto passage = passages_.cbegin();
    const auto add_up_to = [&](std::size_t level) {
      const auto end = std::find_if(passage, passages_.cend(),
                                    [&](const Passage& one) { return one.is_shared && one.range.end > level; });
      add_passages({passage, end});
      passage = end;
    };
    for (const CheckedLevel& level : levels_) {
      add_up_to(level.level);
      add_level(level);
    }
    add_up_to(claim_.steps.size());
    if (!passages_.empty() && (levels_.empty() || levels_.back().level < claim_.steps.size())) add_conclusion();
    if (result_.levels.size() > levels_.size()) {
      rungs_.push_back({"direct check", verdict_with_states(result_.levels.back())});
    }
    if (!result_.reason.empty()) rungs_.push_back({"reason", result_.reason});
    rungs_.push_back({"scope", scope_of(result_)});
    return std::move(rungs_);
  }

 private:
  std::string verdict_with_states(const CheckedLevel& level, bool is_recheck = false) const {
    std::vector<std::string> details;
    const bool is_of_components = level.engine == "symbolic" || level.engine == "compositional";
    // What the search for a proof counts is no state of the system.
    if (level.states > 0 && claim_.kind != ClaimKind::sequent) {
      if (is_recheck) details.emplace_back("rechecked");
      details.push_back(counted(level.states, is_of_components ? "local state" : "state"));
    }
    if (is_of_components) details.push_back(level.engine + " engine");
    for (const AppliedRule& rule : level.rules) details.push_back(rule.manner);
    if (details.empty()) return name_of(level.verdict);
    return fmt::format("{} ({})", name_of(level.verdict), absl::StrJoin(details, ", "));
  }

  void add_level(const CheckedLevel& level) {
    std::string label = passages_.empty() ? "system" : "refined system";
    if (level.level < claim_.steps.size()) {
      label = level.level == 0 && claim_.own_steps.empty() ? "abstract system" : level_in_words(claim_, level.level);
    }
    if (claim_.kind == ClaimKind::sequent) label = "sequent";
    const bool is_carried = std::ranges::any_of(level.rules, &AppliedRule::carries_every_step);
    rungs_.push_back({std::move(label), verdict_with_states(level, &level != levels_.data() && !is_carried)});
  }

  void add_conclusion() {
    std::string text = name_of(result_.verdict);
    if (result_.verdict == Verdict::fails) {
      const bool by_theorem = std::ranges::any_of(passages_, [&](const Passage& passage) {
        return passage.range.begin >= result_.decided_at && passage.citation.cites(3);
      });
      text +=
          by_theorem ? ": by Theorem 3, the refined system has the bug too" : ": the refined system has the bug too";
    }
    rungs_.push_back({"refined system", std::move(text)});
  }

  // Where there are many, neighbours that fare alike share a rung, and the rungs past a limit are only counted.
  void add_passages(std::span<const Passage> passages) {
    const bool merges = passages.size() > kRungsWorthMerging;
    for (std::size_t at = 0, added = 0; at < passages.size(); ++added) {
      const Passage& first = passages[at];
      Rung rung{passage_label(first), passage_text(first), first.first->span, first.obstacle};
      std::size_t end = at + 1;
      while (merges && end < passages.size() && passage_text(passages[end]) == rung.text) ++end;
      if (added == kMostRungsInARow) {
        end = passages.size();
        rung = {rung.label, "left out here; --format json lists every step"};
      }
      if (end - at > 1) {
        rung.label = fmt::format("{} from {}", counted(end - at, "step"), step_name(*first.first));
      }
      rungs_.push_back(std::move(rung));
      at = end;
    }
  }

  const ClaimResult& result_;
  const Claim& claim_;
  std::vector<CheckedLevel> levels_;
  std::vector<Passage> passages_;
  std::vector<Rung> rungs_;
};

std::string review_headline(const ClaimResult& result) {
  if (!result.reason.empty()) return "not reviewed: " + result.reason;
  const Claim& claim = *result.claim;
  if (claim.steps.empty() && claim.own_steps.empty()) return "nothing to review, as it has no steps";
  if (claim.steps.empty())
    return result.would_carry() ? "no step would add a state to the check" : "some step would add states to the check";
  return fmt::format("`{}` would {}carry through every step", name_of(claim.expected),
                     result.would_carry() ? "" : "not ");
}

}  // namespace

std::vector<Rung> ladder_of(const ClaimResult& result) { return Ladder(result).build(); }

std::vector<std::string> caveats_of(const ClaimResult& result) {
  std::vector<std::string> caveats;
  caveats.reserve(result.caveats.size());
  for (const Caveat caveat : result.caveats) {
    caveats.emplace_back(caveat == Caveat::uninterrupted_runs ? "only for uninterrupted runs"
                                                              : "not on the abstract system");
  }
  return caveats;
}

std::vector<Note> notes_of(const ClaimResult& result) {
  std::vector<Note> notes = result.notes;
  Note claims{"claims_to_add", "Before you rely on it, add"};
  for (const SuggestedClaim& claim : result.suggested_claims) claims.lines.push_back(claim.text);
  if (!claims.lines.empty()) notes.push_back(std::move(claims));
  return notes;
}

std::size_t notes_that_lead(const ClaimResult& result) {
  const auto leads = [](const Note& note) { return note.key == "deadlock" || note.key == "abstract_run"; };
  return static_cast<std::size_t>(std::ranges::find_if_not(result.notes, leads) - result.notes.begin());
}

bool is_background(const ClaimResult& result, const Note& note) {
  return !note.summary.empty() && !result.levels.empty();
}

Tone tone_of(const ClaimResult& result, bool is_review) {
  if (is_review) return result.would_carry() ? Tone::good : Tone::doubtful;
  if (result.verdict == Verdict::unknown) return Tone::doubtful;
  if (!result.as_expected()) return Tone::bad;
  return caveats_of(result).empty() ? Tone::good : Tone::doubtful;
}

std::string headline_of(const ClaimResult& result, bool is_review) {
  if (is_review) return review_headline(result);
  std::string text = name_of(result.verdict);
  if (result.verdict == Verdict::unknown) return text;
  const std::vector<std::string> caveats = caveats_of(result);
  if (!result.as_expected()) {
    text += result.verdict == Verdict::holds ? ", but should fail" : ", but should hold";
  } else if (result.verdict == Verdict::fails) {
    text += ", as expected";
  }
  if (!caveats.empty()) text += (result.as_expected() ? ", but " : "; and ") + listed(caveats);
  return text;
}

std::string scope_of(const ClaimResult& result) {
  // The analysis is what finds the scope.
  if (result.analysis.steps.size() < result.claim->steps.size()) return "not known";
  if (result.analysis.uninterrupted) return "uninterrupted runs of the bodies only";
  if (result.verdict == Verdict::fails && !result.claim->split_in_diamonds.empty())
    return "all interleavings, but a refined diamond matches only uninterrupted runs";
  return result.claim->split_in_boxes.empty() ? "all interleavings"
                                              : "all interleavings, but a refined box matches only uninterrupted runs";
}

std::string describe_change(const Actions& actions, const Claim& claim, const VerdictChange& change) {
  std::vector<std::string> names;
  for (std::size_t at = change.from; at < change.to; ++at) {
    if (at == change.from || claim.steps[at].group != claim.steps[at - 1].group) {
      names.push_back(step_name(claim.steps[at]));
    }
  }
  const bool is_one_of_several =
      change.to == change.from + 1 && std::ranges::count(claim.steps, claim.steps[change.from].group, &Step::group) > 1;
  const Step& first = claim.steps[change.from];
  if (is_one_of_several)
    names.front() += (first.replaces() ? ", where it replaces " : ", where it refines ") + actions.label(first.action);
  return fmt::format("{} before and {} after step{} {} (levels {} and {})", name_of(change.before),
                     name_of(verdict_of(change.before != Verdict::holds)), names.size() == 1 ? "" : "s", listed(names),
                     change.from, change.to);
}

std::string spoken_name(const Condition& condition) {
  std::string name = condition.name;
  std::ranges::replace(name, '_', ' ');
  return name;
}

std::string summary_of(const Report& report) {
  std::size_t all = 0;
  std::size_t good = 0;
  std::vector<std::string> wrong;
  std::vector<std::string> unknown;
  std::vector<std::string> doubtful;
  std::size_t errors = 0;
  for (const FileReport& file : report.files) {
    errors += static_cast<std::size_t>(
        std::ranges::count(file.specification->diagnostics, Severity::error, &Diagnostic::severity));
    for (const ClaimResult& result : file.results) {
      const bool is_refined = !result.claim->steps.empty() || !result.claim->own_steps.empty();
      if (report.is_review && !is_refined && result.reason.empty()) continue;
      ++all;
      const bool is_good = report.is_review ? result.would_carry() : result.as_expected();
      good += is_good ? 1 : 0;
      if (!is_good) (result.verdict == Verdict::unknown ? unknown : wrong).push_back(result.claim->name);
      if (is_good && !caveats_of(result).empty()) doubtful.push_back(result.claim->name);
    }
  }
  if (report.is_review && all == 0) return "nothing to review: no claim has a step";
  if (report.is_review) {
    return fmt::format("the expected verdict would carry for {} of {}; no claim was checked", good,
                       counted(all, "claim"));
  }
  std::string text = fmt::format("{} of {} as expected", good, counted(all, "claim"));
  if (!wrong.empty()) text += "; not as expected: " + listed(wrong);
  if (!unknown.empty()) text += "; unknown: " + listed(unknown);
  if (!doubtful.empty()) text += "; with a warning: " + listed(doubtful);
  if (errors > 0) text += "; " + counted(errors, "error");
  return text;
}

}  // namespace ssar
