#pragma once

#include "syntax/read_data.h"

// The data expressions of mCRL2, as far as the .ssar language has the same.
namespace ssar {

// An `application` or a `datum` of an .mcf file, as an expression and not as text.
Node* read_datum(DataReader& data, const ParseTree& tree);

// Puts the .ssar form of each operator, function and sort in the place of mCRL2's.
void translate_mcrl2_data(NodePool& pool, Node& expression);

}  // namespace ssar
