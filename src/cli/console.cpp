#include "cli/console.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <cstdlib>
#include <iostream>
#include <utility>

#include "cli/output.h"

namespace ssar::cli {
namespace {

// The terminal and the signals belong to the process, so their state does too.
std::atomic<bool> interrupted = false;
double progress_shown_at = 0;

}  // namespace

bool has_colour(int file_descriptor) {
  const char* no_colour = std::getenv("NO_COLOR");
  const char* terminal = std::getenv("TERM");
  return isatty(file_descriptor) != 0 && (no_colour == nullptr || *no_colour == '\0') &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

const std::atomic<bool>* catch_interrupt() {
  struct sigaction action {};
  action.sa_handler = [](int signal) {
    if (interrupted.exchange(true)) end_program(signal);
  };
  sigaction(SIGINT, &action, nullptr);
  return &interrupted;
}

void show_progress(const api::Progress& progress) {
  constexpr double kSecondsBetweenUpdates = 0.2;
  static const bool on_terminal = isatty(STDERR_FILENO) != 0;
  if (!on_terminal || progress.seconds < 1 || std::abs(progress.seconds - progress_shown_at) < kSecondsBetweenUpdates)
    return;
  progress_shown_at = progress.seconds;
  const auto rate = static_cast<std::uint64_t>(static_cast<double>(progress.states) / progress.seconds);
  std::cerr << fmt::format("\r{}, {} a second, {} MiB\x1b[K", api::counted(progress.states, "state"),
                           api::counted(rate, "state"), progress.memory >> 20U);
}

void clear_progress() {
  if (std::exchange(progress_shown_at, 0) != 0) std::cerr << "\r\x1b[K";
}

void print_messages(const std::vector<api::Message>& messages, const api::Model* model) {
  clear_progress();
  for (const api::Message& message : messages) {
    api::write_message(std::cerr, message, model, has_colour(STDERR_FILENO));
    if (message.line > 0) std::cerr << '\n';
  }
}

std::vector<api::Phase>& statistics() {
  static std::vector<api::Phase> phases;
  return phases;
}

void print_statistics() {
  if (statistics().empty()) return;
  clear_progress();
  double total = 0;
  std::cerr << fmt::format("{:<22} {:>9} {:>8}  counts\n", "phase", "seconds", "calls");
  for (const api::Phase& phase : statistics()) {
    std::string counts;
    for (const auto& [what, amount] : phase.counts) {
      counts += fmt::format("{}{} {}", counts.empty() ? "  " : ", ", amount, what);
    }
    std::cerr << fmt::format("{:<22} {:>9.3f} {:>8}{}\n", phase.name, phase.seconds, phase.calls, counts);
    total += phase.seconds;
  }
  std::cerr << fmt::format("{:<22} {:>9.3f}\n", "total", total);
}

}  // namespace ssar::cli
