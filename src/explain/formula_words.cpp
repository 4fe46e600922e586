#include "explain/formula_words.h"

#include <absl/container/flat_hash_set.h>
#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/backwards.h"
#include "base/phrases.h"

namespace ssar {
namespace {

constexpr std::size_t kLongestQuote = 72;
constexpr std::size_t kMostMovesFollowed = 32;

// Whether the text starts with a diamond or a least fixed point, as opposed to a box or a greatest one.
std::optional<bool> starts_existentially(std::string_view text) {
  for (const std::string_view opening : {"<", "⟨", "mu ", "μ", "µ"}) {
    if (text.starts_with(opening)) return true;
  }
  return text.starts_with('[') || text.starts_with("nu ") || text.starts_with("ν") ? std::optional(false)
                                                                                   : std::nullopt;
}

// Formulas have names with a capital, and what is written in place never starts with one.
bool is_use_of_name(std::string_view text) {
  const std::size_t start = text.find_first_not_of("!( ");
  return start != std::string_view::npos && absl::ascii_isupper(static_cast<unsigned char>(text[start]));
}

}  // namespace

FormulaWords::FormulaWords(const Sources& sources, Stepper& stepper, const Claim& claim, FormulaId formula)
    : sources_(sources),
      stepper_(stepper),
      store_(stepper.store()),
      formula_(formula),
      formula_span_(claim.formula_span) {
  place_parts(formula, formula_span_, true);
  stepper.spend(places_.size());
}

void FormulaWords::follow(std::span<const FormulaId> modalities) {
  if (modalities.size() <= kMostMovesFollowed) place_parts(formula_, formula_span_, false);
  for (const FormulaId modality : modalities.last(std::min(modalities.size(), kMostMovesFollowed))) {
    place_parts(store_.formulas[modality].operand(), places_[modality], false);
  }
}

// Each part is looked for inside the text of the part around it.
void FormulaWords::place_parts(FormulaId top, Span top_scope, bool past_modalities) {
  const Formulas& formulas = store_.formulas;
  absl::flat_hash_set<FormulaId> seen;
  for (std::vector<std::pair<FormulaId, Span>> pending{{top, top_scope}}; !pending.empty();) {
    stepper_.budget().tick();
    const auto [id, scope] = pending.back();
    pending.pop_back();
    if (!seen.insert(id).second) continue;
    Span place = store_.formula_places.find(id, scope);
    if (formulas[id].kind == FormulaKind::variable) {
      place = formulas.equation(id).span;
    } else if (is_use_of_name(sources_.text(place))) {
      place = store_.formula_places.find(id);
    }
    places_[id] = place.known() ? place : scope;
    if (formulas[id].is_modality() && !past_modalities) continue;
    const std::vector<FormulaId> children = formulas.children(id);
    for (const FormulaId child : backwards(children)) pending.emplace_back(child, places_[id]);
  }
}

std::string FormulaWords::quote(FormulaId part) const {
  const auto place = places_.find(part);
  const std::string_view source = place == places_.end() ? "" : sources_.text(place->second);
  if (source.empty()) return "the formula";
  const std::string text = clipped(one_line(source.substr(0, 16 * kLongestQuote)), kLongestQuote);
  const FormulaKind kind = store_.formulas[part].kind;
  const bool is_existential = kind == FormulaKind::variable ? store_.formulas.equation(part).fixpoint == Fixpoint::least
                                                            : kind == FormulaKind::diamond;
  return fmt::format("`{}{}`", starts_existentially(text) == !is_existential ? "!" : "", text);
}

std::string FormulaWords::quote_all(const std::vector<FormulaId>& parts, std::string_view conjunction) const {
  std::vector<std::string> quotes;
  absl::flat_hash_set<std::string> seen;
  for (const FormulaId part : parts) {
    if (std::string text = quote(part); seen.insert(text).second) quotes.push_back(std::move(text));
  }
  return listed(quotes, conjunction, 3);
}

std::string FormulaWords::impossible(const std::vector<FormulaId>& modalities) const {
  std::vector<std::string> labels;
  absl::flat_hash_set<ActionId> seen;
  for (const FormulaId modality : modalities) {
    const Labels wanted = store_.formulas[modality].labels;
    if (wanted.open) return wanted.except == SetId::empty ? "no move is possible" : "no move that fits is possible";
    for (const ActionId action : store_.actions.members(wanted)) {
      if (seen.insert(action).second) labels.push_back(store_.actions.label(action));
    }
  }
  return labels.empty() ? "no action fits" : fmt::format("no {} is possible", listed(labels, "or", 4));
}

std::string FormulaWords::settled_by(const std::vector<FormulaId>& reasons, Verdict verdict, bool has_no_move) const {
  std::vector<FormulaId> modalities;
  std::vector<std::string> clauses;
  for (const FormulaId reason : reasons) {
    if (store_.formulas[reason].is_modality()) modalities.push_back(reason);
    if (reason != FormulaId::terminated && reason != FormulaId::not_terminated) continue;
    const bool has_ended = (reason == FormulaId::terminated) == (verdict == Verdict::holds);
    clauses.push_back(fmt::format("the process has {}terminated", has_ended ? "" : "not "));
  }
  if (!modalities.empty()) {
    const auto is_open = [&](FormulaId modality) { return store_.formulas[modality].labels.open; };
    const bool says_no_move = has_no_move && std::ranges::any_of(modalities, is_open);
    clauses.push_back(fmt::format("{}, which {} {}", says_no_move ? "no move is possible" : impossible(modalities),
                                  verdict == Verdict::holds ? "satisfies" : "breaks", quote_all(modalities)));
  }
  return listed(clauses, "and");
}

std::string FormulaWords::ended_by(FormulaId modality, Verdict verdict) const {
  return fmt::format("the last move {} {}", verdict == Verdict::holds ? "satisfies" : "breaks", quote(modality));
}

std::string title_at_level(const std::string& title, const Claim& claim, std::size_t level) {
  if (level == claim.steps.size()) return title;
  return level == 0 && claim.own_steps.empty() ? title + ", on the abstract system"
                                               : fmt::format("{}, at level {}", title, level);
}

}  // namespace ssar
