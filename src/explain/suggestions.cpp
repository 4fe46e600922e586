#include "explain/suggestions.h"

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/phrases.h"
#include "elaborate/load.h"
#include "kernel/alphabet.h"
#include "kernel/print.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/open_formula.h"
#include "kernel/refine/reduce.h"
#include "syntax/tree.h"

namespace ssar {
namespace {

// A longer formula is none that a person would write.
constexpr std::size_t kLongestSuggestion = 240;
// Trying a suggestion out reads the file again. This bounds the bytes read, should every claim need one.
constexpr std::size_t kMostBytesToReread = 2'000'000;

// The pieces of a claim's own text. The span of a node leaves out the brackets around it.
class ClaimText {
 public:
  ClaimText(const Specification& specification, const Claim& claim, const Node& node)
      : sources_(specification.sources), program_(*specification.syntax), claim_(claim), node_(node) {}

  SuggestedClaim suggest(std::string_view suffix, const std::string& statement) const {
    std::string name = fmt::format("{}_{}", claim_.name, suffix);
    for (std::size_t number = 2; program_.claim(name) != nullptr; ++number) {
      name = fmt::format("{}_{}{}", claim_.name, suffix, number);
    }
    const std::string text = fmt::format("check {}: {}", name, statement);
    return {name, text, {{claim_.span.file, claim_.span.end, claim_.span.end}, "\n" + text}};
  }

  std::string process() const {
    const NodeKind kind = node_[0].kind;
    const bool is_atom =
        kind == NodeKind::use || kind == NodeKind::refine || kind == NodeKind::action || kind == NodeKind::fix;
    return is_atom ? text_of(node_[0]) : "(" + text_of(node_[0]) + ")";
  }

  std::string refined_by() const { return node_[2].size() == 0 ? "" : " " + text_of(node_[2]); }

  // `P refined by S, [a ~> Q]` as `P[S][a ~> Q]`.
  std::string refined_process() const {
    std::string text = process();
    for (const Node* step : node_[2].children)
      text += step->kind == NodeKind::use ? "[" + text_of(*step) + "]" : text_of(*step);
    return text;
  }

  // Without the steps that stand behind it in the paper's form; and then the text behind each name that it is.
  std::vector<const Node*> spellings_of_formula() const {
    const Node* formula = &node_[1];
    while (formula->kind == NodeKind::refine) formula = &(*formula)[0];
    std::vector<const Node*> spellings{formula};
    while (formula->kind == NodeKind::use && formula->size() == 0) spellings.push_back(formula = formula->target->body);
    return spellings;
  }

  // With `@end` behind each action that has one of the names.
  std::string with_ends(const Node& formula, const absl::flat_hash_set<std::string>& names) const {
    std::string text;
    Span rest = formula.span;
    for_each_node(formula, [&](const Node& one) {
      if (one.kind != NodeKind::action || !names.contains(one.text) || !rest.contains(one.span)) return;
      text.append(sources_.text(Span{rest.file, rest.begin, one.span.end})).append("@end");
      rest.begin = one.span.end;
    });
    return one_line(text.append(sources_.text(rest)));
  }

 private:
  std::string text_of(const Node& node) const { return one_line(sources_.text(node.span)); }

