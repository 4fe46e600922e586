#include <fmt/core.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "api/conversions.h"
#include "base/subprocess.h"
#include "ssar/changes.h"
#include "syntax/text.h"

namespace ssar::api {
namespace {

namespace fs = std::filesystem;

class Repository {
 public:
  Repository(const std::string& revision, const std::string& path, const Options& options)
      : limits_(inner_limits(options)) {
    std::error_code error;
    top_ = fs::weakly_canonical(fs::absolute(path, error), error).parent_path();
    const SubprocessResult top = git({"rev-parse", "--show-toplevel"});
    if (!top.succeeded) {
      throw InputError({}, fmt::format("{} is in no git repository, so it has no revision {}", path, revision),
                       "git says: " + top.complaint);
    }
    top_ = without_line_end(top.output);
    const SubprocessResult commit =
        git({"rev-parse", "--verify", "--quiet", "--end-of-options", revision + "^{commit}"});
    if (!commit.succeeded) {
      throw InputError({}, fmt::format("the repository has no revision `{}`", revision),
                       "give a branch, a tag or a commit; a shallow clone may have to fetch it first");
    }
    commit_ = without_line_end(commit.output);
  }

  // The answer is "blob" and the bytes, or a word that says why there are none; see git-cat-file(1).
  std::optional<std::string> read(const std::string& path) const {
    const std::optional<std::string> inside = path_inside(path);
    if (!inside) return from_disk(path);
    if (inside->find('\n') != std::string::npos) throw InputError({}, "git cannot be asked for a path with a line end");
    const SubprocessResult found =
        git({"cat-file", "--batch=%(objecttype)", "--follow-symlinks"}, fmt::format("{}:{}\n", commit_, *inside));
    if (!found.succeeded) throw InputError({}, fmt::format("git cannot read {}: {}", path, found.complaint));
    if (found.output.starts_with("symlink ")) return from_disk(path);
    constexpr std::string_view kBlob = "blob\n";
    if (!found.output.starts_with(kBlob)) return std::nullopt;
    return without_line_end(found.output.substr(kBlob.size()));
  }

 private:
  static std::string without_line_end(std::string text) {
    if (text.ends_with('\n')) text.pop_back();
    return text;
  }

  std::optional<std::string> from_disk(const std::string& path) const {
    if (std::error_code absent; !fs::is_regular_file(path, absent)) return std::nullopt;
    Budget budget(limits_);
    return read_bytes(path, budget);
  }

  // Links inside the repository are left to git, as they too may have changed.
  std::optional<std::string> path_inside(const std::string& path) const {
    std::error_code error;
    const fs::path whole = fs::absolute(path, error).lexically_normal();
    for (const fs::path& form : {whole, fs::weakly_canonical(whole, error)}) {
      const fs::path relative = form.lexically_relative(top_);
      if (!relative.empty() && *relative.begin() != "..") return relative.string();
    }
    return std::nullopt;
  }

  SubprocessResult git(std::vector<std::string> words, std::string_view input = {}) const {
    constexpr double kSecondsForGit = 120;
    words.insert(words.begin(), {"git", "-C", top_.string()});
    SubprocessResult result = run_subprocess(std::move(words), input, kSecondsForGit, limits_.cancelled);
    switch (result.outcome) {
      case SubprocessResult::Outcome::not_started:
        throw InputError({},
                         result.error == ENOENT
                             ? "--base needs `git`, which is not on the PATH"
                             : "`git` could not be run: " + std::generic_category().message(result.error),
                         "install git, or leave --base out");
      case SubprocessResult::Outcome::too_slow: throw LimitReached(ssar::Limit::time, "`git` did not answer in time");
      case SubprocessResult::Outcome::cancelled: throw LimitReached(ssar::Limit::cancelled, "interrupted");
      case SubprocessResult::Outcome::exited: break;
    }
    return result;
  }

  Limits limits_;
  fs::path top_;
  std::string commit_;
};

}  // namespace

Files files_at_revision(const std::string& revision, const std::string& path, const Options& options) {
  std::shared_ptr<const Repository> repository;
  enter({}, options, [&] { repository = std::make_shared<Repository>(revision, path, options); });
  return [repository](const std::string& file) {
    std::optional<std::string> bytes;
    enter({}, {}, [&] { bytes = repository->read(file); });
    return bytes;
  };
}

}  // namespace ssar::api
