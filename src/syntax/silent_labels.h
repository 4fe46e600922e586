#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ssar {

// What `--tau` says of the labels in .aut files. It is one label or, as in mCRL2, a list of them with commas between. A
// name also stands for its actions with arguments, and each entry is taken out of the multi-actions that have it.
class SilentLabels {
 public:
  explicit SilentLabels(std::string_view option);

  // What stays visible of a label, or `tau`.
  std::string visible_part(std::string_view label);
  // The entries that no label has matched so far.
  std::vector<std::string> unused() const;
  // What a file that is written calls its silent action.
  std::string written() const { return entries_.size() == 1 ? option_ : "tau"; }

 private:
  struct Entry {
    std::string text;
    bool is_used = false;
  };
  bool hides(std::string_view action);

  std::string option_;
  std::vector<Entry> entries_;
};

}  // namespace ssar
