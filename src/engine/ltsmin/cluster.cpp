#include "engine/ltsmin/cluster.h"

#include <absl/strings/match.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <cerrno>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "base/statistics.h"
#include "base/subprocess.h"
#include "exchange/pins_export.h"

namespace ssar::ltsmin {
namespace {

namespace fs = std::filesystem;

// Beside the program, as it is built, or in the lib/ssar/plugins of its installation.
fs::path find_plugin() {
  std::error_code error;
  const fs::path home = fs::read_symlink("/proc/self/exe", error).parent_path();
  std::vector<fs::path> places{home / "ssar-pins.so", home.parent_path() / "lib/ssar/plugins/ssar-pins.so"};
  if (const char* given = std::getenv("SSAR_PINS_PLUGIN")) places = {given};
  for (const fs::path& place : places) {
    if (fs::is_regular_file(place, error)) return fs::absolute(place, error);
  }
  throw Unfinished("the plug-in ssar-pins.so was not found; set SSAR_PINS_PLUGIN to its path");
}

// The workers read the model there and write the run. Other machines do not see this one's /tmp.
class WorkFolder {
 public:
  explicit WorkFolder(const Cluster& cluster) {
    std::error_code error;
    const fs::path parent = cluster.hostfile.empty() ? fs::temp_directory_path(error) : fs::current_path(error);
    std::string name = fs::absolute(parent / "ssar-ltsmin-XXXXXX").string();
    if (error || mkdtemp(name.data()) == nullptr) {
      throw Unfinished("no folder could be made for LTSmin's files: " +
                       (error ? error.message() : std::strerror(errno)));
    }
    path_ = name;
  }
  WorkFolder(const WorkFolder&) = delete;
  WorkFolder& operator=(const WorkFolder&) = delete;
  ~WorkFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  std::string file(const char* name) const { return (path_ / name).string(); }

 private:
  fs::path path_;
};

// What the first worker says. The lines that count begin with the program's name, and hold no text of the model.
class Log {
 public:
  explicit Log(Budget& budget) : budget_(budget) {}

  void read(const std::string& line) {
    constexpr std::size_t kLongestComplaint = 300;
    const std::size_t colon = line.find(": ");
    const char* const message = line.c_str() + (colon == std::string::npos ? 0 : colon + 2);
    SpaceSize found;
    std::uint64_t left = 0;
    if (std::sscanf(message,
                    "level %*u has %*u states %*u transitions, explored %" SCNu64
                    " states %*u transitions, unexplored %" SCNu64,
                    &found.states, &left) == 2) {
      unexplored = left;
      const std::uint64_t known = std::max(charged_, found.states + left);
      budget_.add_states(known - std::exchange(charged_, known));
    } else if (std::sscanf(message, "state space has %*u levels %" SCNu64 " states %" SCNu64, &found.states,
                           &found.transitions) == 2) {
      size = found;
    } else if (std::sscanf(line.c_str(), "Deadlocks: %" SCNu64, &left) == 1) {
      bad_ends = left;
    } else if (!has_error_ && line.find_first_not_of("- \t") != std::string::npos) {
      has_error_ = absl::StrContains(line, "** error **");
      last_words = line.substr(0, kLongestComplaint);
    }
  }

  std::optional<std::uint64_t> unexplored;
  std::optional<SpaceSize> size;
  std::optional<std::uint64_t> bad_ends;
  std::string last_words;  // its first error, or else its last line

 private:
  Budget& budget_;
  std::uint64_t charged_ = 0;
  bool has_error_ = false;
};

// Returns how it ended, if not well.
std::optional<std::string> run_tool(const std::vector<std::string>& words, Log& log, Budget& budget) {
  const SubprocessResult result = watch_subprocess(
      words, [&](const std::string& line) { log.read(line); }, [&] { budget.poll(); });
  if (result.error == ENOENT) return fmt::format("{} is not on the PATH", words.front());
  if (result.error != 0) return fmt::format("{} could not be started: {}", words.front(), std::strerror(result.error));
  if (result.succeeded) return std::nullopt;
  return fmt::format("{} {}{}{}", words.front(), result.complaint, log.last_words.empty() ? "" : ": ", log.last_words);
}

// LTSmin numbers the states of a run from its end and by worker, and prints them in order of number. So the rows are a
// set. Each has the slots and then the label, behind one comma.
std::vector<std::vector<int>> read_hints(const WorkFolder& folder, std::size_t width, Budget& budget) {
  Log log(budget);
  const std::string table = folder.file("run.csv");
  if (const auto failure =
          run_tool({"ltsmin-printtrace", "--values=idx", folder.file("run.gcf"), table}, log, budget)) {
    throw Unfinished("LTSmin found a run that ssar could not read: " + *failure);
  }
  std::vector<std::vector<int>> hints;
  std::ifstream rows(table);
  for (std::string row; std::getline(rows, row);) {
    budget.tick();
    std::vector<int> state;
    for (const absl::string_view cell : absl::StrSplit(row, ',', absl::SkipEmpty())) {
      if (int value = 0; state.size() < width && absl::SimpleAtoi(cell, &value)) state.push_back(value);
    }
    if (state.size() == width) hints.push_back(std::move(state));
  }
  return hints;
}

std::vector<std::string> command_for(const Cluster& cluster) {
  if (cluster.workers == 1 && cluster.hostfile.empty()) return {"pins2lts-dist"};
  std::vector<std::string> words{"mpirun", "-np", std::to_string(cluster.workers)};
  if (!cluster.hostfile.empty()) words.insert(words.end(), {"--hostfile", fs::absolute(cluster.hostfile).string()});
  words.insert(words.end(), {"pins2lts-dist", "--mpi"});
  return words;
}

}  // namespace

Outcome search(const pins::Tables& tables, bool seeks_bad_end, const Cluster& cluster, Budget& budget) {
  const PhaseTimer timer("ltsmin");
  timer.count("slots", tables.slots.size());
  timer.count("groups", tables.groups.size());
  std::vector<std::string> words = command_for(cluster);
  words.push_back("--loader=" + find_plugin().string());
  const WorkFolder folder(cluster);
  if (seeks_bad_end) words.insert(words.end(), {"--deadlock", "--trace=" + folder.file("run.gcf")});
  words.push_back(folder.file("model.ssarnet"));
  std::ofstream file(words.back(), std::ios::binary);
  pins::write_tables(file, tables);
  file.close();
  if (!file) throw Unfinished(fmt::format("the model could not be written for LTSmin: {}", std::strerror(errno)));

  Log log(budget);
  if (const auto failure = run_tool(words, log, budget)) throw Unfinished("LTSmin's search did not end: " + *failure);
  // It prints the sizes after a search that a bad end has cut short, too.
  const bool found = seeks_bad_end && log.bad_ends.value_or(0) > 0;
  if (!log.size || (seeks_bad_end && !log.bad_ends) || (!found && log.unexplored != 0)) {
    throw Unfinished("LTSmin ended without saying that its search was complete");
  }
  Outcome outcome{*log.size, found};
  if (found && log.size->states > 1) outcome.hints = read_hints(folder, tables.slots.size(), budget);
  return outcome;
}

SpaceSize count_on_cluster(Store& store, ProcId process, const Cluster& cluster, Budget& budget) {
  return search(export_to_pins(store, process, std::nullopt, budget).tables, false, cluster, budget).size;
}

}  // namespace ssar::ltsmin
