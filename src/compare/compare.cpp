#include "compare/compare.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "compare/step_changes.h"
#include "compare/text_changes.h"
#include "verify/fingerprint.h"

// A claim is left alone only if neither the text that it rests on nor its ground terms have changed. Either test by
// itself would miss something: the text does not show what an .aut file holds or what `||*` comes to, and the terms do
// not show instances that are made on demand.

namespace ssar {
namespace {

// Nothing for a claim without terms.
std::optional<std::string> terms_of(const Revision& side, const Claim& claim) {
  const std::vector<Claim>& ground = side.specification.claims;
  if (std::ranges::none_of(ground, [&](const Claim& one) { return &one == &claim; })) return std::nullopt;
  try {
    return verify::fingerprint(side.specification.store, claim);
  } catch (const LimitReached&) {
    return std::nullopt;
  }
}

// The proof of a sequent may use each of the others as a lemma.
std::vector<std::optional<std::string>> lemmas_of(const Revision& side) {
  std::vector<std::optional<std::string>> lemmas;
  for (const Claim* claim : side.claims) {
    if (claim->kind == ClaimKind::sequent) lemmas.push_back(terms_of(side, *claim));
  }
  return lemmas;
}

std::string outcome_of(const ClaimResult& result) {
  if (result.verdict == Verdict::unknown) return "is unknown";
  if (result.as_expected()) return result.verdict == Verdict::holds ? "holds" : "fails, as expected";
  return result.verdict == Verdict::holds ? "holds, but should fail" : "fails, but should hold";
}

const char* earlier_outcome_of(const ClaimResult& result) {
  if (result.verdict == Verdict::unknown) return "was unknown";
  return result.verdict == Verdict::holds ? "held" : "failed";
}

// What was not shown to be broken before counts as sound, so that no failure gets past unseen.
Change verdict_change(const ClaimResult* then, const ClaimResult& now) {
  Change change{.subject = now.claim->name, .detail = now.reason};
  const bool was_unknown = then != nullptr && then->verdict == Verdict::unknown;
  const bool was_wrong = then != nullptr && !was_unknown && !then->as_expected();
  if (now.verdict == Verdict::unknown) {
    if (!was_unknown || now.limit == Limit::cancelled) change.kind = ChangeKind::claim_unknown;
  } else if (!now.as_expected()) {
    if (!was_wrong) change.kind = ChangeKind::claim_broke;
  } else if (was_wrong || was_unknown) {
    change.kind = ChangeKind::claim_mended;
  }
  change.trend = change.kind == ChangeKind::claim_broke     ? Trend::worse
                 : change.kind == ChangeKind::claim_unknown ? Trend::unknown
                 : change.kind == ChangeKind::claim_mended  ? Trend::better
                                                            : Trend::neutral;
  if (then == nullptr) {
    if (change.trend == Trend::neutral) change.kind = ChangeKind::claim_added;
    change.event = "is new, and " + outcome_of(now);
  } else if (then->claim->expected != now.claim->expected) {
    change.event = "expects the opposite now, and " + outcome_of(now);
  } else if (then->verdict != now.verdict) {
    const bool is_plain = now.verdict != Verdict::unknown && now.claim->expected == Verdict::holds;
    change.event =
        fmt::format("{}, and now {}", earlier_outcome_of(*then), is_plain ? name_of(now.verdict) : outcome_of(now));
  } else {
    change.event = now.verdict == Verdict::unknown ? "is still unknown" : "still " + outcome_of(now);
  }
  if (then != nullptr && now.caveats.size() > then->caveats.size()) change.event += "; `ssar check` now warns of it";
  return change;
}

class Comparer {
 public:
  Comparer(const Revision* before, const Revision& after) : before_(before), after_(after) {}

