#pragma once

#include <unordered_map>
#include <vector>

#include "base/id.h"
#include "base/source.h"

namespace ssar {

// Where the terms of one kind were written. One shared term stands in many places, so a reader names the text that it
// is walking: the claim's, or that of the definition, body or variable that it entered last.
template <typename Id>
class Places {
 public:
  void note(Id id, Span span) {
    if (!span.known()) return;
    std::vector<Span>& spans = spans_[id];
    if (spans.empty() || (spans.front() != span && spans.back() != span)) spans.push_back(span);
  }

  // A copy that a refinement made stands where its original does.
  void inherit(Id copy, Id original) {
    const auto found = spans_.find(original);
    if (found != spans_.end() && !spans_.contains(copy)) spans_.emplace(copy, std::vector<Span>(found->second));
  }

  // The first place inside `scope`; failing that, the first of all; failing that, nowhere.
  Span find(Id id, Span scope = {}) const {
    const auto found = spans_.find(id);
    if (found == spans_.end()) return {};
    if (scope.known()) {
      for (const Span span : found->second) {
        if (scope.contains(span)) return span;
      }
    }
    return found->second.front();
  }

  // Forgets the terms from id `size` on.
  void truncate(std::size_t size) {
    std::erase_if(spans_, [&](const auto& entry) { return index(entry.first) >= size; });
    spans_.rehash(0);
  }

 private:
  std::unordered_map<Id, std::vector<Span>> spans_;
};

}  // namespace ssar
