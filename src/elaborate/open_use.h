#pragma once

#include <absl/container/flat_hash_set.h>

#include <string>

#include "base/diagnostic.h"
#include "syntax/syntax.h"

namespace ssar {

// Marks a declaration that may not be recursive as being unfolded, while it lives.
class OpenUse {
 public:
  OpenUse(absl::flat_hash_set<const Declaration*>& open, const Declaration& declaration, Span use)
      : open_(open), declaration_(declaration) {
    if (open.insert(&declaration).second) return;
    throw InputError(use, "`" + declaration.name + "` is defined in terms of itself",
                     "a `" + declaration.keyword + "` cannot be recursive");
  }
  OpenUse(const OpenUse&) = delete;
  OpenUse& operator=(const OpenUse&) = delete;
  ~OpenUse() { open_.erase(&declaration_); }

 private:
  absl::flat_hash_set<const Declaration*>& open_;
  const Declaration& declaration_;
};

}  // namespace ssar
