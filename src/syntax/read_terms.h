#pragma once

#include <optional>

#include "syntax/read_data.h"

namespace ssar {

inline Node* in_brackets(Node* term, const ParseTree& atom) {
  term->brackets = atom.span;
  return term;
}

// These apply precedence to the flat rules of the grammar, and throw InputError.
Node* read_process(DataReader& data, const ParseTree& process);
Node* read_formula(DataReader& data, const ParseTree& formula);
Node* read_mcf_formula(DataReader& data, const ParseTree& formula);
// The list of the `substitution`s among the children of `parent`.
Node* read_substitutions(DataReader& data, const ParseTree& parent);
// `operand` under those substitutions, if there are any.
Node* read_refinement(DataReader& data, const ParseTree& parent, Node* operand, Span operand_span);
// For the `name` of a formula or a fixpoint variable.
void refuse_formula_keyword(const DataReader& data, const ParseTree& name);

Declaration read_declaration(DataReader& data, const ParseTree& declaration);
// The sort and the name of a declaration that has a syntax error, if its first two tokens give them.
std::optional<Declaration> read_broken_declaration(DataReader& data, std::span<const Token> tokens);

}  // namespace ssar
