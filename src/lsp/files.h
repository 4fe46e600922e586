#pragma once

#include <map>
#include <memory>
#include <string>

#include "lsp/text.h"
#include "ssar/ssar.h"

namespace ssar::lsp {

struct File {
  std::string uri;
  std::string path;                  // the same for all the ways to name it
  std::shared_ptr<const Text> text;  // null if there is no such file
};

// The editor's buffers, by their paths. A copy is cheap, and stays as it is.
using Buffers = std::map<std::string, File>;

// A buffer that was never saved has no path, and gets one that no file has.
std::string path_of_uri(const std::string& uri, const std::string& language = {});
std::string uri_of_path(const std::string& path);
inline bool is_script(const std::string& path) { return path.ends_with(".csp") || path.ends_with(".cspm"); }

// From the buffers, or else from the disk.
File read_file(const std::string& path, const Buffers& buffers);

// The files that one model was loaded from, as they were then, by the names that its places have.
class Snapshot {
 public:
  // Takes each file from the buffers, or else from the disk. Throws Stopped.
  api::Model load(const std::string& path, const Buffers& buffers, api::LoadOptions options);

  const std::map<std::string, File>& files() const { return files_; }
  bool depends_on(const std::string& path) const;
  // Null for a place in no file.
  const File* file_of(const api::Place& place) const;
  // A place in no file is the start of the first.
  Json location_of(const api::Place& place) const;
  const File& root() const { return files_.at(root_); }

 private:
  std::string root_;
  std::map<std::string, File> files_;
};

}  // namespace ssar::lsp
