#include "exchange/mcrl2_sorts.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <deque>

#include "base/stack.h"
#include "data/value.h"
#include "syntax/tree.h"

namespace ssar {
namespace {

using data::Value;

// A constructor cannot be called as one of mCRL2's own functions.
constexpr std::array<std::string_view, 18> kMcrl2Functions = {"min",   "max",   "abs",   "succ",  "pred", "exp",
                                                              "sqrt",  "floor", "ceil",  "round", "head", "tail",
                                                              "rhead", "rtail", "count", "pick",  "nil",  "element_at"};

struct NoSort {};

struct Mcrl2Sort {
  struct Constructor {
    std::string name;
    std::vector<const Mcrl2Sort*> fields;
  };

  std::string text;
  Value::Kind kind = Value::Kind::integer;  // `variant` for each struct but a tuple's
  const Mcrl2Sort* item = nullptr;
  std::vector<Constructor> constructors;
};

class SortTranslator {
 public:
  explicit SortTranslator(const std::set<std::string>& reserved) : reserved_(reserved) {}

  bool is_free(const std::string& name) const {
    const auto in_name = [](char letter) { return absl::ascii_isalnum(letter) || letter == '_'; };
    return absl::ascii_islower(name.front()) && std::ranges::all_of(name, in_name) && !reserved_.contains(name);
  }

  // Throws NoSort, and then has added nothing.
  std::vector<const Mcrl2Sort*> sorts_of(std::span<Node* const> binders) {
    const auto before = std::tuple(known_, constructors_, structs_);
    try {
      return fields(binders);
    } catch (const NoSort&) {
      std::tie(known_, constructors_, structs_) = before;
      throw;
    }
  }

  // Throws NoSort for a value of another sort, which a quoted label may have.
  std::string arguments(std::span<const Value> given, std::span<const Mcrl2Sort* const> sorts) {
    if (given.size() != sorts.size()) throw NoSort{};
    std::vector<std::string> parts;
    parts.reserve(given.size());
    for (std::size_t at = 0; at < given.size(); ++at) parts.push_back(expression(given[at], *sorts[at]));
    return parts.empty() ? "" : "(" + absl::StrJoin(parts, ", ") + ")";
  }

  std::string declarations() const {
    std::string text;
    for (const Mcrl2Sort* sort : structs_) {
      std::vector<std::string> forms;
      for (const auto& [name, parts] : sort->constructors)
        forms.push_back(parts.empty() ? name : name + "(" + join(parts, ", ") + ")");
      text +=
          fmt::format("{} {} = struct {};\n", text.empty() ? "sort" : "    ", sort->text, absl::StrJoin(forms, " | "));
    }
    return text;
  }

  static std::string join(std::span<const Mcrl2Sort* const> sorts, const char* separator) {
    return absl::StrJoin(sorts, separator, [](std::string* out, const Mcrl2Sort* sort) { out->append(sort->text); });
  }

  data::Values values;

 private:
  std::vector<const Mcrl2Sort*> fields(std::span<Node* const> binders) {
    std::vector<const Mcrl2Sort*> result;
    result.reserve(binders.size());
    for (const Node* binder : binders)
      result.push_back(&sort_of(binder->kind == NodeKind::binder ? (*binder)[0] : *binder));
    return result;
  }

  const Mcrl2Sort& sort_of(const Node& domain, const std::string& name = "Data") {
    guard_stack();
    if (const auto found = known_.find(&domain); found != known_.end()) return *found->second;
    if (domain.kind == NodeKind::use && domain.target->sort == Sort::type)
      return sort_of(*domain.target->body, domain.text);
    Mcrl2Sort& sort = *(known_[&domain] = &sorts_.emplace_back());
    const auto all_are = [&](NodeKind one, NodeKind other) {
      return domain.kind == NodeKind::list && domain.size() != 0 &&
             std::ranges::all_of(domain.children,
                                 [&](const Node* item) { return item->kind == one || item->kind == other; });
    };
    if (domain.kind == NodeKind::range || domain.kind == NodeKind::integers || domain.kind == NodeKind::naturals ||
        all_are(NodeKind::number, NodeKind::number)) {
      sort.text = domain.kind == NodeKind::naturals ? "Nat" : "Int";
    } else if (all_are(NodeKind::truth, NodeKind::falsity)) {
      sort = {"Bool", Value::Kind::boolean};
    } else if (domain.kind == NodeKind::sequences_of || domain.kind == NodeKind::sets_of) {
      // Only a struct has its name before its parts, so no other sort may be met again inside itself.
      known_.erase(&domain);
      const bool is_set = domain.kind == NodeKind::sets_of;
      const Mcrl2Sort& item = sort_of(domain[0]);
      sort = {(is_set ? "FSet(" : "List(") + item.text + ")", is_set ? Value::Kind::set : Value::Kind::sequence, &item};
    } else if (domain.kind == NodeKind::arrow) {
      // mCRL2 has sorts of functions, but cannot always tell whether two of those are equal.
      known_.erase(&domain);
      Mcrl2Sort& entry = sorts_.emplace_back();
      add_struct(entry, domain, "Entry");
      sort = {"List(" + entry.text + ")", Value::Kind::map, &entry};
    } else if (domain.kind == NodeKind::tuple || domain.kind == NodeKind::variants ||
               all_are(NodeKind::symbol, NodeKind::symbol)) {
      add_struct(sort, domain, name);
    } else {
      throw NoSort{};
    }
    return sort;
  }

