#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <deque>

#include "data/interpreter.h"
#include "syntax/tree.h"

namespace ssar {

// Turns resolved expressions, patterns and domains into code, each once. Throws InputError.
class Compiler {
 public:
  Compiler(const Program& program, data::Interpreter& interpreter);

  // For a pattern too.
  data::Code& expression(const Node& node);
  data::Code& domain(const Node& node);
  // The value of a constant, or the domain of a type, for a `use` that need not stay.
  data::Code& whole(const Node& use) { return use.target->sort == Sort::type ? *type(use) : *translate(use); }
  // A function, a constant, a type or a variant; of any other declaration, the parameters.
  data::Function& function(const Declaration& declaration);
  // The parameters of a fixed point. Its domains see the slots around it.
  data::Function& parameters(const Node& fixpoint);

 private:
  data::Code* value(const Node& node);
  data::Code* translate(const Node& node);
  data::Code* pattern(const Node& node);
  data::Code* type(const Node& node);
  data::Code* named(const Node& use, const Node& body);
  data::Code* binders(const Node& node);
  data::Code* collection(const Node& node, data::Code* binders);
  data::Code* binary(const Node& node);
  std::vector<data::Code*> values(std::span<Node* const> nodes);
  data::Code* make(data::Op op, const Node& node, std::vector<data::Code*> operands = {});
  data::Code* constant(const Node& node, data::Value value);
  data::Code* binding(data::Op op, const Node& node, std::vector<data::Code*> operands = {});

  const Program& program_;
  data::Interpreter& interpreter_;
  std::deque<data::Code> codes_;
  std::deque<data::Function> functions_;
  absl::flat_hash_map<const Node*, data::Code*> expressions_;
  absl::flat_hash_map<const Node*, data::Code*> domains_;
  absl::flat_hash_map<const void*, data::Function*> known_;  // by declaration, fixed point, or the body of a type
  std::vector<const Node*> open_types_;
};

// Whether the node is a type that is written out, and not an expression.
bool is_type_expression(const Node& node);

}  // namespace ssar
