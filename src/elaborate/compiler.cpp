#include "elaborate/compiler.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "elaborate/builtins.h"
#include "elaborate/resolve_data.h"
#include "elaborate/scripts.h"

namespace ssar {

using data::Code;
using data::Op;

bool is_type_expression(const Node& node) {
  const NodeKind kind = node.kind;
  return kind == NodeKind::range || kind == NodeKind::arrow || kind == NodeKind::sets_of ||
         kind == NodeKind::sequences_of || kind == NodeKind::integers || kind == NodeKind::naturals ||
         (kind == NodeKind::use && node.target->sort == Sort::type);
}

// The order of the symbols, and so that of sets, is the order of the text.
Compiler::Compiler(const Program& program, data::Interpreter& interpreter)
    : program_(program), interpreter_(interpreter) {
  for (const Declaration& declaration : program.declarations) {
    if (declaration.sort == Sort::symbol) interpreter.values().symbol(declaration.name);
  }
}

Code& Compiler::expression(const Node& node) {
  if (const auto known = expressions_.find(&node); known != expressions_.end()) return *known->second;
  Code* code = pattern(node);
  return *(expressions_[&node] = code);
}

Code& Compiler::domain(const Node& node) {
  if (const auto known = domains_.find(&node); known != domains_.end()) return *known->second;
  Code* code = type(node);
  return *(domains_[&node] = code);
}

Code* Compiler::make(Op op, const Node& node, std::vector<Code*> operands) {
  Code& code = codes_.emplace_back(Code{.op = op, .operands = std::move(operands), .span = node.span});
  for (const Code* operand : code.operands) {
    code.first_read = std::min(code.first_read, operand->first_read);
    code.first_bound = std::min(code.first_bound, operand->first_bound);
    code.extent = std::max(code.extent, operand->extent);
  }
  return &code;
}

Code* Compiler::constant(const Node& node, data::Value value) {
  Code* code = make(Op::constant, node);
  code->value = value;
  return code;
}

Code* Compiler::binding(Op op, const Node& node, std::vector<Code*> operands) {
  Code* code = make(op, node, std::move(operands));
  code->slot = static_cast<std::uint32_t>(node.number);
  code->first_bound = std::min(code->first_bound, code->slot);
  code->extent = std::max(code->extent, code->slot + 1);
  return code;
}

std::vector<Code*> Compiler::values(std::span<Node* const> nodes) {
  std::vector<Code*> codes;
  codes.reserve(nodes.size());
  for (const Node* node : nodes) codes.push_back(value(*node));
  return codes;
}

Code* Compiler::value(const Node& node) {
  guard_stack();
  Code* code = translate(node);
  return code->op != Op::constant && code->is_closed() ? make(Op::once, node, {code}) : code;
}

Code* Compiler::translate(const Node& node) {
  data::Values& table = interpreter_.values();
  if (is_type_expression(node)) return make(Op::members, node, {type(node)});
  Code* code = nullptr;
  switch (node.kind) {
    case NodeKind::number: return constant(node, table.integer(node.number));
    case NodeKind::truth:
    case NodeKind::falsity: return constant(node, data::Value::boolean(node.kind == NodeKind::truth));
    case NodeKind::symbol: return constant(node, table.symbol(node.text));
    case NodeKind::local:
      code = make(Op::local, node);
      code->first_read = code->slot = static_cast<std::uint32_t>(node.number);
      return code;
    case NodeKind::use:
    case NodeKind::construct:
      if (node.size() != node.target->parameters.size() || node.target->is_broken) break;
      code = make(node.kind == NodeKind::use ? Op::call : Op::construct, node, values(node.children));
      code->function = &function(*node.target);
      return code;
    case NodeKind::field:
    case NodeKind::field_update:
      code = make(node.kind == NodeKind::field ? Op::field : Op::field_update, node, values(node.children));
      code->value = table.symbol(node.text);
      return code;
    case NodeKind::minus: return make(Op::minus, node, values(node.children));
    case NodeKind::negation: return make(Op::negation, node, values(node.children));
    case NodeKind::condition: return make(Op::condition, node, values(node.children));
    case NodeKind::index: return make(Op::index, node, values(node.children));
    case NodeKind::update: return make(Op::update, node, values(node.children));
    case NodeKind::builtin: return make(find_builtin(node.text)->op, node, values(node.children));
    case NodeKind::binary: return binary(node);
    case NodeKind::tuple:
    case NodeKind::items:
    case NodeKind::list:
    case NodeKind::map: return collection(node, nullptr);
    case NodeKind::each: return collection(node[1], binders(node[0]));
    case NodeKind::forall: return make(Op::forall, node, {binders(node[0]), value(node[1])});
    case NodeKind::exists: return make(Op::exists, node, {binders(node[0]), value(node[1])});
    case NodeKind::sum: return make(Op::sum, node, {binders(node[0]), value(node[1])});
    case NodeKind::match: {
      std::vector<Code*> parts{value(node[0])};
      for (const Node* arm : std::span(node.children).subspan(1))
        parts.insert(parts.end(), {pattern((*arm)[0]), value((*arm)[1])});
      return make(Op::match, node, std::move(parts));
    }
    default: break;
  }
  // Only where the resolver has reported an error at this very place, which this one then merges with.
  throw InputError(node.kind == NodeKind::name ? node.head : node.span, "this has no value");
}

Code* Compiler::binary(const Node& node) {
  static const absl::flat_hash_map<std::string_view, Op> kBySpelling = {
      {"&&", Op::conjunction}, {"||", Op::disjunction}, {"==", Op::equal},   {"!=", Op::unequal},
      {"<", Op::less},         {"<=", Op::at_most},     {">", Op::greater},  {">=", Op::at_least},
      {"+", Op::add},          {"-", Op::subtract},     {"*", Op::multiply}, {"/", Op::divide},
      {"%", Op::remainder},    {"++", Op::concatenate}};
  if (node.text == "in")
    return make(Op::member, node, {value(node[0]), is_type_expression(node[1]) ? type(node[1]) : value(node[1])});
  if (node.text == "=>")
    return make(Op::disjunction, node, {make(Op::negation, node[0], {value(node[0])}), value(node[1])});
  return make(kBySpelling.at(node.text), node, values(node.children));
}

Code* Compiler::collection(const Node& node, Code* binders) {
  std::vector<Code*> parts;
  if (binders != nullptr) parts.push_back(binders);
  for (const Node* item : node.children) {
    if (node.kind == NodeKind::map) parts.push_back(value((*item)[0]));
    parts.push_back(value(node.kind == NodeKind::map ? (*item)[1] : *item));
  }
  const Op op = node.kind == NodeKind::tuple   ? Op::tuple
                : node.kind == NodeKind::items ? Op::sequence
                : node.kind == NodeKind::list  ? Op::set
                                               : Op::map;
  return make(op, node, std::move(parts));
}

Code* Compiler::binders(const Node& node) {
  std::vector<Code*> parts;
  parts.reserve(node.size());
  for (const Node* child : node.children)
    parts.push_back(child->kind == NodeKind::binder ? binding(Op::binder, *child, {type((*child)[0])}) : value(*child));
  return make(Op::binders, node, std::move(parts));
}

Code* Compiler::pattern(const Node& node) {
  if (node.kind == NodeKind::wildcard) return make(Op::anything, node);
  if (node.kind == NodeKind::input) return binding(Op::bind, node);
  if (!has_holes(node)) return value(node);
  std::vector<Code*> parts;
  parts.reserve(node.size());
  for (const Node* part : node.children) parts.push_back(pattern(*part));
  Code* code = make(Op::unpack, node, std::move(parts));
  code->value =
      node.kind == NodeKind::construct
          ? interpreter_.values().symbol(node.text)
          : data::Value::of(node.kind == NodeKind::tuple ? data::Value::Kind::tuple : data::Value::Kind::sequence, 0);
  return code;
}

Code* Compiler::type(const Node& node) {
  guard_stack();
  std::vector<Code*> parts;
  switch (node.kind) {
    case NodeKind::integers: return make(Op::integers, node);
    case NodeKind::naturals: return make(Op::naturals, node);
    case NodeKind::range: return make(Op::range, node, values(node.children));
    case NodeKind::list: return make(Op::listed, node, values(node.children));
    case NodeKind::type_of: return named(node, *node.binder);
    case NodeKind::variants: {
      // Recursion through a variant is allowed.
      std::vector<const Node*> outer = std::exchange(open_types_, {});
      for (const Node* variant : node.children) {
        parts.push_back(variant->size() == 0 ? constant(*variant, interpreter_.values().symbol(variant->text))
                                             : make(Op::construct, *variant));
        if (variant->size() != 0) parts.back()->function = &function(*variant->target);
      }
      open_types_ = std::move(outer);
      return make(Op::variants, node, std::move(parts));
    }
    case NodeKind::tuple:
    case NodeKind::arrow:
    case NodeKind::sets_of:
    case NodeKind::sequences_of:
      for (const Node* part : node.children) parts.push_back(type(*part));
      return make(node.kind == NodeKind::tuple     ? Op::tuples
                  : node.kind == NodeKind::arrow   ? Op::maps
                  : node.kind == NodeKind::sets_of ? Op::sets_of
                                                   : Op::sequences_of,
                  node, std::move(parts));
    default: return is_type_expression(node) && !node.target->is_broken ? named(node, *node.target->body) : value(node);
  }
}

Code* Compiler::named(const Node& use, const Node& body) {
  if (std::ranges::count(open_types_, &body) != 0) {
    throw InputError(
        use.span, fmt::format("`{}` is defined in terms of itself", use.text),
        "a `type` can be recursive only through a variant, as in `type T = leaf | node(left: T, right: T)`");
  }
  Code* code = make(Op::named, use);
  if (const auto known = known_.find(&body); known != known_.end()) {
    code->function = known->second;
    return code;
  }
  code->function = known_[&body] = &functions_.emplace_back(data::Function{.name = use.text, .span = body.span});
  // Until it is compiled, and for good if that fails, the type has no values.
  code->function->body = make(Op::listed, body);
  const std::vector<const Node*> outer = open_types_;
  open_types_.push_back(&body);
  try {
    code->function->body = type(body);
  } catch (const InputError&) {
    known_.erase(&body);
    open_types_ = outer;
    throw;
  }
  open_types_ = outer;
  code->function->slots = code->function->body->extent;
  return code;
}

data::Function& Compiler::function(const Declaration& declaration) {
  if (const auto known = known_.find(&declaration); known != known_.end()) return *known->second;
  if (is_from_script(declaration)) refuse_script_on_demand(*declaration.body);
  data::Function& result = functions_.emplace_back(data::Function{.name = declaration.name, .span = declaration.span});
  known_[&declaration] = &result;
  result.slots = static_cast<std::uint32_t>(declaration.parameters.size());
  const auto note = [&](Code* code) {
    result.slots = std::max(result.slots, code->extent);
    return code;
  };
  // The domains of fields stand alone, so the slots that they bind would be those of the fields before them.
  const bool has_fields = declaration.sort == Sort::symbol || declaration.sort == Sort::action;
  try {
    for (const Node* parameter : declaration.parameters) {
      const Node& domain = (*parameter)[0];
      Code* code = type(domain);
      result.parameters.push_back(
          {parameter->text, note(has_fields && code->extent != 0 ? named(domain, domain) : code)});
      if (has_fields) result.fields.push_back(interpreter_.values().symbol(parameter->text));
    }
    if (declaration.result != nullptr) result.result = note(type(*declaration.result));
    if (declaration.sort == Sort::function || declaration.sort == Sort::constant) {
      const auto given = program_.overrides.find(&declaration);
      result.body = note(translate(given == program_.overrides.end() ? *declaration.body : *given->second));
    }
  } catch (const InputError&) {
    // Code that was compiled meanwhile may call it, and must not run into a missing part.
    result.is_running = true;
    known_.erase(&declaration);
    throw;
  }
  if (declaration.sort != Sort::symbol) return result;
  result.symbol = interpreter_.values().symbol(declaration.name);
  interpreter_.declare_variant(result);
  return result;
}

data::Function& Compiler::parameters(const Node& fixpoint) {
  if (const auto known = known_.find(&fixpoint); known != known_.end()) return *known->second;
  data::Function result{.name = fixpoint.text, .span = fixpoint.span};
  for (const Node* parameter : std::span(fixpoint.children).subspan(1))
    result.parameters.push_back({parameter->text, type((*parameter)[0])});
  return *(known_[&fixpoint] = &functions_.emplace_back(std::move(result)));
}

}  // namespace ssar
