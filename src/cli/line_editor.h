#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

struct editline;
struct history;

namespace ssar::cli {

// Reads lines from the terminal, with editing, a history and completion. Ctrl-C clears the line.
class LineEditor {
 public:
  // `words` gives what Tab may complete to now.
  explicit LineEditor(std::function<std::vector<std::string>()> words);
  LineEditor(const LineEditor&) = delete;
  LineEditor& operator=(const LineEditor&) = delete;
  ~LineEditor() = default;

  // Nothing at the end of the input.
  std::optional<std::string> read();

 private:
  static LineEditor& owner_of(editline* editor);
  static char* prompt(editline* editor);
  static unsigned char complete(editline* editor, int key);

  std::function<std::vector<std::string>()> words_;
  std::string prompt_ = "ssar> ";
  std::unique_ptr<struct history, void (*)(struct history*)> history_;
  std::unique_ptr<editline, void (*)(editline*)> editor_;
};

}  // namespace ssar::cli
