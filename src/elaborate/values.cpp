#include "elaborate/values.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "elaborate/open_use.h"
#include "syntax/input_limits.h"
#include "syntax/text.h"

namespace ssar {
namespace {

Value boolean(bool truth) { return {Value::Kind::boolean, truth ? 1 : 0}; }

const char* describe_value_kind(Value::Kind kind) {
  return kind == Value::Kind::integer   ? "an integer"
         : kind == Value::Kind::boolean ? "a Boolean"
                                        : "an enumeration value";
}

// Division rounds down, and the remainder has the sign of the divisor.
Value arithmetic(const Node& node, char sign, std::int64_t left, std::int64_t right) {
  std::int64_t result = 0;
  bool overflows = false;
  if (sign == '+') {
    overflows = __builtin_add_overflow(left, right, &result);
  } else if (sign == '-') {
    overflows = __builtin_sub_overflow(left, right, &result);
  } else if (sign == '*') {
    overflows = __builtin_mul_overflow(left, right, &result);
  } else if (right == 0) {
    throw InputError(node.span, fmt::format("division by zero: {} {} 0", left, sign), "guard it with `if` or `when`");
  } else if (right == -1) {
    overflows = sign == '/' && __builtin_sub_overflow(0, left, &result);
  } else {
    const bool rounded_up = left % right != 0 && (left < 0) != (right < 0);
    result = sign == '/' ? left / right - (rounded_up ? 1 : 0) : left % right + (rounded_up ? right : 0);
  }
  if (overflows) {
    throw InputError(node.span, fmt::format("overflow: {} {} {} does not fit in 64 bits", left, sign, right),
                     "integers run from -9223372036854775808 to 9223372036854775807");
  }
  return {Value::Kind::integer, result};
}

bool has_binders(const Node& node) { return node.size() >= 2 && node[node.size() - 2].kind == NodeKind::binders; }

// The terms directly inside a process or formula, where no name is bound between the two.
std::span<Node* const> parts_in_same_frame(const Node& node) {
  const std::span<Node* const> all = node.children;
  switch (node.kind) {
    case NodeKind::sequence:
    case NodeKind::choice:
    case NodeKind::chain:
    case NodeKind::negation:
    case NodeKind::conjunction:
    case NodeKind::disjunction:
    case NodeKind::implication: return all;
    case NodeKind::condition:
    case NodeKind::diamond:
    case NodeKind::box: return all.subspan(1);
    default: return {};
  }
}

}  // namespace

bool Evaluator::Domain::contains(Value value) const {
  if (!is_range) return members.contains(value);
  return value.kind == Value::Kind::integer && first <= value.number && value.number <= last;
}

Value Evaluator::value(const Node& expression, const Frame& frame) {
  guard_stack();
  loading_.budget.tick();
  switch (expression.kind) {
    case NodeKind::number: return {Value::Kind::integer, expression.number};
    case NodeKind::truth: return boolean(true);
    case NodeKind::falsity: return boolean(false);
    case NodeKind::local: return frame.at(static_cast<std::size_t>(expression.number));
    case NodeKind::use: return constant(*expression.target, expression.span);
    case NodeKind::negation: return boolean(!holds(expression[0], frame));
    case NodeKind::minus: return arithmetic(expression, '-', 0, expect(Value::Kind::integer, expression[0], frame));
    case NodeKind::condition: return value(expression[holds(expression[0], frame) ? 1 : 2], frame);
    case NodeKind::binary: return binary(expression, frame);
    default: break;
  }
  const auto [entry, is_new] = symbol_numbers_.try_emplace(expression.text, static_cast<std::int64_t>(symbols_.size()));
  if (is_new) symbols_.push_back(expression.text);
  return {Value::Kind::symbol, entry->second};
}

bool Evaluator::holds(const Node& condition, const Frame& frame) {
  return expect(Value::Kind::boolean, condition, frame) != 0;
}

std::int64_t Evaluator::expect(Value::Kind kind, const Node& expression, const Frame& frame) {
  const Value found = value(expression, frame);
  if (found.kind == kind) return found.number;
  throw InputError(expression.span,
                   fmt::format("expected {}, found `{}`, which is {}", describe_value_kind(kind), print(found),
                               describe_value_kind(found.kind)),
                   "no value is converted; compare with `==`, or choose with `if c then x else y`");
}

Value Evaluator::binary(const Node& node, const Frame& frame) {
  const std::string_view sign = node.text;
  if (sign == "&&") return boolean(holds(node[0], frame) && holds(node[1], frame));
  if (sign == "||") return boolean(holds(node[0], frame) || holds(node[1], frame));
  if (sign == "==" || sign == "!=") {
    const Value left = value(node[0], frame);
    return boolean((left.number == expect(left.kind, node[1], frame)) == (sign == "=="));
  }
  const std::int64_t left = expect(Value::Kind::integer, node[0], frame);
  const std::int64_t right = expect(Value::Kind::integer, node[1], frame);
  if (sign.front() == '<') return boolean(sign == "<" ? left < right : left <= right);
  if (sign.front() == '>') return boolean(sign == ">" ? left > right : left >= right);
  return arithmetic(node, sign.front(), left, right);
}

Value Evaluator::constant(const Declaration& declaration, Span use) {
  if (const auto known = constants_.find(&declaration); known != constants_.end()) return known->second;
  const OpenUse open(open_, declaration, use);
  const auto given = loading_.program.overrides.find(&declaration);
  const Value result = value(given == loading_.program.overrides.end() ? *declaration.body : *given->second, {});
  // A default with operands is left alone, as it may be an error under the other overrides.
  if (declaration.body->size() == 0 && value(*declaration.body, {}).kind != result.kind) {
    throw InputError(declaration.span, fmt::format("--set gives `{}` a value of another type", declaration.name),
                     "an integer, a Boolean or an enumeration value is replaced only by one of its like");
  }
  return constants_[&declaration] = result;
}

Evaluator::SharedDomain Evaluator::type(const Declaration& declaration, Span use) {
  if (const auto known = types_.find(&declaration); known != types_.end()) return known->second;
  const OpenUse open(open_, declaration, use);
  SharedDomain result = domain(*declaration.body, {});
  return types_[&declaration] = std::move(result);
}

Evaluator::SharedDomain Evaluator::domain(const Node& node, const Frame& frame) {
  guard_stack();
  if (node.kind == NodeKind::use) return type(*node.target, node.span);
  Domain result{.is_range = node.kind == NodeKind::range};
  if (result.is_range) {
    result.first = expect(Value::Kind::integer, node[0], frame);
    result.last = expect(Value::Kind::integer, node[1], frame);
  } else {
    for (const Node* item : node.children) {
      const Value member = value(*item, frame);
      if (result.members.insert(member).second) result.values.push_back(member);
    }
  }
  return std::make_shared<const Domain>(std::move(result));
}

void Evaluator::check(const Declaration& declaration) {
  if (declaration.sort == Sort::constant) constant(declaration, declaration.name_span);
  if (declaration.sort == Sort::type) type(declaration, declaration.name_span);
}

void Evaluator::start_claim() {
  bindings_ = binder_depth_ = 0;
  rehearsed_.clear();
}

void Evaluator::for_each(const Node& construct, Frame& frame, absl::FunctionRef<void()> visit) {
  if (!rehearsed_.contains(&construct)) {
    const std::size_t before = bindings_;
    rehearse(construct, frame);
    bindings_ = before;
  }
  ++binder_depth_;
  bind_all(construct[construct.size() - 2].children, frame, visit);
  --binder_depth_;
}

bool Evaluator::leads_to_binders(const Node& node) {
  guard_stack();
  if (has_binders(node)) return true;
  const std::span<Node* const> parts = parts_in_same_frame(node);
  if (parts.empty()) return false;
  if (const auto known = leads_to_binders_.find(&node); known != leads_to_binders_.end()) return known->second;
  const bool result = std::ranges::any_of(parts, [&](const Node* part) { return leads_to_binders(*part); });
  return leads_to_binders_[&node] = result;
}

// Counts the values that nested binders are sure to take, so that too many are refused before any term is made. The
// values of an innermost binder are counted, not visited.
void Evaluator::rehearse(const Node& node, Frame& frame) {
  guard_stack();
  if (!leads_to_binders(node)) return;
  if (node.kind == NodeKind::condition) return rehearse(node[holds(node[0], frame) ? 1 : 2], frame);
  if (!has_binders(node)) {
    for (const Node* part : parts_in_same_frame(node)) rehearse(*part, frame);
    return;
  }
  rehearsed_.insert(&node);
  std::span<Node* const> binders = node[node.size() - 2].children;
  const Node& body = node[node.size() - 1];
  if (leads_to_binders(body)) return bind_all(binders, frame, [&] { rehearse(body, frame); });
  if (binders.back()->kind != NodeKind::binder) binders = binders.first(binders.size() - 1);
  const Node& last = *binders.back();
  bind_all(binders.first(binders.size() - 1), frame, [&] { count_values(last, *domain(last[0], frame)); });
}

std::size_t Evaluator::count_values(const Node& binder, const Domain& values) {
  std::size_t count = values.values.size();
  if (values.is_range && values.first <= values.last) {
    const std::uint64_t distance = static_cast<std::uint64_t>(values.last) - static_cast<std::uint64_t>(values.first);
    count = std::min<std::uint64_t>(distance, kMaxDomainSize) + 1;
  }
  if (count > kMaxDomainSize) {
    throw InputError(
        binder[0].span,
        fmt::format("the domain {} has more than {} values, which is the limit", print(values), kMaxDomainSize),
        "each value is spelt out; use a smaller domain");
  }
  if ((bindings_ += count) > kMaxBindings) {
    throw InputError(binder.span,
                     fmt::format("the binders of one claim take more than {} values, which is the limit", kMaxBindings),
                     "each combination of values is spelt out; use smaller domains");
  }
  return count;
}

// A condition may follow the binders.
void Evaluator::bind_all(std::span<Node* const> binders, Frame& frame, absl::FunctionRef<void()> visit) {
  guard_stack();
  if (binders.empty() || binders.front()->kind != NodeKind::binder) {
    if (binders.empty() || holds(*binders.front(), frame)) visit();
    return;
  }
  const SharedDomain values = domain((*binders.front())[0], frame);
  const std::size_t count = count_values(*binders.front(), *values);
  for (std::size_t at = 0; at < count; ++at) {
    loading_.budget.tick();
    frame.push_back(values->is_range ? Value{Value::Kind::integer, values->first + static_cast<std::int64_t>(at)}
                                     : values->values[at]);
    bind_all(binders.subspan(1), frame, visit);
    frame.pop_back();
  }
}

Instance Evaluator::instance(const Node& use, const Frame& frame) {
  Instance result{use.target, {}};
  for (std::size_t at = 0; at < use.size(); ++at) {
    const Node& parameter = *use.target->parameters[at];
    const Value argument = value(use[at], frame);
    const SharedDomain allowed = domain(parameter[0], result.second);
    if (!allowed->contains(argument)) {
      throw InputError(use[at].span,
                       fmt::format("the argument {} is outside {}, the domain of `{}` in `{}`", print(argument),
                                   print(*allowed), parameter.text, use.text),
                       "guard this use with `when` or `if`, or widen the domain");
    }
    result.second.push_back(argument);
  }
  return result;
}

std::string Evaluator::print(Value value) const {
  if (value.kind == Value::Kind::symbol) return symbols_[static_cast<std::size_t>(value.number)];
  if (value.kind == Value::Kind::boolean) return value.number != 0 ? "true" : "false";
  return std::to_string(value.number);
}

std::string Evaluator::print(const Instance& instance) const {
  std::string text = instance.first->name;
  for (std::size_t at = 0; at < instance.second.size(); ++at)
    text.append(at == 0 ? "(" : ",").append(print(instance.second[at]));
  return instance.second.empty() ? text : text + ")";
}

std::string Evaluator::print(const Domain& domain) const {
  if (domain.is_range) return fmt::format("{}..{}", domain.first, domain.last);
  std::string text;
  for (const Value member : domain.values) text.append(text.empty() ? "" : ", ").append(print(member));
  return "{" + shorten(text) + "}";
}

}  // namespace ssar
