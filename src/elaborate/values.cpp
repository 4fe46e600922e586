#include "elaborate/values.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "elaborate/scripts.h"
#include "syntax/input_limits.h"

namespace ssar {
namespace {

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

void add_inputs(const Node& pattern, std::vector<const Node*>& inputs) {
  guard_stack();
  if (pattern.kind == NodeKind::input) inputs.push_back(&pattern);
  if (pattern.kind == NodeKind::match) return;
  for (const Node* part : pattern.children) add_inputs(*part, inputs);
}

}  // namespace

std::vector<const Node*> inputs_of(const Node& pattern) {
  std::vector<const Node*> inputs;
  add_inputs(pattern, inputs);
  return inputs;
}

template <typename Work>
auto Evaluator::with_slots(const data::Code& code, const Frame& frame, Work work) {
  interpreter_.start();
  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-const-cast): code that binds nothing only reads its slots
  if (code.extent == 0) return work(const_cast<Value*>(frame.data()));
  const data::Interpreter::Slots slots(interpreter_, std::max<std::size_t>(code.extent, frame.size()));
  std::ranges::copy(frame, slots.data());
  return work(slots.data());
}

Value Evaluator::value(const Node& expression, const Frame& frame) {
  if (expression.kind == NodeKind::local) return frame.at(static_cast<std::size_t>(expression.number));
  if (expression.kind == NodeKind::number) return table().integer(expression.number);
  data::Code& code = compiler_.expression(expression);
  return with_slots(code, frame, [&](Value* locals) { return interpreter_.run(code, locals); });
}

bool Evaluator::holds(const Node& condition, const Frame& frame) {
  data::Code& code = compiler_.expression(condition);
  return with_slots(code, frame, [&](Value* locals) { return interpreter_.holds(code, locals); });
}

bool Evaluator::matches(const Node& pattern, Value value, Frame& frame) {
  data::Code& code = compiler_.expression(pattern);
  return with_slots(code, frame, [&](Value* locals) {
    if (!interpreter_.matches(code, value, locals)) return false;
    if (code.extent != 0)
      frame.insert(frame.end(), locals + frame.size(), locals + frame.size() + inputs_of(pattern).size());
    return true;
  });
}

const Node& Evaluator::select(const Node& node, Frame& frame) {
  if (node.kind == NodeKind::condition) return node[holds(node[0], frame) ? 1 : 2];
  const Value subject = value(node[0], frame);
  for (const Node* arm : std::span(node.children).subspan(1)) {
    if (matches((*arm)[0], subject, frame)) return (*arm)[1];
  }
  interpreter_.refuse_unmatched(node[0].span, subject);
}

std::span<const Value> Evaluator::list(const Node& domain, const Frame& frame) {
  data::Code& code = compiler_.domain(domain);
  return with_slots(code, frame, [&](Value* locals) { return interpreter_.list(code, locals); });
}

std::size_t Evaluator::count(const Node& domain, const Frame& frame, std::size_t most) {
  data::Code& code = compiler_.domain(domain);
  return with_slots(code, frame, [&](Value* locals) { return interpreter_.count(code, locals, most); });
}

bool Evaluator::contains(const Node& domain, Value value, const Frame& frame) {
  data::Code& code = compiler_.domain(domain);
  return with_slots(code, frame, [&](Value* locals) { return interpreter_.contains(code, value, locals); });
}

void Evaluator::evaluate_bounds(data::Code& domain, Value* locals) {
  guard_stack();
  if (domain.op == data::Op::named) return;
  if (domain.op == data::Op::variants || domain.op == data::Op::range || domain.op == data::Op::listed ||
      domain.op < data::Op::integers)
    return void(interpreter_.count(domain, locals));
  for (data::Code* part : domain.operands) evaluate_bounds(*part, locals);
}

void Evaluator::check(const Declaration& declaration) {
  if (declaration.sort != Sort::constant && declaration.sort != Sort::type) return;
  Node use{.kind = NodeKind::use, .span = declaration.name_span, .text = declaration.name, .target = &declaration};
  data::Code& code = compiler_.whole(use);
  interpreter_.start();
  if (declaration.sort == Sort::type) {
    const data::Interpreter::Slots slots(interpreter_, code.function->slots);
    return evaluate_bounds(*code.function->body, slots.data());
  }
  const Value result = interpreter_.run(code, nullptr);
  // A default with operands is left alone, as it may be an error under the other overrides.
  if (!program_.overrides.contains(&declaration) || declaration.body->size() != 0) return;
  const Value usual = value(*declaration.body, {});
  if (usual.kind() != result.kind() && !usual.has_items() && !result.has_items()) {
    throw InputError(declaration.span, fmt::format("--set gives `{}` a value of another type", declaration.name),
                     "an integer, a Boolean or an enumeration value is replaced only by one of its like");
  }
}