  const Sources& sources_;
  const Program& program_;
  const Claim& claim_;
  const Node& node_;
};

std::optional<ClaimText> text_of(const Specification& specification, const Claim& claim) {
  const Declaration* declaration = specification.syntax ? specification.syntax->claim(claim.name) : nullptr;
  if (declaration == nullptr) return std::nullopt;
  return ClaimText(specification, claim, *declaration->body);
}

// The names of the refined actions that the formula names.
absl::flat_hash_set<std::string> refined_names(const Store& store, FormulaId formula, const Substitution& bodies) {
  absl::flat_hash_set<std::string> names;
  for (const FormulaId id : subformulas(store.formulas, formula)) {
    const Labels labels = store.formulas[id].labels;
    for (const ActionId action : store.actions.members(labels.open ? labels.except : labels.among)) {
      if (bodies.changes(action)) names.insert(store.actions[action].name);
    }
  }
  return names;
}

// `a@end` can stand for `a` only behind a loop, such as `true*`, that passes over the earlier actions of the body.
bool ends_can_stand_in(const Store& store, FormulaId formula, const Substitution& bodies) {
  const Formulas& formulas = store.formulas;
  const auto names_refined = [&](FormulaId id) {
    const auto is_refined = [&](ActionId action) { return bodies.changes(action); };
    return !formulas[id].labels.open && std::ranges::any_of(store.actions.members(formulas[id].labels), is_refined);
  };
  const auto is_loop = [&](FormulaId id) {
    return formulas[id].labels.open && formulas[formulas[id].operand()].kind == FormulaKind::variable;
  };
  const auto is_safe = [&](FormulaId id) {
    const std::vector<FormulaId> parts = formulas.children(id);
    return std::ranges::none_of(parts, names_refined) ||
           (formulas[id].is_junction() && std::ranges::any_of(parts, is_loop));
  };
  return !names_refined(formula) && std::ranges::all_of(subformulas(formulas, formula), is_safe);
}

// Whether the claim, added to the file, has no shared steps and draws no diagnostic.
bool reads_back(const Specification& specification, const SuggestedClaim& claim, Budget& budget) {
  const Sources& sources = specification.sources;
  const FileId file = claim.edit.span.file;
  const std::string& text = sources.text(file);
  if (text.size() * specification.claims.size() > kMostBytesToReread) return false;
  const auto as_it_was_read = [&](const std::string& path) -> std::optional<std::string> {
    for (std::size_t at = 0; at < sources.size(); ++at) {
      if (sources.path(id_at<FileId>(at)) == path) return sources.text(id_at<FileId>(at));
    }
    return std::nullopt;
  };
  const LoadOptions options{.only = {claim.name}, .limits = budget.limits(), .files = as_it_was_read};
  const Specification copy = load_text(text + claim.edit.text + "\n", sources.path(file), options);
  const auto is_new = [&](const Diagnostic& one) { return one.span.file == file && one.span.begin > text.size(); };
  return !has_error(copy.diagnostics) && std::ranges::none_of(copy.diagnostics, is_new) && copy.claims.size() == 1 &&
         !has_substitution(copy.claims.front().steps);
}

}  // namespace

std::optional<SuggestedClaim> suggest_all_interleavings(Specification& specification, const Claim& claim,
                                                        Budget& budget) {
  Store& store = specification.store;
  const std::optional<ClaimText> text = text_of(specification, claim);
  if (!text) return std::nullopt;
  const auto suggest = [&](const std::string& formula) {
    return text->suggest("all", text->refined_process() + " |= " + formula);
  };
  const Substitution bodies(store, substitutions_among(claim.steps), budget);
  // The user's own words are best.
  if (ends_can_stand_in(store, claim.formula, bodies)) {
    const absl::flat_hash_set<std::string> names = refined_names(store, claim.formula, bodies);
    for (const Node* spelling : text->spellings_of_formula()) {
      SuggestedClaim own = suggest(text->with_ends(*spelling, names));
      if (reads_back(specification, own, budget)) return own;
    }
  }
  const SetId shown = alphabet(store, refine_process(store, claim.process, claim.steps, budget));
  const FormulaId opened = open_to_interruption(store, claim.formula, bodies, shown, budget);
  const std::string formula = one_line(print_formula(store, opened, shown));
  return formula.size() <= kLongestSuggestion ? std::optional(suggest(formula)) : std::nullopt;
}

std::optional<SuggestedClaim> suggest_deadlock_freedom(const Specification& specification, const Claim& claim) {
  const std::optional<ClaimText> text = text_of(specification, claim);
  if (!text) return std::nullopt;
  return text->suggest("live", text->process() + " deadlock free" + text->refined_by());
}

std::optional<SuggestedClaim> suggest_completion(Specification& specification, const Claim& claim, std::size_t step,
                                                 Budget& budget) {
  Store& store = specification.store;
  const std::optional<ClaimText> text = text_of(specification, claim);
  if (!text) return std::nullopt;
  const Substitution later(store, substitutions_among(std::span(claim.steps).subspan(step + 1)), budget);
  const ProcId body = substitute(store, claim.steps[step].body, later, budget);
  const std::vector<ActionId> ends = last_actions(store.processes, body);
  const std::string wanted =
      ends.size() == 1 ? print_action(store.actions, ends.front()) : print_set(store.actions, store.actions.set(ends));
  if (wanted.size() > kLongestSuggestion) return std::nullopt;
  return text->suggest("reaches", fmt::format("{} |= <true* . {}>true", text->refined_process(), wanted));
}

}  // namespace ssar
