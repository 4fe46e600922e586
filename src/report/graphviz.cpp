#include "report/graphviz.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <memory>
#include <optional>
#include <system_error>

#include "report/terminal.h"

namespace ssar {
namespace {

struct CloseStream {
  void operator()(std::FILE* stream) const { std::fclose(stream); }
};
using Stream = std::unique_ptr<std::FILE, CloseStream>;

Drawing failed_drawing(int error) {
  return {.problem = "Graphviz's `dot` could not be run: " + std::generic_category().message(error)};
}

// Returns an error number, or 0.
int start_dot(pid_t& child, int input, int output) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, input, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  std::string program = "dot";
  std::string format = "-Tsvg";
  const std::array<char*, 3> words{program.data(), format.data(), nullptr};
  const int error = posix_spawnp(&child, program.c_str(), &files, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  return error;
}

// Nothing if the end did not come in time.
std::optional<std::string> read_within(int input, double seconds) {
  constexpr int kPollMilliseconds = 100;
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
  std::string text;
  std::array<char, BUFSIZ> buffer{};
  while (std::chrono::steady_clock::now() < deadline) {
    pollfd watched{input, POLLIN, 0};
    if (poll(&watched, 1, kPollMilliseconds) <= 0) continue;
    const ssize_t length = read(input, buffer.data(), buffer.size());
    if (length == 0) return text;
    if (length > 0) text.append(buffer.data(), static_cast<std::size_t>(length));
  }
  return std::nullopt;
}

}  // namespace

// The input is a file, so that neither side can wait for the other to read.
Drawing draw_svg(std::string_view graph, double seconds) {
  const std::string dot = without_controls(graph, " ");
  const Stream input(std::tmpfile());
  std::array<int, 2> ends{};
  if (!input || std::fwrite(dot.data(), 1, dot.size(), input.get()) != dot.size() || std::fflush(input.get()) != 0 ||
      lseek(fileno(input.get()), 0, SEEK_SET) != 0 || pipe2(ends.data(), O_CLOEXEC) != 0) {
    return failed_drawing(errno);
  }
  pid_t child = 0;
  const int error = start_dot(child, fileno(input.get()), ends[1]);
  close(ends[1]);
  const std::optional<std::string> output = error == 0 ? read_within(ends[0], seconds) : std::nullopt;
  close(ends[0]);
  if (error == ENOENT) return {Drawing::Outcome::no_graphviz, {}, "Graphviz's `dot` is not on the PATH"};
  if (error != 0) return failed_drawing(error);
  if (!output) kill(child, SIGKILL);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (!output) return {Drawing::Outcome::too_slow, {}, fmt::format("Graphviz's `dot` did not finish in {} s", seconds)};
  const std::size_t start = output->find("<svg");
  if (status != 0 || start == std::string::npos) return {.problem = "Graphviz's `dot` could not draw the graph"};
  return {Drawing::Outcome::drawn, output->substr(start)};
}

}  // namespace ssar
