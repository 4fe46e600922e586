// Whether the arms of a `match` cover a type. A row is the patterns that are left of one arm, last first, with nullptr
// for one that matches anything.
#include <algorithm>

#include "base/stack.h"
#include "elaborate/types.h"

namespace ssar {
namespace {

using PatternRow = std::vector<const Node*>;
using Witnesses = std::optional<std::vector<std::string>>;  // one for each column

// One of the forms that the values of a type have.
struct Form {
  std::string name;  // empty for a tuple
  std::vector<Type*> parts;
};

bool matches_anything(const Node* pattern) {
  return pattern == nullptr || pattern->kind == NodeKind::wildcard || pattern->kind == NodeKind::input;
}

// Whether its form can be read off it. The value of a constant is not known here, so it is given the benefit.
bool is_literal(const Node& pattern) {
  const NodeKind kind = pattern.kind;
  return kind == NodeKind::symbol || kind == NodeKind::construct || kind == NodeKind::tuple ||
         kind == NodeKind::truth || kind == NodeKind::falsity;
}

std::string form_of(const Node& pattern) {
  return pattern.kind == NodeKind::truth ? "true" : pattern.kind == NodeKind::falsity ? "false" : pattern.text;
}

class Coverage {
 public:
  Coverage(DomainTypes type_of, Budget& budget) : type_of_(type_of), budget_(budget) {}

  Witnesses unmatched(const std::vector<PatternRow>& rows, std::vector<Type*> columns) {
    guard_stack();
    budget_.tick();
    if (rows.empty()) return std::vector<std::string>(columns.size(), "_");
    if (columns.empty()) return std::nullopt;
    Type* type = Types::known(columns.back());
    columns.pop_back();
    const auto names_a_form = [](const PatternRow& row) {
      return !matches_anything(row.back()) && is_literal(*row.back());
    };
    std::vector<Form> forms = std::ranges::any_of(rows, names_a_form) ? forms_of(*type) : std::vector<Form>{};
    const bool tells_forms = !forms.empty();
    if (!tells_forms) forms.push_back({"_"});
    for (const Form& form : forms) {
      std::vector<PatternRow> left;
      for (PatternRow row : rows) {
        const Node* first = row.back();
        row.pop_back();
        const bool is_told = tells_forms && !matches_anything(first) && is_literal(*first);
        if (is_told && (form_of(*first) != form.name || first->size() != form.parts.size())) continue;
        for (std::size_t at = form.parts.size(); at-- > 0;) row.push_back(is_told ? first->children[at] : nullptr);
        left.push_back(std::move(row));
      }
      std::vector<Type*> wider = columns;
      wider.insert(wider.end(), form.parts.rbegin(), form.parts.rend());
      Witnesses found = unmatched(left, std::move(wider));
      if (!found) continue;
      std::string text = form.name;
      for (std::size_t at = 0; at < form.parts.size(); ++at, found->pop_back())
        text.append(at == 0 ? "(" : ", ").append(found->back());
      found->push_back(form.parts.empty() ? text : text + ")");
      return found;
    }
    return std::nullopt;
  }

 private:
  std::vector<Form> forms_of(const Type& type) {
    if (type.kind == Type::Kind::boolean) return {{"false"}, {"true"}};
    if (type.kind == Type::Kind::tuple) return {{"", type.parts}};
    std::vector<Form> forms;
    if (type.kind != Type::Kind::named || type.sorts.size() != 1) return forms;
    for (const Node* member : type.sorts.front()->children) {
      if (member->kind != NodeKind::symbol && member->kind != NodeKind::variant) return {};
      Form& form = forms.emplace_back(Form{member->text});
      for (const Node* field : member->children) form.parts.push_back(type_of_((*field)[0]));
    }
    return forms;
  }

  DomainTypes type_of_;
  Budget& budget_;
};

}  // namespace

std::optional<std::string> find_unmatched(std::span<const Node* const> patterns, Type* type, DomainTypes type_of,
                                          Budget& budget) {
  std::vector<PatternRow> rows;
  rows.reserve(patterns.size());
  for (const Node* pattern : patterns) rows.push_back({pattern});
  const Witnesses found = Coverage(type_of, budget).unmatched(rows, {type});
  return found ? std::optional(found->front()) : std::nullopt;
}

}  // namespace ssar
