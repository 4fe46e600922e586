#include "cli/line_editor.h"

#include <histedit.h>
#include <langinfo.h>

#include <algorithm>
#include <clocale>
#include <cstdio>
#include <new>
#include <string_view>

namespace ssar::cli {
namespace {

EditLine* open_editor() {
  // Labels are Unicode, and the library reads characters by the locale.
  // Under one that has only ASCII, such as C, it would drop the other keys.
  if (std::setlocale(LC_CTYPE, "") == nullptr || std::string_view(nl_langinfo(CODESET)) == "ANSI_X3.4-1968") {
    std::setlocale(LC_CTYPE, "C.UTF-8");
  }
  return el_init("ssar", stdin, stdout, stderr);
}

}  // namespace

LineEditor::LineEditor(std::function<std::vector<std::string>()> words)
    : words_(std::move(words)), history_(history_init(), history_end), editor_(open_editor(), el_end) {
  constexpr int kLinesKept = 1000;
  if (!history_ || !editor_) throw std::bad_alloc();
  HistEvent event{};
  history(history_.get(), &event, H_SETSIZE, kLinesKept);
  history(history_.get(), &event, H_SETUNIQUE, 1);
  EditLine* editor = editor_.get();
  el_set(editor, EL_CLIENTDATA, this);
  el_set(editor, EL_PROMPT, prompt);
  el_set(editor, EL_EDITOR, "emacs");
  el_set(editor, EL_HIST, history, history_.get());
  el_set(editor, EL_SIGNAL, 1);
  el_set(editor, EL_ADDFN, "complete", "Complete a move or a command", complete);
  el_set(editor, EL_BIND, "^I", "complete", nullptr);
  el_set(editor, EL_SETTY, "-d", "-intr", nullptr);
  el_set(editor, EL_BIND, "^C", "em-kill-line", nullptr);
}

std::optional<std::string> LineEditor::read() {
  int length = 0;
  const char* line = el_gets(editor_.get(), &length);
  if (line == nullptr) return std::nullopt;
  HistEvent event{};
  if (length > 1) history(history_.get(), &event, H_ENTER, line);
  return line;
}

LineEditor& LineEditor::owner_of(EditLine* editor) {
  void* owner = nullptr;
  el_get(editor, EL_CLIENTDATA, &owner);
  return *static_cast<LineEditor*>(owner);
}

char* LineEditor::prompt(EditLine* editor) { return owner_of(editor).prompt_.data(); }

// Adds what all the words that fit have in common.
unsigned char LineEditor::complete(EditLine* editor, int /*key*/) {
  const LineInfo* line = el_line(editor);
  const std::string_view before(line->buffer, line->cursor);
  const std::string_view typed = before.substr(before.rfind(' ') + 1);
  std::optional<std::string> common;
  for (const std::string& word : owner_of(editor).words_()) {
    if (!word.starts_with(typed)) continue;
    if (!common) common = word;
    common->erase(std::ranges::mismatch(*common, word).in1, common->end());
  }
  return common && el_insertstr(editor, common->c_str() + typed.size()) == 0 ? CC_REFRESH : CC_ERROR;
}

}  // namespace ssar::cli
