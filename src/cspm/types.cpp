#include "cspm/types.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/diagnostic.h"
#include "base/stack.h"

namespace ssar::cspm {
namespace {

constexpr std::array<std::pair<std::string_view, Type::Kind>, 5> kTypeNames = {{
    {"Int", Type::Kind::integer},
    {"Bool", Type::Kind::boolean},
    {"Char", Type::Kind::character},
    {"Proc", Type::Kind::process},
    {"Event", Type::Kind::event},
}};

}  // namespace

Type* Types::make(Type::Kind kind, std::vector<Type*> parts, const Binding* datatype) {
  budget_.tick();
  return &types_.emplace_back(Type{kind, std::move(parts), datatype});
}

Type* Types::fresh(unsigned needs) { return &types_.emplace_back(Type{.owner = open_.back(), .needs = needs}); }

Type* Types::vague() { return &types_.emplace_back(Type{.owner = open_.back(), .is_vague = true}); }

Type* Types::solved(Type* type) {
  Type* root = type;
  while (root->solution != nullptr) root = root->solution;
  while (type != root) type = std::exchange(type->solution, root);
  return root;
}

Type* Types::instantiate(Type* type, Renamed& renamed) {
  guard_stack();
  type = solved(type);
  if (type->kind == Type::Kind::variable ? !type->owner->is_over : type->parts.empty()) return type;
  if (const auto known = renamed.find(type); known != renamed.end()) return known->second;
  std::vector<Type*> parts = type->parts;
  for (Type*& part : parts) part = instantiate(part, renamed);
  Type* copy = parts.empty() ? fresh(type->needs) : make(type->kind, std::move(parts));
  copy->is_vague = type->is_vague;
  return renamed[type] = copy;
}

Type* Types::read(std::string_view text) {
  std::vector<Type*> variables{fresh(), fresh(), fresh(kEquality)};
  return read(text, variables);
}

Type* Types::read(std::string_view& text, std::vector<Type*>& variables) {
  const auto take = [&](std::string_view start) {
    if (!text.starts_with(start)) return false;
    text.remove_prefix(start.size());
    return true;
  };
  for (const auto& [name, kind] : kTypeNames) {
    if (take(name)) return make(kind);
  }
  const char first = text.front();
  text.remove_prefix(1);
  if (first >= 'a' && first <= 'e') return variables[std::min(first - 'a', 2)];
  const bool is_map = first == '(' && take("|");
  std::vector<Type*> parts{read(text, variables)};
  while (take(", ")) parts.push_back(read(text, variables));
  text.remove_prefix(is_map ? 2 : 1);
  if (first == '{' || is_map) impose(kSetMember, parts.front());
  if (first != '(') return make(first == '{' ? Type::Kind::set : Type::Kind::sequence, std::move(parts));
  if (is_map || !take(" -> ")) return make(is_map ? Type::Kind::map : Type::Kind::tuple, std::move(parts));
  parts.push_back(read(text, variables));
  return make(Type::Kind::function, std::move(parts));
}

void Types::unify(Type* expected, Type* found, Span place) {
  place_ = place;
  if (fits(expected, found)) return;
  const bool is_partial = solved(found)->kind == Type::Kind::yields && solved(expected)->kind != Type::Kind::yields;
  throw InputError(place, fmt::format("expected a value of type {}, found one of type {}", text(expected), text(found)),
                   is_partial ? "a field is missing; `{| c |}` is the set of all events of c"
                              : "each name has one type, and so have the members of a set or a sequence");
}

bool Types::fits(Type* one, Type* other) {
  guard_stack();
  budget_.tick();
  one = solved(one);
  other = solved(other);
  if (one == other) return true;
  if (other->kind == Type::Kind::variable) std::swap(one, other);
  if (one->kind == Type::Kind::variable) {
    if (!adopt(*one, other)) return false;
    for (const Need need : {kEquality, kOrder, kSetMember, kComplete}) {
      if ((one->needs & need) != 0) impose(need, other);
    }
    one->solution = other;
    return true;
  }
  return one->kind == other->kind && one->datatype == other->datatype &&
         std::ranges::equal(one->parts, other->parts, [&](Type* mine, Type* theirs) { return fits(mine, theirs); });
}

// The variables in the type take on the owner and the vagueness of one that it is to stand for.
bool Types::adopt(const Type& variable, Type* type) {
  guard_stack();
  budget_.tick();
  type = solved(type);
  if (type->kind == Type::Kind::variable) {
    if (type->owner->is_over || variable.owner->depth < type->owner->depth) type->owner = variable.owner;
    type->is_vague = type->is_vague || variable.is_vague;
    return type != &variable;
  }
  return std::ranges::all_of(type->parts, [&](Type* part) { return adopt(variable, part); });
}

void Types::impose(Need need, Type* type) {
  using enum Type::Kind;
  guard_stack();
  budget_.tick();
  type = solved(type);
  const Type::Kind kind = type->kind;
  if (kind == variable) type->needs |= need;
  if (need == kComplete && kind == yields) {
    throw InputError(place_, fmt::format("a value of type {} lacks a field", text(type)),
                     "`{| c |}` is the set of the complete values that start with c");
  }
  if (need == kComplete && kind != dot) return;
  if (need == kSetMember && kind == function)
    throw InputError(place_, "a set cannot hold functions", "use a sequence; the keys of a map are a set too");
  if (need != kSetMember && (kind == process || kind == function)) {
    throw InputError(place_, "processes and functions cannot be compared",
                     "compare processes with a refinement in an assertion");
  }
  if (need == kOrder && (kind == boolean || kind == event || kind == data || kind == yields || kind == dot)) {
    throw InputError(place_, fmt::format("the values of type {} have no order", text(type)),
                     "`<` takes numbers, characters, tuples, sets and sequences");
  }
  if (need == kEquality && kind == data) comparisons_.push_back({type->datatype, place_});
  // Subsets and prefixes are told by equality.
  const bool asks_less = need == kOrder && (kind == set || kind == sequence || kind == map);
  for (Type* part : type->parts) impose(asks_less ? kEquality : need, part);
}

bool Types::is_ambiguous(Type* type) {
  guard_stack();
  budget_.tick();
  type = solved(type);
  if (type->is_open()) return !type->is_vague && type->owner == open_.back();
  return std::ranges::any_of(type->parts, [&](Type* part) { return is_ambiguous(part); });
}

std::string Types::text(Type* type, std::size_t depth) {
  constexpr std::size_t kDeepest = 6;
  type = solved(type);
  if (depth > kDeepest) return "…";
  const auto list = [&](std::size_t count, const char* between) {
    std::string result;
    for (std::size_t at = 0; at < count; ++at) result += (at == 0 ? "" : between) + text(type->parts[at], depth + 1);
    return result;
  };
  const std::size_t size = type->parts.size();
  switch (type->kind) {
    case Type::Kind::variable: return "_";
    case Type::Kind::data: return type->datatype->name;
    case Type::Kind::set: return "{" + list(1, "") + "}";
    case Type::Kind::sequence: return "<" + list(1, "") + ">";
    case Type::Kind::tuple: return "(" + list(size, ", ") + ")";
    case Type::Kind::map: return "(| " + list(size, " => ") + " |)";
    case Type::Kind::function: return "(" + list(size - 1, ", ") + ") -> " + text(type->parts.back(), depth + 1);
    case Type::Kind::yields: return list(size, "=>");
    case Type::Kind::dot: return list(size, ".");
    default:
      return std::string(
          std::ranges::find(kTypeNames, type->kind, &std::pair<std::string_view, Type::Kind>::second)->first);
  }
}

}  // namespace ssar::cspm
