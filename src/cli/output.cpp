#include "cli/output.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <charconv>
#include <csignal>
#include <cstring>
#include <ext/stdio_filebuf.h>
#include <filesystem>
#include <iostream>
#include <utility>

#include "cli/console.h"

namespace ssar::cli {

namespace fs = std::filesystem;

// A file that is being written beside the one that it will replace. It is removed however the program ends, short of
// SIGKILL. Drafts nest: a certificate is written while the report is open.
class DraftFile {
 public:
  explicit DraftFile(fs::path path) : path_(std::move(path)), outer_(innermost) {
    innermost = this;
    for (const int signal : {SIGTERM, SIGHUP}) {
      if (std::signal(signal, end_program) == SIG_IGN) std::signal(signal, SIG_IGN);
    }
  }
  DraftFile(const DraftFile&) = delete;
  DraftFile& operator=(const DraftFile&) = delete;
  ~DraftFile() {
    unlink(path_.c_str());
    innermost = outer_;
  }

  const fs::path& path() const { return path_; }

  static void remove_all() {
    for (const DraftFile* draft = innermost; draft != nullptr; draft = draft->outer_) unlink(draft->path_.c_str());
  }

 private:
  static inline std::atomic<const DraftFile*> innermost = nullptr;
  fs::path path_;
  const DraftFile* outer_;
};

namespace {

[[noreturn]] void refuse_output(const std::string& name, int error) {
  throw api::BadInput(fmt::format("cannot write to {}: {}", name, std::strerror(error)));
}

// The library writes on a thread of its own, whose errno does not reach this one.
bool has_lost_its_reader(int descriptor) {
  pollfd watched{descriptor, POLLOUT, 0};
  return poll(&watched, 1, 0) > 0 && (watched.revents & POLLERR) != 0;
}

void require_written(std::ostream& out, int descriptor, const std::string& name) {
  const int earlier_error = errno;
  const bool failed_before = !out;
  // Trying the rest of the buffer again brings back the cause, which later calls may have overwritten.
  out.clear();
  errno = 0;
  if (out.flush() && !failed_before) return;
  const int error = errno != 0 ? errno : earlier_error;
  if (error == EPIPE || has_lost_its_reader(descriptor)) throw ClosedPipe();
  refuse_output(name, error);
}

// Such a name is a link to the file behind the descriptor, and to open or replace that would lose what `>>` kept.
std::optional<int> descriptor_named(fs::path path) {
  constexpr int kMostLinks = 40;
  if (path == "-") return STDOUT_FILENO;
  std::error_code error;
  const fs::path descriptors = fs::canonical("/proc/self/fd", error);
  for (int links = 0; links < kMostLinks && !error; ++links) {
    const fs::path folder = fs::canonical(fs::absolute(path, error).parent_path(), error);
    const std::string name = path.filename().string();
    int descriptor = 0;
    const auto [stop, failure] = std::from_chars(name.data(), name.data() + name.size(), descriptor);
    if (folder == descriptors && failure == std::errc() && *stop == '\0') return descriptor;
    if (!error) path = folder / fs::read_symlink(path, error);
  }
  return std::nullopt;
}

std::optional<std::pair<dev_t, ino_t>> identity_of(const std::string& path) {
  struct stat status {};
  if ((path == "-" ? fstat(STDOUT_FILENO, &status) : stat(path.c_str(), &status)) != 0) return std::nullopt;
  if (!S_ISREG(status.st_mode)) return std::nullopt;
  return std::pair(status.st_dev, status.st_ino);
}

}  // namespace

struct OutputFile::Opened {
  std::optional<DraftFile> draft;
  fs::path target;  // what the draft replaces
  __gnu_cxx::stdio_filebuf<char> buffer;
  std::ostream stream{&buffer};
};

OutputFile::OutputFile(const std::optional<std::string>& path) : name_(path.value_or("-")) {
  constexpr mode_t kAnyone = 0666;
  clear_progress();
  const std::optional<int> named = descriptor_named(name_);
  if (name_ == "-") name_ = "standard output";
  if (named == STDOUT_FILENO) return;
  opened_ = std::make_unique<Opened>();
  std::error_code error;
  const fs::file_status status = fs::status(name_, error);
  if (!named && !name_.empty() && (!fs::exists(status) || fs::is_regular_file(status))) {
    // The draft goes beside the file that a link names, as a rename cannot cross file systems.
    opened_->target = fs::exists(status) ? fs::canonical(name_) : fs::path(name_);
    opened_->draft.emplace(opened_->target.parent_path() /
                           fmt::format(".ssar-{}-{}", getpid(), std::hash<std::string>{}(name_)));
  }
  const fs::path written = opened_->draft ? opened_->draft->path() : fs::path(name_);
  const int descriptor = named ? fcntl(*named, F_DUPFD_CLOEXEC, 0)
                               : open(written.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, kAnyone);
  if (descriptor < 0) refuse_output(name_, errno);
  if (opened_->draft && fs::exists(status)) fs::permissions(written, status.permissions(), error);
  opened_->buffer = __gnu_cxx::stdio_filebuf<char>(descriptor, std::ios::out | std::ios::binary);
  if (!opened_->buffer.is_open()) refuse_output(name_, EBADF);
}

OutputFile::~OutputFile() = default;

std::ostream& OutputFile::stream() { return opened_ ? opened_->stream : std::cout; }

void OutputFile::commit() {
  require_written(stream(), opened_ ? opened_->buffer.fd() : STDOUT_FILENO, name_);
  if (!opened_) return;
  if (opened_->buffer.close() == nullptr) refuse_output(name_, errno);
  if (opened_->draft && rename(opened_->draft->path().c_str(), opened_->target.c_str()) != 0)
    refuse_output(name_, errno);
}

void write_output(const std::optional<std::string>& path, const std::function<void(std::ostream&)>& write) {
  OutputFile file(path);
  write(file.stream());
  clear_progress();
  file.commit();
}

bool is_same_output(const std::string& one, const std::string& other) {
  const std::optional<int> descriptor = descriptor_named(one);
  if (descriptor && descriptor == descriptor_named(other)) return true;
  if (identity_of(one) && identity_of(one) == identity_of(other)) return true;
  std::error_code error;
  const auto resolved = [&](const std::string& name) { return fs::weakly_canonical(fs::absolute(name, error), error); };
  return !descriptor && (one == other || (resolved(one) == resolved(other) && !error));
}

void end_program(int signal) {
  DraftFile::remove_all();
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace ssar::cli
