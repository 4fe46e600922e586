#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "lsp/connection.h"
#include "ssar/results.h"

namespace ssar::lsp {

struct Bytes {
  std::size_t begin = 0;
  std::size_t end = 0;
};

// One state of a file, with both ways to count in it. The protocol counts from 0, in UTF-16 units. The library counts
// from 1, in the code points that it does not ignore, and has more characters that end a line.
class Text {
 public:
  explicit Text(std::string bytes);

  const std::string& bytes() const { return bytes_; }
  Bytes bytes_of(const api::Place& place) const;
  std::string_view at(const api::Place& place) const;
  // A position past the end of its line or of the text is that end.
  std::size_t offset_of(const Json& position) const;
  Json range_of(Bytes range) const;
  Json range_of(const api::Place& place) const { return range_of(bytes_of(place)); }
  unsigned library_line_at(std::size_t offset) const;

 private:
  std::string_view letter_at(std::size_t offset) const;
  std::size_t offset_of(unsigned line, unsigned column) const;
  Json position_at(std::size_t offset) const;

  std::string bytes_;
  bool is_ascii_ = true;  // then a column costs nothing, however long its line is
  std::vector<std::size_t> lines_{0};
  std::vector<std::size_t> library_lines_{0};
};

}  // namespace ssar::lsp