  // A number and a quote keep its name apart from those of mCRL2 and of the export.
  void add_struct(Mcrl2Sort& sort, const Node& domain, const std::string& name) {
    const bool is_tuple = domain.kind == NodeKind::tuple || domain.kind == NodeKind::arrow;
    structs_.push_back(&sort);
    sort.text = fmt::format("{}'{}", std::ranges::all_of(name, absl::ascii_isalpha) ? name : "Data", structs_.size());
    sort.kind = is_tuple ? Value::Kind::tuple : Value::Kind::variant;
    if (is_tuple) {
      std::string constructor = fmt::format("tuple'{}", structs_.size());
      return sort.constructors.push_back({std::move(constructor), fields(domain.children)});
    }
    for (const Node* variant : domain.children) {
      const bool is_new = constructors_.insert(variant->text).second;
      if (!is_new || !is_free(variant->text) || std::ranges::count(kMcrl2Functions, variant->text) != 0) throw NoSort{};
      sort.constructors.push_back({variant->text, fields(variant->children)});
    }
  }

  std::string expression(Value value, const Mcrl2Sort& sort) {
    guard_stack();
    const bool is_symbol = value.is(Value::Kind::symbol);
    if ((is_symbol ? Value::Kind::variant : value.kind()) != sort.kind) throw NoSort{};
    if (sort.kind <= Value::Kind::boolean) return values.print(value);
    const std::span<const Value> items = is_symbol ? std::span<const Value>(&value, 1) : values.items(value);
    if (sort.kind == Value::Kind::tuple)
      return sort.constructors[0].name + arguments(items, sort.constructors[0].fields);
    if (sort.kind == Value::Kind::variant) {
      const auto form = std::ranges::find(sort.constructors, values.name(items.front()), &Mcrl2Sort::Constructor::name);
      if (form == sort.constructors.end()) throw NoSort{};
      return form->name + arguments(items.subspan(1), form->fields);
    }
    std::vector<std::string> parts;
    parts.reserve(items.size());
    const bool is_map = sort.kind == Value::Kind::map;
    for (std::size_t at = is_map ? 1 : 0; at < items.size(); ++at) {
      const Value item =
          is_map ? values.make(Value::Kind::tuple, std::array{values.items(items.front())[at - 1], items[at]})
                 : items[at];
      parts.push_back(expression(item, *sort.item));
    }
    return sort.kind == Value::Kind::set ? "{" + absl::StrJoin(parts, ", ") + "}"
                                         : "[" + absl::StrJoin(parts, ", ") + "]";
  }

  const std::set<std::string>& reserved_;
  std::deque<Mcrl2Sort> sorts_;
  std::map<const Node*, Mcrl2Sort*> known_;
  std::set<std::string> constructors_;
  std::vector<const Mcrl2Sort*> structs_;
};

}  // namespace

TypedActions type_actions(const Program& program, const Actions& actions, std::span<const ActionId> wanted,
                          const std::set<std::string>& reserved) {
  TypedActions result;
  SortTranslator translator(reserved);
  std::map<std::string, std::vector<ActionId>> families;
  for (const ActionId action : wanted) {
    if (!actions[action].is_co && !actions[action].arguments.empty()) families[actions[action].name].push_back(action);
  }
  std::string declarations;
  for (const auto& [name, members] : families) {
    const Declaration* act = program.modules.empty() ? nullptr : program.modules.front().find(Sort::action, name);
    if (act == nullptr || !translator.is_free(name)) continue;
    try {
      const std::vector<const Mcrl2Sort*> sorts = translator.sorts_of(act->parameters);
      std::map<ActionId, std::string> names;
      for (const ActionId action : members) {
        std::vector<Value> given;
        for (const std::string& text : actions[action].arguments)
          given.push_back(translator.values.read(text).value_or(Value::of(Value::Kind::variable, 0)));
        names[action] = name + translator.arguments(given, sorts);
      }
      result.names.merge(names);
      declarations +=
          fmt::format("{} {}: {};\n", declarations.empty() ? "act" : "   ", name, SortTranslator::join(sorts, " # "));
    } catch (const NoSort&) {
      continue;
    }
  }
  if (!declarations.empty()) result.declarations = translator.declarations() + declarations + '\n';
  return result;
}

}  // namespace ssar
