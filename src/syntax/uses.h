#pragma once

#include <vector>

#include "syntax/syntax.h"

namespace ssar {

// This declaration, and each that it names, directly or through others: once, and the nearest first.
std::vector<const Declaration*> declarations_used_by(const Declaration& declaration);

}  // namespace ssar
