#include "base/machine.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

namespace ssar {
namespace {

class ControlGroups : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(root_); }

  void write(const std::string& path, const std::string& text) const {
    std::filesystem::create_directories(std::filesystem::path(root_ + path).parent_path());
    std::ofstream(root_ + path) << text << '\n';
  }

  std::string root_ = testing::TempDir() + "ssar-groups-" + std::to_string(getpid());
};

TEST_F(ControlGroups, TheLeastLimitOnTheWayUpCounts) {
  write("/proc/self/mountinfo", "35 24 0:30 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw");
  write("/proc/self/cgroup", "0::/slurm/job_7/step_0");
  EXPECT_EQ(control_group_memory(root_), UINT64_MAX);
  write("/sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max");
  write("/sys/fs/cgroup/slurm/job_7/memory.max", "3000");
  write("/sys/fs/cgroup/slurm/job_8/memory.max", "10");
  write("/sys/fs/cgroup/slurm/memory.max", "9000");
  EXPECT_EQ(control_group_memory(root_), 3000U);
  write("/sys/fs/cgroup/memory.max", "2000");
  EXPECT_EQ(control_group_memory(root_), 2000U);
}

TEST_F(ControlGroups, AContainerSeesAPartOfTheOlderHierarchy) {
  write("/proc/self/mountinfo",
        "40 35 0:33 /box/1 /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n"
        "41 35 0:34 /box/1 /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory");
  write("/proc/self/cgroup", "5:cpu:/box/1/other\n4:memory:/box/1/job\n0::/");
  write("/sys/fs/cgroup/memory/memory.limit_in_bytes", "9000");
  write("/sys/fs/cgroup/memory/other/memory.limit_in_bytes", "10");
  EXPECT_EQ(control_group_memory(root_), 9000U);
  write("/sys/fs/cgroup/memory/job/memory.limit_in_bytes", "4000");
  EXPECT_EQ(control_group_memory(root_), 4000U);
}

}  // namespace
}  // namespace ssar
