#pragma once

#include <functional>

namespace ssar {

// Runs `work` in this thread, on a stack of some gigabytes of address space, of which only the used pages cost memory.
// Every entry to ssar goes through here, so that a pass over terms may be a plain recursive function.
void on_large_stack(const std::function<void()>& work);

// Throws LimitReached when that stack is nearly used up. Every function that recurses on its input calls this.
void guard_stack();

// Gives the system back the pages that a deep recursion has used below the caller.
void release_unused_stack();

}  // namespace ssar
