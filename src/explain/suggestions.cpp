#include "explain/suggestions.h"

#include <absl/container/flat_hash_set.h>
#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/phrases.h"
#include "elaborate/load.h"
#include "explain/open_formula.h"
#include "kernel/alphabet.h"
#include "kernel/print.h"

namespace ssar {
namespace {

constexpr std::size_t kLongestSuggestion = 4000;
// Trying a suggestion out reads the file again. This bounds the bytes read, should every claim need one.
constexpr std::size_t kMostBytesToReread = 2'000'000;

bool is_name_letter(char letter) {
  const auto byte = static_cast<unsigned char>(letter);
  return absl::ascii_isalnum(byte) || letter == '_' || byte >= 0x80U;
}

// For each byte of a line of source, how many brackets are open there, its own included. -1 inside a quoted label.
std::vector<int> bracket_depths(std::string_view text) {
  std::vector<int> depths;
  int depth = 0;
  for (bool quoted = false, escaped = false; const char letter : text) {
    if (!quoted && (letter == '(' || letter == '[' || letter == '{')) ++depth;
    depths.push_back(quoted ? -1 : depth);
    if (!quoted && (letter == ')' || letter == ']' || letter == '}')) --depth;
    if (letter == '"' && !escaped) quoted = !quoted;
    escaped = quoted && !escaped && letter == '\\';
  }
  return depths;
}

// The pieces of a claim's own text.
class ClaimText {
 public:
  ClaimText(const Sources& sources, const Claim& claim) : sources_(sources), claim_(claim) {
    // The span of a term leaves out the brackets around it, so the pieces are cut at the words between them.
    const std::string head = between(claim.name_span.end, claim.process_span.begin);
    const std::string link = between(claim.process_span.end, claim.formula_span.begin);
    const std::string tail = between(claim.formula_span.end, claim.span.end);
    process_ = std::string(std::ranges::count(head, '('), '(') + one_line(sources.text(claim.process_span)) +
               std::string(std::ranges::count(link, ')'), ')');
    const std::size_t keyword = tail.find("refined by");
    if (keyword != std::string::npos) refined_by_ = tail.substr(keyword);
    formula_ = std::string(std::ranges::count(link, '('), '(') + one_line(sources.text(claim.formula_span)) +
               std::string(std::ranges::count(tail.substr(0, keyword), ')'), ')');
  }

  std::string opening(std::string_view suffix) const {
    std::string name = fmt::format("{}_{}", claim_.name, suffix);
    const std::string_view file = sources_.text(Span{claim_.span.file, 0, UINT32_MAX});
    for (std::size_t number = 2; file.find(name) != std::string_view::npos; ++number) {
      name = fmt::format("{}_{}{}", claim_.name, suffix, number);
    }
    return fmt::format("check {}: ", name);
  }

  const std::string& process() const { return process_; }
  const std::string& refined_by() const { return refined_by_; }

  // `P refined by S, [a ~> Q]` as `P[S][a ~> Q]`.
  std::string refined_process() const {
    if (refined_by_.empty()) return process_;
    const std::vector<int> depths = bracket_depths(process_);
    bool is_atom = true;
    for (std::size_t at = 0; at < process_.size(); ++at) {
      is_atom = is_atom && (depths[at] != 0 || absl::ascii_isalnum(static_cast<unsigned char>(process_[at])));
    }
    std::string text = is_atom ? process_ : "(" + process_ + ")";
    for (const std::string& step : steps()) text += step.starts_with('[') ? step : "[" + step + "]";
    return text;
  }

  // Without the steps that stand behind it in the paper's form.
  std::string bare_formula() const {
    const std::vector<int> depths = bracket_depths(formula_);
    std::size_t end = formula_.size();
    while (end > 0 && formula_[end - 1] == ']') {
      while (end > 0 && (formula_[--end] != '[' || depths[end] != 1)) continue;
      while (end > 0 && formula_[end - 1] == ' ') --end;
    }
    return formula_.substr(0, end);
  }

 private:
  std::string between(std::uint32_t begin, std::uint32_t end) const {
    return begin < end ? one_line(sources_.text(Span{claim_.span.file, begin, end})) : "";
  }

  std::vector<std::string> steps() const {
    const std::string list = refined_by_.substr(std::string_view("refined by").size()) + ",";
    const std::vector<int> depths = bracket_depths(list);
    std::vector<std::string> steps;
    for (std::size_t at = 0, start = 0; at < list.size(); ++at) {
      if (list[at] != ',' || depths[at] != 0) continue;
      steps.emplace_back(absl::StripAsciiWhitespace(list.substr(start, at - start)));
      start = at + 1;
    }
    return steps;
  }

