#include "cli/read_file.h"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <cstring>
#include <fstream>
#include <iostream>

#include "ssar/results.h"

namespace ssar::cli {
namespace {

// A device or a pipe might never end.
void stop_at_limit(const api::Options& options, std::chrono::steady_clock::time_point start, std::size_t bytes) {
  constexpr std::uint64_t kMostBytesByDefault = std::uint64_t{1} << 32U;
  if (options.cancelled != nullptr && options.cancelled->load())
    throw api::Stopped(api::Limit::cancelled, "interrupted");
  if (options.timeout &&
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() > *options.timeout) {
    throw api::Stopped(api::Limit::time,
                       fmt::format("the time limit of {} s was reached (--timeout)", *options.timeout));
  }
  // A string that grows holds its text twice.
  const std::uint64_t most = options.max_memory.value_or(kMostBytesByDefault);
  if (bytes > most / 2) {
    throw api::Stopped(api::Limit::memory,
                       fmt::format("the memory limit of {} MiB was reached (--max-memory)", most >> 20U));
  }
}

}  // namespace

std::string read_whole(const std::string& path, const api::Options& options) {
  const auto start = std::chrono::steady_clock::now();
  std::ifstream file;
  if (path != "-") file.open(path, std::ios::binary);
  std::istream& in = path == "-" ? std::cin : file;
  std::string text;
  for (std::array<char, 1U << 16U> block{}; in;) {
    stop_at_limit(options, start, text.size());
    in.read(block.data(), block.size());
    text.append(block.data(), static_cast<std::size_t>(in.gcount()));
  }
  if (!in.eof()) throw api::BadInput(fmt::format("cannot read {}: {}", path, std::strerror(errno)));
  return text;
}

}  // namespace ssar::cli
