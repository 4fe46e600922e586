#pragma once

#include <iosfwd>
#include <memory>

#include "ssar/changes.h"
#include "ssar/model.h"

namespace ssar::api {

// The document of `ssar check` or `ssar review`, as text, JSON, SARIF, HTML or Markdown. Text is written as the results
// come, and has no messages; the other formats are written by finish().
class Report {
 public:
  enum class Kind { check, review, changes };  // `changes` has no HTML

  // The stream must outlive the report. `options` limit the drawing of pictures.
  Report(Kind kind, const Output& output, const Options& options = {});
  Report(Report&& other) noexcept;
  Report& operator=(Report&& other) noexcept;
  ~Report();

  // With its messages. Add all the models before the first result.
  void add(const Model& model);
  // With its warnings, and its model if that was not added.
  void add(const Result& result);
  // For a report of the kind `changes`, which takes no results.
  void add(const Changes& changes);
  // One that is neither a model's nor a result's. With a file and line 0, it is about that whole file.
  void add(const Message& message);
  void finish();

 private:
  struct Contents;

  std::unique_ptr<Contents> contents_;
};

// As the program prints it: with the line of the source and a caret, if its place is in `model`.
void write_message(std::ostream& out, const Message& message, const Model* model = nullptr, bool colour = false);

}  // namespace ssar::api
