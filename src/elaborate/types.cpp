#include "elaborate/types.h"

#include <algorithm>

#include "base/stack.h"
#include "syntax/text.h"

namespace ssar {

Types::Types(const Program& program) {
  for (const Declaration& declaration : program.declarations) {
    if (declaration.sort != Sort::type || declaration.is_broken) continue;
    const Node& body = *declaration.body;
    if (body.kind != NodeKind::list && body.kind != NodeKind::variants) continue;
    names_.emplace(&body, declaration.name);
    for (const Node* member : body.children) {
      if (member->kind == NodeKind::symbol || member->kind == NodeKind::variant)
        sorts_by_symbol_[member->text].push_back(&body);
    }
  }
}

Type* Types::of_symbol(const std::string& name) {
  const auto found = sorts_by_symbol_.find(name);
  return found == sorts_by_symbol_.end() ? any_ : &types_.emplace_back(Type{Type::Kind::named, {}, found->second});
}

Type* Types::known(Type* type) {
  Type* root = type;
  while (root->same != nullptr) root = root->same;
  while (type != root) type = std::exchange(type->same, root);
  return root;
}

bool Types::occurs(const Type* open, Type* within) {
  guard_stack();
  within = known(within);
  return within == open || std::ranges::any_of(within->parts, [&](Type* part) { return occurs(open, part); });
}

// Two enumerations go together when they have a value in common, as a type and a part of it do.
bool Types::overlap(const Node& one, const Node& other) {
  if (&one == &other) return true;
  if (one.kind == NodeKind::variants && other.kind == NodeKind::variants) return false;
  const auto [entry, is_new] = overlaps_.try_emplace(std::pair(&one, &other), false);
  if (!is_new) return entry->second;
  absl::flat_hash_set<std::string_view> symbols;
  for (const Node* member : one.children) symbols.insert(member->text);
  entry->second =
      std::ranges::any_of(other.children, [&](const Node* member) { return symbols.contains(member->text); });
  return entry->second;
}

bool Types::unify(Type* left, Type* right) {
  guard_stack();
  left = known(left);
  right = known(right);
  if (left == right) return true;
  if (right->kind == Type::Kind::open) std::swap(left, right);
  if (left->kind == Type::Kind::open) {
    if (occurs(left, right)) return false;
    left->same = right;
    return true;
  }
  if (left->kind == Type::Kind::any || right->kind == Type::Kind::any) return true;
  if (left->kind != right->kind || left->parts.size() != right->parts.size()) return false;
  if (left->kind == Type::Kind::named) {
    const auto fits = [&](const Type* other) {
      return [this, other](const Node* sort) {
        return std::ranges::any_of(other->sorts, [&](const Node* theirs) { return overlap(*sort, *theirs); });
      };
    };
    if (std::ranges::none_of(left->sorts, fits(right))) return false;
    std::erase_if(left->sorts, std::not_fn(fits(right)));
    std::erase_if(right->sorts, std::not_fn(fits(left)));
  }
  return std::ranges::equal(left->parts, right->parts, [&](Type* one, Type* other) { return unify(one, other); });
}

Type* Types::fresh_copy(Type* type) {
  guard_stack();
  type = known(type);
  if (type->kind != Type::Kind::open && type->kind < Type::Kind::named) return type;
  Type copy = *type;
  for (Type*& part : copy.parts) part = fresh_copy(part);
  return &types_.emplace_back(std::move(copy));
}

std::string Types::print(Type* type) const {
  guard_stack();
  type = known(type);
  std::string text;
  switch (type->kind) {
    case Type::Kind::integer: return "Int";
    case Type::Kind::boolean: return "Bool";
    case Type::Kind::sequence: return "seq of " + print(type->parts[0]);
    case Type::Kind::set: return "set of " + print(type->parts[0]);
    case Type::Kind::map: return "(" + print(type->parts[0]) + " -> " + print(type->parts[1]) + ")";
    case Type::Kind::tuple:
      for (Type* part : type->parts) text.append(text.empty() ? "(" : ", ").append(print(part));
      return abbreviate(text) + ")";
    case Type::Kind::named:
      if (const auto name = names_.find(type->sorts.front()); name != names_.end()) return name->second;
      for (const Node* member : type->sorts.front()->children)
        text.append(text.empty() ? "{" : ", ").append(member->text);
      return abbreviate(text) + "}";
    default: return "_";
  }
}

std::string Types::describe(Type* type) const {
  type = known(type);
  const auto of_items = [&](const std::string& what) {
    return known(type->parts[0])->kind <= Type::Kind::any ? what : what + " of " + print(type->parts[0]);
  };
  switch (type->kind) {
    case Type::Kind::integer: return "an integer";
    case Type::Kind::boolean: return "a Boolean";
    case Type::Kind::named: return "a value of " + print(type);
    case Type::Kind::tuple: return "a tuple " + print(type);
    case Type::Kind::sequence: return of_items("a sequence");
    case Type::Kind::set: return of_items("a set");
    case Type::Kind::map: return "a map " + print(type);
    default: return "a value that would contain itself";
  }
}

bool is_enumeration(const Type& type) {
  return type.kind == Type::Kind::named &&
         std::ranges::all_of(type.sorts, [](const Node* sort) { return sort->kind == NodeKind::list; });
}

}  // namespace ssar
