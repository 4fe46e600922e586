#pragma once

#include "syntax/read_data.h"

namespace ssar {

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

}  // namespace ssar
