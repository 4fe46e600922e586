#include "cli/read_file.h"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <iostream>

#include "ssar/results.h"

namespace ssar::cli {

std::string read_whole(const std::string& path) {
  std::ifstream file;
  if (path != "-") file.open(path, std::ios::binary);
  std::istream& in = path == "-" ? std::cin : file;
  std::string text;
  for (std::array<char, 1U << 16U> block{}; in;) {
    in.read(block.data(), block.size());
    text.append(block.data(), static_cast<std::size_t>(in.gcount()));
  }
  if (!in.eof()) throw api::BadInput(fmt::format("cannot read {}: {}", path, std::strerror(errno)));
  return text;
}

}  // namespace ssar::cli
