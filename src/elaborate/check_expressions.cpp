// The type of each form of expression. A pattern is typed as one, with an open type for `_` and `?x`.
#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "elaborate/builtins.h"
#include "elaborate/type_checker.h"

namespace ssar {
namespace {

bool is_unknown(const Type* type) { return type->kind <= Type::Kind::any; }

}  // namespace

Type* TypeChecker::value(Node& node) {
  guard_stack();
  loading_.budget.tick();
  switch (node.kind) {
    case NodeKind::number: return types_.integer();
    case NodeKind::truth:
    case NodeKind::falsity: return types_.boolean();
    case NodeKind::wildcard: return types_.make(Type::Kind::open);
    case NodeKind::input: return locals_[&node] = types_.make(Type::Kind::open);
    case NodeKind::symbol: return types_.of_symbol(node.text);
    case NodeKind::local:
      if (const auto known = locals_.find(node.binder); known != locals_.end()) return known->second;
      return node.binder->kind == NodeKind::binder ? parameter(*node.binder) : types_.any();
    case NodeKind::use: return use(node);
    case NodeKind::construct: arguments(node, node.target->parameters); return types_.of_symbol(node.text);
    case NodeKind::minus: require(node[0], {types_.integer(), {}}); return types_.integer();
    case NodeKind::negation: require(node[0], {types_.boolean(), {}}); return types_.boolean();
    case NodeKind::condition:
      require(node[0], {types_.boolean(), {}});
      return common(std::span(node.children).subspan(1));
    case NodeKind::binary: return binary(node);
    case NodeKind::builtin: return builtin(node);
    case NodeKind::field: return field(node, value(node[0]));
    case NodeKind::index:
    case NodeKind::update:
    case NodeKind::field_update: return subscript(node);
    case NodeKind::match: return match(node, true);
    case NodeKind::each: binders(node[0]); return value(node[1]);
    case NodeKind::forall:
    case NodeKind::exists:
    case NodeKind::sum: {
      binders(node[0]);
      Type* result = node.kind == NodeKind::sum ? types_.integer() : types_.boolean();
      require(node[1], {result, {}});
      return result;
    }
    case NodeKind::tuple:
    case NodeKind::items:
    case NodeKind::list:
    case NodeKind::map: return collection(node);
    case NodeKind::range:
    case NodeKind::arrow:
    case NodeKind::sets_of:
    case NodeKind::sequences_of:
    case NodeKind::integers:
    case NodeKind::naturals: require_finite(node, false); return types_.make(Type::Kind::set, {domain(node)});
    default: return types_.any();
  }
}

Type* TypeChecker::use(Node& node) {
  if (node.target->sort != Sort::type) {
    arguments(node, node.target->parameters);
    return declared(*node.target);
  }
  require_finite(node, false);
  return types_.make(Type::Kind::set, {declared(*node.target)});
}

Type* TypeChecker::common(std::span<Node* const> nodes) {
  if (nodes.empty()) return types_.make(Type::Kind::open);
  Type* first = value(*nodes.front());
  bool is_uniform = true;
  for (Node* node : nodes.subspan(1)) {
    Type* found = value(*node);
    is_uniform = is_uniform && agree(*node, found, {first, nodes.front()->span});
  }
  return is_uniform ? first : types_.any();
}

Type* TypeChecker::collection(Node& node) {
  if (node.kind == NodeKind::items || node.kind == NodeKind::list)
    return types_.make(node.kind == NodeKind::list ? Type::Kind::set : Type::Kind::sequence, {common(node.children)});
  std::vector<Type*> parts;
  if (node.kind == NodeKind::tuple) {
    for (Node* part : node.children) parts.push_back(value(*part));
    return types_.make(Type::Kind::tuple, std::move(parts));
  }
  for (const std::size_t side : {0, 1}) {
    std::vector<Node*> column;
    column.reserve(node.size());
    for (Node* entry : node.children) column.push_back(entry->children[side]);
    parts.push_back(common(column));
  }
  return types_.make(Type::Kind::map, std::move(parts));
}

Type* TypeChecker::items(const Node& node, Type* whole) {
  whole = Types::known(whole);
  if (whole->kind == Type::Kind::set || whole->kind == Type::Kind::sequence) return whole->parts[0];
  if (is_unknown(whole)) return types_.any();
  complain(
      node.span,
      fmt::format("{} is {}, but a type, a set or a sequence is needed here", quote(node.span), types_.describe(whole)),
      whole->kind == Type::Kind::integer ? fmt::format("write a range, such as `1..{}`", loading_.text(node.span))
      : whole->kind == Type::Kind::map
          ? "range over the type of its keys, and read it with `m[k]`"
          : fmt::format("write `{{{}}}` for the set of this one value", loading_.text(node.span)));
  return types_.any();
}

Type* TypeChecker::binary(Node& node) {
  const std::string& sign = node.text;
  if (sign == "&&" || sign == "||" || sign == "=>" || sign == "/" || sign == "%") {
    Type* type = sign.size() == 2 ? types_.boolean() : types_.integer();
    for (Node* side : node.children) require(*side, {type, node.head});
    return type;
  }
  Type* left = Types::known(value(node[0]));
  if (sign == "in") {
    const bool is_literal = node[1].kind == NodeKind::list;
    agree(node[0], left, {is_literal ? common(node[1].children) : domain(node[1]), node[1].span, "each member of "});
    return types_.boolean();
  }
  Type* right = value(node[1]);
  if (sign == "==" || sign == "!=") {
    agree(node[1], right, {left, node[0].span}, true);
    return types_.boolean();
  }
  const bool is_comparison = sign.front() == '<' || sign.front() == '>';
  const Type* shape = is_unknown(left) ? Types::known(right) : left;
  if (shape->kind == Type::Kind::sequence && sign == "+") {
    complain(node.head, fmt::format("`+` does not join sequences, such as {}", quote(node[0].span)), "write `++`");
    return types_.any();
  }
  Type* wanted = sign == "++"                     ? types_.make(Type::Kind::sequence, {types_.make(Type::Kind::open)})
                 : shape->kind == Type::Kind::set ? types_.make(Type::Kind::set, {types_.make(Type::Kind::open)})
                 : is_unknown(shape)              ? left
                                                  : types_.integer();
  const bool fits = agree(node[0], left, {wanted, node.head}) && agree(node[1], right, {wanted, node[0].span});
  return is_comparison ? types_.boolean() : fits ? wanted : types_.any();
}

Type* TypeChecker::builtin(Node& node) {
  Type* first = Types::known(value(node[0]));
  if (node.target != nullptr && first->kind == Type::Kind::named) {
    node.kind = NodeKind::field;
    return field(node, first);
  }
  node.target = nullptr;
  Type* item = types_.make(Type::Kind::open);
  const auto takes = [&](Type* wanted) { agree(node[0], first, {wanted, node.head, "the argument of "}); };
  const data::Op op = find_builtin(node.text)->op;
  if (op == data::Op::min || op == data::Op::max) {
    const bool is_ordered = first->kind == Type::Kind::named;
    takes(node.size() == 1 ? types_.make(Type::Kind::set, {item}) : is_ordered ? first : types_.integer());
    if (node.size() == 2) require(node[1], {first, node[0].span});
    return node.size() == 1 ? item : first;
  }
  if (node.size() == 2) require(node[1], {types_.integer(), {}});
  if (op == data::Op::abs || op == data::Op::pow) {
    takes(types_.integer());
    return types_.integer();
  }
  if (op == data::Op::length && (is_unknown(first) || first->kind >= Type::Kind::sequence)) return types_.integer();
  Type* whole = types_.make(node.text == "size" ? Type::Kind::set : Type::Kind::sequence, {item});
  takes(whole);
  return op == data::Op::length ? types_.integer() : op == data::Op::head ? item : whole;
}

// Several variants may have the field. Where they give it different types, the run has to tell.
Type* TypeChecker::field(Node& node, Type* whole) {
  whole = Types::known(whole);
  if (is_unknown(whole)) return types_.any();
  Type* result = nullptr;
  std::string others;
  for (const Node* sort : whole->sorts) {
    for (const Node* variant : sort->children) {
      for (const Node* binder : variant->kind == NodeKind::variant ? variant->children : std::vector<Node*>{}) {
        const std::string name = "`" + binder->text + "`";
        if (others.find(name) == std::string::npos) others.append(others.empty() ? "" : ", ").append(name);
        if (binder->text != node.text) continue;
        Type* type = domain((*binder)[0]);
        result = result == nullptr || types_.unify(result, type) ? type : types_.any();
      }
    }
  }
  if (result != nullptr) return result;
  complain(node[0].span,
           fmt::format("{} is {}, which has no field `{}`; that is declared at {}", quote(node[0].span),
                       types_.describe(whole), node.text, loading_.result.sources.describe(node.target->name_span)),
           others.empty() ? "a field is read from a variant that has it" : "its fields are " + others);
  return types_.any();
}

Type* TypeChecker::subscript(Node& node) {
  Type* whole = Types::known(value(node[0]));
  if (node.kind == NodeKind::update && node.target != nullptr && whole->kind == Type::Kind::named) {
    node.kind = NodeKind::field_update;
    node.head = node[1].head;
    node.children.erase(node.children.begin() + 1);
  }
  if (node.kind == NodeKind::field_update) {
    require(node[1], {field(node, whole), node.head, "the field "});
    return whole;
  }
  node.target = nullptr;
  const bool is_map = whole->kind == Type::Kind::map;
  const bool is_known = is_map || whole->kind == Type::Kind::sequence;
  if (!is_known && !is_unknown(whole)) {
    complain(node[0].span,
             fmt::format("{} is {}, but `[…]` needs a sequence or a map", quote(node[0].span), types_.describe(whole)),
             whole->kind == Type::Kind::tuple ? "take a tuple apart with `let (x, y) = t in …`"
             : whole->kind == Type::Kind::set ? "test a set with `x in s`"
                                              : "a field is read as `n(m)`, and changed as `m[n := v]`");
  }
  Type* item = is_known ? whole->parts.back() : types_.any();
  require(node[1], {is_map ? whole->parts[0] : is_known ? types_.integer() : types_.any(), node[0].span, "a key of "});
  if (node.kind == NodeKind::index) return item;
  require(node[2], {item, node[0].span, "an item of "});
  return whole;
}

}  // namespace ssar
