#pragma once

#include <exception>
#include <functional>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>

namespace ssar::cli {

// The reader has gone, as `head` does when it has enough. That needs no message.
class ClosedPipe : public std::exception {};

// Where one document goes: a file, or standard output for none or "-". A regular file is replaced whole or not at all.
// A name for an open descriptor, such as /dev/stdout, is that descriptor, whatever it leads to.
class OutputFile {
 public:
  // Throws BadInput if it cannot be opened, so make it before the work that fills it.
  explicit OutputFile(const std::optional<std::string>& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  std::ostream& stream();
  // Throws BadInput or ClosedPipe if the text did not arrive.
  void commit();

 private:
  struct Opened;

  std::string name_;
  std::unique_ptr<Opened> opened_;  // null for standard output
};

void write_output(const std::optional<std::string>& path, const std::function<void(std::ostream&)>& write);

// Whether two documents with these paths would overwrite or run into each other.
bool is_same_output(const std::string& one, const std::string& other);

// For a signal handler: removes the files that are half written, and lets the signal take its course.
void end_program(int signal);

}  // namespace ssar::cli
