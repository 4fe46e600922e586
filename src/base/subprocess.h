#pragma once

#include <absl/functional/function_ref.h>

#include <atomic>
#include <string>
#include <string_view>
#include <vector>

namespace ssar {

struct SubprocessResult {
  enum class Outcome { exited, not_started, too_slow, cancelled };
  Outcome outcome = Outcome::not_started;
  int error = 0;  // why it was not started: ENOENT if it is not on the PATH
  bool succeeded = false;
  std::string output;
  std::string complaint;  // the first line of its standard error
};

// Runs a program without a shell. It is in a process group of its own, so a Ctrl-C reaches it only through `cancelled`,
// and cannot make it pass off half a result as a whole one. It does not outlive the caller, however that ends.
SubprocessResult run_subprocess(std::vector<std::string> words, std::string_view input, double seconds,
                                const std::atomic<bool>* cancelled);
// The same for a program that runs long and starts others. `on_line` gets both of its outputs as they come, and
// `on_poll` is called many times a second. If either throws, the program is asked to end, and then made to. In the
// result, the complaint says how a failure ended: "was killed by signal 9".
SubprocessResult watch_subprocess(std::vector<std::string> words, absl::FunctionRef<void(const std::string&)> on_line,
                                  absl::FunctionRef<void()> on_poll);

}  // namespace ssar
