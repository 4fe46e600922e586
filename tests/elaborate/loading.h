#pragma once

#include <filesystem>
#include <string>

#include "elaborate/load.h"

namespace ssar {

// One line for each diagnostic: `error LINE:COLUMN [marked text] message (help)`.
std::string complaints(const Specification& specification);
std::string complaints(const std::string& text, const LoadOptions& options = {});

// The names of the claims that do not come out as expected at their last level, by the naive checker; or the errors.
std::string surprises(Specification specification);
std::string surprises(const std::string& text);

// Whether two processes in the scope of `declarations` are strongly bisimilar, and agree on termination.
bool behave_alike(const std::string& one, const std::string& other, const std::string& declarations = "");

// A folder of files that lasts for one test.
class Files {
 public:
  Files();
  Files(const Files&) = delete;
  Files& operator=(const Files&) = delete;
  ~Files();

  // Returns its path.
  std::string write(const std::string& name, const std::string& bytes) const;
  // As the file main.ssar.
  Specification load(const std::string& text, const LoadOptions& options = {}) const;

 private:
  std::filesystem::path folder_;
};

}  // namespace ssar
