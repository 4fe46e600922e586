#pragma once

#include <cstdint>
#include <string>

namespace ssar {

// The least memory limit of this process's control group and of those around it, as a container, Slurm or systemd sets
// them; UINT64_MAX for none. `root` stands before each path that is read.
std::uint64_t control_group_memory(const std::string& root = {});

// What `ulimit -v` and `ulimit -d` allow; UINT64_MAX for no limit.
std::uint64_t address_space();

}  // namespace ssar
