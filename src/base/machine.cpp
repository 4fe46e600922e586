#include "base/machine.h"

#include <absl/strings/str_split.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <vector>

// The files are described in the Linux manual pages cgroups(7) and proc(5).

namespace ssar {
namespace {

using Fields = std::vector<std::string>;

bool lists_memory(const std::string& names) {
  const Fields list = absl::StrSplit(names, ',');
  return std::ranges::count(list, "memory") > 0;
}

// The path of the process's group in the unified hierarchy, or in the older one that has the memory controller.
std::string own_group(const std::string& root, bool is_unified) {
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const Fields fields = absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() == 3 && (is_unified ? fields[1].empty() : lists_memory(fields[1]))) return fields[2];
  }
  return {};
}

// "max" and a missing file are no limit.
std::uint64_t least_on_the_way_up(const std::string& mount, std::string group, const char* file) {
  std::uint64_t least = UINT64_MAX;
  for (;; group.resize(group.rfind('/'))) {
    if (std::uint64_t limit = 0; std::ifstream(mount + group + file) >> limit) least = std::min(least, limit);
    if (group.find('/') == std::string::npos) return least;
  }
}

}  // namespace

std::uint64_t control_group_memory(const std::string& root) {
  constexpr std::size_t kMountedGroup = 3;
  constexpr std::size_t kMountPoint = 4;
  std::uint64_t least = UINT64_MAX;
  std::ifstream mounts(root + "/proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    // It ends in the type, the source and the options.
    const Fields fields = absl::StrSplit(line, ' ');
    if (fields.size() <= kMountPoint) continue;
    const std::string& type = fields[fields.size() - 3];
    const bool is_unified = type == "cgroup2";
    if (!is_unified && (type != "cgroup" || !lists_memory(fields.back()))) continue;
    // A container is shown a part of the hierarchy only.
    std::string group = own_group(root, is_unified);
    const std::string& mounted = fields[kMountedGroup];
    const bool is_below = group.starts_with(mounted) && group[mounted.size()] == '/';
    if (mounted != "/") group.erase(0, is_below ? mounted.size() : group.size());
    least = std::min(least, least_on_the_way_up(root + fields[kMountPoint], group,
                                                is_unified ? "/memory.max" : "/memory.limit_in_bytes"));
  }
  return least;
}

std::uint64_t address_space() {
  std::uint64_t least = UINT64_MAX;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0) least = std::min<std::uint64_t>(least, limit.rlim_cur);
  }
  return least;
}

}  // namespace ssar