  FileChanges run(const std::vector<std::string>& only) {
    take_base();
    for (const Claim* claim : after_.claims) {
      if (!only.empty() && std::ranges::count(only, claim->name) == 0) continue;
      ++found_.claims;
      const Claim* earlier = earlier_form_of(*claim);
      earlier != nullptr ? compare_claim(*earlier, *claim) : add_new_claim(*claim);
    }
    for (const Claim* claim : only.empty() ? unmatched_ : std::vector<const Claim*>{}) {
      add({.kind = ChangeKind::claim_removed, .subject = claim->name, .event = "is gone"}, claim->name);
    }
    std::ranges::stable_sort(found_.changes, {}, [](const Change& one) {
      return std::pair(-static_cast<int>(std::max(one.trend, Trend::neutral)), one.kind);
    });
    return std::move(found_);
  }

 private:
  void take_base() {
    const std::string& path = after_.specification.sources.path(FileId{0});
    if (before_ == nullptr) return add({.kind = ChangeKind::file_added, .subject = path, .event = "is a new file"}, {});
    const Diagnostics& diagnostics = before_->specification.diagnostics;
    if (const auto error = std::ranges::find(diagnostics, Severity::error, &Diagnostic::severity);
        error != diagnostics.end()) {
      return add({.kind = ChangeKind::base_unreadable,
                  .subject = path,
                  .event = "had an error before, so its claims count as new",
                  .detail = error->message},
                 {});
    }
    texts_.emplace(before_->specification, after_.specification);
    have_lemmas_changed_ = lemmas_of(*before_) != lemmas_of(after_);
    std::map<std::string, const Claim*> present;
    for (const Claim* claim : after_.claims) present.emplace(claim->name, claim);
    for (const Claim* claim : before_->claims) {
      if (present.contains(claim->name)) {
        namesakes_.emplace(claim->name, claim);
      } else {
        unmatched_.push_back(claim);
      }
    }
  }

  // The claim of that name; failing that, one that is gone and said the same.
  const Claim* earlier_form_of(const Claim& claim) {
    if (const auto found = namesakes_.find(claim.name); found != namesakes_.end()) return found->second;
    if (unmatched_.empty()) return nullptr;
    const std::string statement = bare_text(statement_of(after_.specification.sources, claim));
    const std::optional<std::string> terms = terms_of(after_, claim);
    const auto found = std::ranges::find_if(unmatched_, [&](const Claim* earlier) {
      return bare_text(statement_of(before_->specification.sources, *earlier)) == statement ||
             (terms && terms == terms_of(*before_, *earlier));
    });
    if (found == unmatched_.end()) return nullptr;
    const Claim* earlier = *found;
    unmatched_.erase(found);
    add({.kind = ChangeKind::claim_renamed,
         .subject = claim.name,
         .event = "was renamed from",
         .detail = earlier->name,
         .place = claim.name_span},
        claim.name);
    return earlier;
  }

  void compare_claim(const Claim& earlier, const Claim& claim) {
    const std::vector<Span> edited = texts_->behind(claim, earlier);
    const std::optional<std::string> terms = terms_of(after_, claim);
    const bool rests_on_lemmas = claim.kind == ClaimKind::sequent && have_lemmas_changed_;
    if (edited.empty() && terms && terms == terms_of(*before_, earlier) && !rests_on_lemmas &&
        !texts_->may_mean_otherwise(claim, earlier)) {
      return;
    }

    const ClaimResult earlier_review = before_->review(earlier);
    const ClaimResult review = after_.review(claim);
    Span cause = edited.empty() ? claim.name_span : edited.front();
    std::vector<Change> changes =
        step_changes({before_->specification, earlier_review}, {after_.specification, review}, cause);
    // The kinds are in the order of how much they say against a step.
    std::ranges::stable_sort(changes, {}, &Change::kind);
    const auto suspect = std::ranges::find_if(changes, [](const Change& one) { return one.trend != Trend::better; });
    if (suspect != changes.end()) cause = suspect->place;
    for (Change& change : changes) add(std::move(change), claim.name);
    const ClaimResult earlier_result = before_->check(earlier);
    add_verdict(&earlier_result, claim, cause);
    if (review.reason.empty() || !earlier_review.reason.empty() || found_.changes.back().trend > Trend::neutral) return;
    add({.kind = ChangeKind::claim_unknown,
         .trend = Trend::unknown,
         .subject = claim.name,
         .event = "could not be reviewed, so an action may be blocked",
         .detail = review.reason,
         .place = cause},
        claim.name);
  }

