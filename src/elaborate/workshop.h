#pragma once

#include <memory>
#include <optional>

#include "elaborate/census.h"

namespace ssar {

// What elaborating needs, kept past the loading for the makers of bodies, the tests of `at` and formulas on demand.
class Workshop {
 public:
  explicit Workshop(Loading& loading)
      : values(loading.program, loading.budget),
        graph(loading.program, loading.budget),
        census(graph, values),
        syntax_(loading.result.syntax),
        program_(loading.program),
        has_replacements_(loading.has_replacements) {}

  // Before the first call of `reopen`. The specification moves, so its text is copied.
  void keep_sources(const Loading& loading) {
    if (shell_.sources.size() == 0) shell_.sources = loading.result.sources;
  }
  // For work on that store after the loading. Its warnings are dropped.
  Loading reopen(Store& store, Budget& budget) {
    Loading loading{options_, shell_, budget, program_, store};
    loading.has_replacements = has_replacements_;
    return loading;
  }
  const Sources& sources() const { return shell_.sources; }

  Evaluator values;
  CallGraph graph;
  Census census;

 private:
  std::shared_ptr<const Program> syntax_;
  Program& program_;
  bool has_replacements_;
  LoadOptions options_;
  Specification shell_;
};

}  // namespace ssar
