#pragma once

#include <cstddef>

namespace ssar {

// Past these, input is refused. docs/language.md states them.
inline constexpr std::size_t kMaxFileBytes = std::size_t{1} << 30U;
inline constexpr std::size_t kMaxBracketDepth = 100'000;
inline constexpr std::size_t kMaxDomainSize = 2'000'000;
inline constexpr std::size_t kMaxBindings = 20'000'000;  // values that the binders of one claim take, in all
inline constexpr std::size_t kMaxInstances = 1'000'000;
inline constexpr std::size_t kMaxSteps = 2'000'000;
inline constexpr std::size_t kMaxExpandedStates = 100'000;  // of a parallel in a refinement body
inline constexpr std::size_t kMaxErrors = 50;

}  // namespace ssar