  // A `refute` may be there to show the block.
  void add_new_claim(const Claim& claim) {
    if (claim.expected == Verdict::holds && !(claim.steps.empty() && claim.own_steps.empty())) {
      const auto is_old = [&](const FindingKey& key) { return earlier_findings().contains(key); };
      for (Change& change : new_blocks(after_.review(claim), is_old)) add(std::move(change), claim.name);
    }
    add_verdict(nullptr, claim, claim.name_span);
  }

  const std::set<FindingKey>& earlier_findings() {
    if (earlier_findings_) return *earlier_findings_;
    std::set<FindingKey> keys;
    for (const Claim* claim : texts_ ? before_->claims : std::vector<const Claim*>{}) {
      if (claim->expected == Verdict::holds) keys.merge(keys_of(before_->review(*claim)));
    }
    return earlier_findings_.emplace(std::move(keys));
  }

  void add_verdict(const ClaimResult* earlier, const Claim& claim, Span cause) {
    Change change = verdict_change(earlier, found_.results.emplace_back(after_.check(claim)));
    change.place = change.trend > Trend::neutral ? cause : claim.name_span;
    if (change.place != claim.name_span) change.related = claim.name_span;
    change.result = found_.results.size() - 1;
    add(std::move(change), claim.name);
  }

  // Many claims go through one step.
  void add(Change change, const std::string& claim) {
    const auto [entry, is_new] =
        positions_.try_emplace({change.line(), change.before, change.after}, found_.changes.size());
    if (is_new) found_.changes.push_back(std::move(change));
    std::vector<std::string>& claims = found_.changes[entry->second].claims;
    if (!claim.empty() && (claims.empty() || claims.back() != claim)) claims.push_back(claim);
  }

  const Revision* before_;
  const Revision& after_;
  std::optional<TextChanges> texts_;
  std::optional<std::set<FindingKey>> earlier_findings_;
  bool have_lemmas_changed_ = false;
  std::map<std::string, const Claim*> namesakes_;
  std::vector<const Claim*> unmatched_;
  std::map<std::tuple<std::string, std::string, std::string>, std::size_t> positions_;
  FileChanges found_;
};

}  // namespace

const char* key_of(ChangeKind kind) {
  switch (kind) {
    case ChangeKind::file_added: return "file_added";
    case ChangeKind::base_unreadable: return "base_unreadable";
    case ChangeKind::claim_broke: return "claim_broke";
    case ChangeKind::claim_unknown: return "claim_unknown";
    case ChangeKind::claim_mended: return "claim_mended";
    case ChangeKind::claim_unchanged: return "claim_unchanged";
    case ChangeKind::claim_added: return "claim_added";
    case ChangeKind::claim_removed: return "claim_removed";
    case ChangeKind::claim_renamed: return "claim_renamed";
    case ChangeKind::action_blocked: return "action_blocked";
    case ChangeKind::action_unblocked: return "action_unblocked";
    case ChangeKind::trap_added: return "trap_added";
    case ChangeKind::trap_removed: return "trap_removed";
    case ChangeKind::condition_broke: return "condition_broke";
    case ChangeKind::condition_mended: return "condition_mended";
    case ChangeKind::step_changed: return "step_changed";
    case ChangeKind::step_added: return "step_added";
    case ChangeKind::step_removed: break;
  }
  return "step_removed";
}

FileChanges compare_revisions(const Revision* before, const Revision& after, const std::vector<std::string>& only) {
  return Comparer(before, after).run(only);
}

}  // namespace ssar
