#include "explain/formula_words.h"

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/backwards.h"
#include "base/phrases.h"
#include "evidence/story.h"

namespace ssar {
namespace {

constexpr std::size_t kLongestQuote = 72;
constexpr std::size_t kMostMovesFollowed = 32;

// Whether the node is a diamond or a least fixed point, as opposed to a box or a greatest one.
std::optional<bool> is_existential(const Node* node) {
  const auto is = [&](NodeKind kind) { return node != nullptr && node->kind == kind; };
  if (is(NodeKind::diamond) || is(NodeKind::weak_diamond) || is(NodeKind::least)) return true;
  if (is(NodeKind::box) || is(NodeKind::weak_box) || is(NodeKind::greatest)) return false;
  return std::nullopt;
}

bool is_use_of_name(const Node* node) {
  while (node != nullptr && (node->kind == NodeKind::negation || node->kind == NodeKind::refine)) node = &(*node)[0];
  return node != nullptr && node->kind == NodeKind::use;
}

}  // namespace

FormulaWords::FormulaWords(const Specification& specification, Stepper& stepper, const Claim& claim, FormulaId formula)
    : sources_(specification.sources),
      written_(specification),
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
    Span found = store_.formula_places.find(id, scope);
    if (formulas[id].kind == FormulaKind::variable) {
      found = formulas.equation(id).span;
    } else if (is_use_of_name(written_.node(found))) {
      found = store_.formula_places.find(id);
    }
    places_[id] = found.known() ? found : scope;
    if (formulas[id].is_modality() && !past_modalities) continue;
    const std::vector<FormulaId> children = formulas.children(id);
    for (const FormulaId child : backwards(children)) pending.emplace_back(child, places_[id]);
  }
}

Span FormulaWords::place(FormulaId part) const {
  const auto found = places_.find(part);
  return found == places_.end() ? Span{} : found->second;
}

bool FormulaWords::stands_negated(FormulaId part) const {
  const FormulaKind kind = store_.formulas[part].kind;
  const bool means_existential = kind == FormulaKind::variable
                                     ? store_.formulas.equation(part).fixpoint == Fixpoint::least
                                     : kind == FormulaKind::diamond;
  return is_existential(written_.node(place(part))) == !means_existential;
}

std::string FormulaWords::quote(FormulaId part) const {
  const std::string_view source = sources_.text(place(part));
  if (source.empty()) return "the formula";
  const std::string text = clipped(one_line(source.substr(0, 16 * kLongestQuote)), kLongestQuote);
  return fmt::format("`{}{}`", stands_negated(part) ? "!" : "", text);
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

// A quotation helps only where it reads as what went wrong: not under a negation, and with no value left open.
Phrase FormulaWords::ended_by(FormulaId modality, ActionId action, Verdict verdict) const {
  const Node* node = written_.node(place(modality));
  if (verdict == Verdict::fails && (stands_negated(modality) || (node != nullptr && has_bound_value(*node)))) {
    return fill("the last move, {}, is one that the formula forbids there{}",
                {store_.actions.label(action), at_line(sources_, place(modality))});
  }
  return fmt::format("the last move {} {}", verdict == Verdict::holds ? "satisfies" : "breaks", quote(modality));
}

Phrase FormulaWords::forbidden(FormulaId disjunction, const std::vector<ActionId>& possible,
                               const std::vector<FormulaId>& missing) const {
  std::vector<std::string> labels;
  for (const ActionId action : possible) {
    const std::string& label = store_.actions.label(action);
    if (std::ranges::find(labels, label) == labels.end()) labels.push_back(label);
  }
  const char* verb = labels.size() == 1 ? "is" : labels.size() == 2 ? "are both" : "are all";
  return fill("{} {} possible{}, which the formula forbids{}",
              {listed(labels), verb, missing.empty() ? "" : " and " + impossible(missing),
               at_line(sources_, place(disjunction))});
}

std::string title_at_level(const std::string& title, const Claim& claim, std::size_t level) {
  if (level == claim.steps.size()) return title;
  if (level == 0 && claim.own_steps.empty()) return title + ", on the abstract system";
  return fmt::format("{}, {}", title, level_in_words(claim, level));
}

}  // namespace ssar
