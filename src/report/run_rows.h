#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "evidence/result.h"
#include "kernel/action.h"

namespace ssar {

// One move of a run, or a stretch of moves that is left out.
struct RunRow {
  std::size_t number = 0;  // from 1
  std::string action;
  std::string origin;
  std::vector<std::uint32_t> components;
  bool in_loop = false;
  std::size_t left_out = 0;  // if not 0, the row stands for that many moves
};

// A claim's run, ready to be shown.
struct ShownRun {
  std::string title;  // "Counterexample", "Witness"
  bool has_origins = false;
  std::vector<std::string> components;
  std::vector<RunRow> rows;
  bool truncated = false;

  std::string performers(const RunRow& row) const;
};

// For a result with a trace. A prefix or loop of more than `most` moves loses its middle.
ShownRun show_run(const Actions& actions, const ClaimResult& result, std::size_t most);

}  // namespace ssar