void Evaluator::start_claim() {
  bindings_ = binder_depth_ = 0;
  rehearsed_.clear();
}

void Evaluator::for_each(const Node& construct, Frame& frame, absl::FunctionRef<void()> visit) {
  if (!rehearsed_.contains(&construct)) {
    const std::size_t before = bindings_;
    const std::size_t size = frame.size();
    try {
      rehearse(construct, frame);
    } catch (const data::ValueError&) {
      // It is met again where it counts.
      frame.resize(size);
    }
    bindings_ = before;
  }
  ++binder_depth_;
  try {
    bind_each(construct[construct.size() - 2].children, frame, visit, true);
  } catch (const data::ValueError&) {
    --binder_depth_;
    throw;
  }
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
  if (leads_to_binders(body))
    return bind_each(
        binders, frame, [&] { rehearse(body, frame); }, true);
  if (binders.back()->kind != NodeKind::binder) binders = binders.first(binders.size() - 1);
  bind_each(
      binders.first(binders.size() - 1), frame, [&] { count_values(*binders.back(), frame); }, true);
}

void Evaluator::count_values(const Node& binder, const Frame& frame) {
  const std::size_t size = count(binder[0], frame, data::kMaxItems);
  if (size > data::kMaxItems) list(binder[0], frame);
  if ((bindings_ += size) <= kMaxBindings) return;
  throw TooLargeToList(
      binder.span, fmt::format("the binders of one claim take more than {} values, which is the limit", kMaxBindings),
      "each combination of values is spelt out; use smaller domains");
}

// A condition may follow the binders.
void Evaluator::bind_each(std::span<Node* const> binders, Frame& frame, absl::FunctionRef<void()> visit, bool counts) {
  guard_stack();
  if (binders.empty() || binders.front()->kind != NodeKind::binder) {
    if (binders.empty() || holds(*binders.front(), frame)) visit();
    return;
  }
  if (counts) count_values(*binders.front(), frame);
  data::Code& domain = compiler_.domain((*binders.front())[0]);
  // The domain is evaluated before the first visit, which may move the frame.
  with_slots(domain, frame, [&](Value* locals) {
    return interpreter_.for_each(domain, locals, [&](Value member) {
      interpreter_.tick();
      frame.push_back(member);
      bind_each(binders.subspan(1), frame, visit, counts);
      frame.pop_back();
      return true;
    });
  });
}

Instance Evaluator::instance(const Node& use, const Frame& frame) {
  Instance result{use.target, {}};
  if (use.size() == 0) return result;
  data::Function* signature = is_from_script(*use.target) ? nullptr : &compiler_.function(*use.target);
  result.second.reserve(use.size());
  for (std::size_t at = 0; at < use.size(); ++at) {
    result.second.push_back(value(use[at], frame));
    if (signature != nullptr) require_argument(*signature, at, result.second, use[at].span);
  }
  return result;
}

void Evaluator::require_argument(data::Function& function, std::size_t position, const Frame& frame, Span place) {
  with_slots(*function.parameters[position].domain, frame,
             [&](Value* locals) { interpreter_.require_argument(function, position, frame.back(), locals, place); });
}

const std::vector<std::size_t>& Evaluator::slots_read(const Node& node) {
  const auto [entry, is_new] = slots_read_.try_emplace(&node);
  std::vector<std::size_t>& slots = entry->second;
  if (!is_new) return slots;
  for_each_node(node, [&](const Node& part) {
    if (part.kind == NodeKind::local) slots.push_back(static_cast<std::size_t>(part.number));
  });
  std::ranges::sort(slots);
  slots.erase(std::unique(slots.begin(), slots.end()), slots.end());
  return slots;
}

std::string Evaluator::print(const std::string& name, std::span<const Value> arguments) {
  std::string text = name;
  for (std::size_t at = 0; at < arguments.size(); ++at) table().print(arguments[at], text += at == 0 ? '(' : ',');
  return arguments.empty() ? text : text + ")";
}

}  // namespace ssar
