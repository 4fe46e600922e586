#pragma once

#include "syntax/read_data.h"

namespace ssar {

// `body` under the variables of a `quantifier` rule of an .mcf file, with one node for each.
Node* read_quantifier(DataReader& data, const ParseTree& quantifier, Node* body);

// Gives each `foreign_label` in the formula a `name` for each data variable in it, which knows its binder. Returns
// whether the name of a variable, of data or of a fixed point, stands nowhere but under its binder.
bool bind_mcf_variables(NodePool& pool, Node& formula);

}  // namespace ssar
