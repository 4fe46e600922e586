#pragma once

#include "engine/engine.h"

namespace ssar {

// Adds to the evidence for a level that for the likeness of the components, in each replacement after it.
Certificate with_likenesses(const Goal& goal, Verdict verdict, Certificate of_level);

// Evidence for a level of a claim, from that for the same steps with some replacements `late`.
Certificate with_order(const std::vector<std::size_t>& late, Certificate of_reordered);

}  // namespace ssar
