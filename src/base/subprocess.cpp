#include "base/subprocess.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <optional>
#include <utility>

namespace ssar {
namespace {

using SubprocessOutcome = SubprocessResult::Outcome;

constexpr int kPollMilliseconds = 50;

// Never one of the standard three, which a caller may have closed, so that dup2 onto those overwrites none.
class Descriptor {
 public:
  explicit Descriptor(int opened) : number_(opened < 0 ? opened : fcntl(opened, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)) {
    if (opened >= 0) close(opened);
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

  int number() const { return number_; }

 private:
  int number_;
};

bool fill_file(int file, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = write(file, text.data(), text.size());
    if (written < 0) return false;
    text.remove_prefix(static_cast<std::size_t>(written));
  }
  return lseek(file, 0, SEEK_SET) == 0;
}

// posix_spawn cannot ask for a signal at the parent's death, and fork would copy the page tables of a whole search.
// Returns an error number, or 0.
// NOLINTBEGIN(clang-analyzer-security.insecureAPI.vfork,clang-analyzer-unix.Vfork)
int start_child(pid_t& child, std::vector<std::string>& command, std::array<int, 3> streams, int signal_if_orphaned) {
  std::vector<char*> words(command.size() + 1);
  for (std::size_t at = 0; at < command.size(); ++at) words[at] = command[at].data();
  const auto [input, output, errors] = streams;
  const pid_t parent = getpid();
  volatile int error = 0;
  const pid_t started = vfork();
  if (started == 0) {
    if (setpgid(0, 0) == 0 && prctl(PR_SET_PDEATHSIG, signal_if_orphaned) == 0 && getppid() == parent &&
        dup2(input, STDIN_FILENO) >= 0 && dup2(output, STDOUT_FILENO) >= 0 && dup2(errors, STDERR_FILENO) >= 0) {
      execvp(words[0], words.data());
    }
    error = errno;
    _exit(1);
  }
  if (started < 0) return errno;
  child = started;
  if (error != 0) waitpid(child, nullptr, 0);
  return error;
}
// NOLINTEND(clang-analyzer-security.insecureAPI.vfork,clang-analyzer-unix.Vfork)

SubprocessOutcome read_to_end(int pipe, double seconds, const std::atomic<bool>* cancelled, std::string& text) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
  std::array<char, BUFSIZ> buffer{};
  while (cancelled == nullptr || !cancelled->load()) {
    if (std::chrono::steady_clock::now() > deadline) return SubprocessOutcome::too_slow;
    pollfd watched{pipe, POLLIN, 0};
    if (poll(&watched, 1, kPollMilliseconds) <= 0) continue;
    const ssize_t length = read(pipe, buffer.data(), buffer.size());
    if (length == 0) return SubprocessOutcome::exited;
    if (length > 0) text.append(buffer.data(), static_cast<std::size_t>(length));
  }
  return SubprocessOutcome::cancelled;
}

std::string first_line_of(int file) {
  std::array<char, BUFSIZ> buffer{};
  const ssize_t length = pread(file, buffer.data(), buffer.size(), 0);
  const std::string_view text(buffer.data(), length > 0 ? static_cast<std::size_t>(length) : 0);
  return std::string(text.substr(0, text.find('\n')));
}

// A program and all that it started in its process group.
class ProcessGroup {
 public:
  explicit ProcessGroup(pid_t leader) : leader_(leader) {}
  ProcessGroup(const ProcessGroup&) = delete;
  ProcessGroup& operator=(const ProcessGroup&) = delete;

  // A launcher needs a moment to end the processes that it has on other machines.
  ~ProcessGroup() {
    constexpr int kPollsOfGrace = 100;
    if (!ending()) kill(-leader_, SIGTERM);
    for (int polls = 0; polls < kPollsOfGrace && !ending(); ++polls) poll(nullptr, 0, kPollMilliseconds);
    kill(-leader_, SIGKILL);
    while (waitpid(leader_, nullptr, 0) < 0 && errno == EINTR) {
    }
  }

  // The leader is not reaped, so that the number of the group stays its own.
  std::optional<siginfo_t> ending() const {
    siginfo_t info{};
    const bool is_lost =
        waitid(P_PID, static_cast<id_t>(leader_), &info, WEXITED | WNOWAIT | WNOHANG) < 0 && errno != EINTR;
    return is_lost || info.si_pid != 0 ? std::optional(info) : std::nullopt;
  }

 private:
  pid_t leader_;
};

}  // namespace

SubprocessResult watch_subprocess(std::vector<std::string> words, absl::FunctionRef<void(const std::string&)> on_line,
                                  absl::FunctionRef<void()> on_poll) {
  const Descriptor nothing(open("/dev/null", O_RDONLY | O_CLOEXEC));
  std::array<int, 2> ends{};
  if (nothing.number() < 0 || pipe2(ends.data(), O_CLOEXEC) != 0) return {.error = errno};
  const Descriptor reading(ends[0]);
  pid_t child = 0;
  if (const Descriptor writing(ends[1]);
      const int error = start_child(child, words, {nothing.number(), writing.number(), writing.number()}, SIGTERM)) {
    return {.error = error};
  }
  const ProcessGroup group(child);
  std::array<char, BUFSIZ> buffer{};
  std::string line;
  std::optional<siginfo_t> ending;
  // What it has started may keep the pipe open, so the end is the program's own, once all is read that it wrote.
  for (bool is_open = true, has_read = false; !ending || has_read;) {
    on_poll();
    ending = group.ending();
    pollfd watched{is_open ? reading.number() : -1, POLLIN, 0};
    has_read = poll(&watched, 1, ending ? 0 : is_open ? kPollMilliseconds : 1) > 0;
    const ssize_t length = has_read ? read(reading.number(), buffer.data(), buffer.size()) : -1;
    if (length == 0) is_open = false;
    for (ssize_t at = 0; at < length; ++at) {
      const char letter = buffer[static_cast<std::size_t>(at)];
      if (letter == '\n') on_line(std::exchange(line, {}));
      if (letter != '\n' && line.size() < buffer.size()) line += letter;
    }
  }
  const bool has_exited = ending->si_code == CLD_EXITED;
  return {.outcome = SubprocessOutcome::exited,
          .succeeded = has_exited && ending->si_status == 0,
          .complaint = (has_exited ? "ended with code " : "was killed by signal ") + std::to_string(ending->si_status)};
}

// Only the output is a pipe, so that neither side can wait for the other to read.
SubprocessResult run_subprocess(std::vector<std::string> words, std::string_view input, double seconds,
                                const std::atomic<bool>* cancelled) {
  const Descriptor given(memfd_create("input", MFD_CLOEXEC));
  const Descriptor errors(memfd_create("errors", MFD_CLOEXEC));
  std::array<int, 2> ends{};
  if (errors.number() < 0 || !fill_file(given.number(), input) || pipe2(ends.data(), O_CLOEXEC) != 0) {
    return {.error = errno};
  }
  const Descriptor reading(ends[0]);
  pid_t child = 0;
  const int error = start_child(child, words, {given.number(), Descriptor(ends[1]).number(), errors.number()}, SIGKILL);
  if (error != 0) return {.error = error};

  SubprocessResult result;
  result.outcome = read_to_end(reading.number(), seconds, cancelled, result.output);
  if (result.outcome != SubprocessOutcome::exited) kill(-child, SIGKILL);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  result.succeeded = result.outcome == SubprocessOutcome::exited && status == 0;
  result.complaint = first_line_of(errors.number());
  return result;
}

}  // namespace ssar