  const Sources& sources_;
  const Claim& claim_;
  std::string process_;
  std::string formula_;
  std::string refined_by_;
};

// Puts `@end` behind each use of one of the names, and its arguments.
std::string with_ends(const std::string& text, const absl::flat_hash_set<std::string>& names) {
  const std::vector<int> depths = bracket_depths(text);
  std::string result;
  for (std::size_t at = 0, end = 0; at < text.size(); at = end) {
    for (end = at; end < text.size() && depths[end] >= 0 && is_name_letter(text[end]);) ++end;
    const bool is_refined = names.contains(text.substr(at, end - at));
    if (is_refined && end < text.size() && text[end] == '(') {
      const int depth = depths[end];
      while (end < text.size() && (text[end] != ')' || depths[end] != depth)) ++end;
      ++end;
    }
    end = std::max(end, at + 1);
    result.append(text, at, end - at).append(is_refined ? "@end" : "");
  }
  return result;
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

// Whether the line, added to the file, is a claim without shared steps that draws no diagnostic.
bool reads_back(const Specification& specification, const Claim& claim, const std::string& line, Budget& budget) {
  if (!claim.span.known()) return false;
  const FileId file = claim.span.file;
  const std::string& text = specification.sources.text(file);
  if (text.size() * specification.claims.size() > kMostBytesToReread) return false;
  const std::size_t name_start = line.find(' ') + 1;
  const LoadOptions options{.only = {line.substr(name_start, line.find(':') - name_start)}, .limits = budget.limits()};
  const Specification copy = load_text(text + "\n" + line + "\n", specification.sources.path(file), options);
  const auto is_new = [&](const Diagnostic& one) { return one.span.file == file && one.span.begin > text.size(); };
  return !has_error(copy.diagnostics) && std::ranges::none_of(copy.diagnostics, is_new) && copy.claims.size() == 1 &&
         copy.claims.front().steps.empty();
}

}  // namespace

std::optional<std::string> suggest_all_interleavings(Specification& specification, const Claim& claim, Budget& budget) {
  Store& store = specification.store;
  const ClaimText text(specification.sources, claim);
  const std::string start = text.opening("all") + text.refined_process() + " |= ";
  const Substitution bodies(store, claim.steps, budget);
  const absl::flat_hash_set<std::string> names = refined_names(store, claim.formula, bodies);
  // The user's own words are best: the formula as the claim has it, or else the text behind its name.
  if (ends_can_stand_in(store, claim.formula, bodies)) {
    const std::string own = with_ends(text.bare_formula(), names);
    const Span declared = store.formula_places.find(claim.formula);
    for (const std::string& formula : {own, with_ends(one_line(specification.sources.text(declared)), names)}) {
      const bool fits = formula.size() <= kLongestSuggestion;
      if (fits && reads_back(specification, claim, start + formula, budget)) return start + formula;
    }
  }
  const SetId shown = alphabet(store, substitute(store, claim.process, bodies, budget));
  const FormulaId opened = open_to_interruption(store, claim.formula, bodies, shown, budget);
  const std::string formula = one_line(print_formula(store, opened, shown));
  return formula.size() <= kLongestSuggestion ? std::optional(start + formula) : std::nullopt;
}

std::string suggest_deadlock_freedom(const Specification& specification, const Claim& claim) {
  const ClaimText text(specification.sources, claim);
  return text.opening("live") + text.process() + " deadlock free" + (text.refined_by().empty() ? "" : " ") +
         text.refined_by();
}

std::string suggest_completion(Specification& specification, const Claim& claim, std::size_t step, Budget& budget) {
  Store& store = specification.store;
  const ClaimText text(specification.sources, claim);
  const Substitution later(store, std::span(claim.steps).subspan(step + 1), budget);
  const ProcId body = substitute(store, claim.steps[step].body, later, budget);
  const std::vector<ActionId> ends = last_actions(store.processes, body);
  const std::string wanted =
      ends.size() == 1 ? print_action(store.actions, ends.front()) : print_set(store.actions, store.actions.set(ends));
  return fmt::format("{}{} |= <true* . {}>true", text.opening("reaches"), text.refined_process(), wanted);
}

}  // namespace ssar
