#pragma once

#include <cstddef>
#include <iosfwd>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ssar/options.h"
#include "ssar/results.h"

namespace ssar::api {

// One specification with its imports. A model, with the reports and simulations made from it, serves one thread at a
// time; different models are independent.
class Model {
 public:
  using Constants = std::map<std::string, std::string>;

  // Bad input does not throw: see ok() and messages(). `constants` override the file's, as --set does.
  static Model from_file(const std::string& path, const Constants& constants = {});
  static Model from_text(const std::string& text, const Constants& constants = {});
  // The same, but a limit that is reached outside a `check` or `refute` throws Stopped. "-" is standard input.
  static Model load(const std::string& path, const LoadOptions& options = {});

  Model(Model&& other) noexcept;
  Model& operator=(Model&& other) noexcept;
  ~Model();

  // Whether it loaded without an error. If not, it has no claims, and each command throws BadInput.
  bool ok() const;
  std::vector<Message> messages() const;
  std::vector<std::string> claims() const;
  // The paths that were read, its own first.
  std::vector<std::string> files() const;

  // These two throw std::invalid_argument for a name that is not among claims(). A limit gives `unknown`.
  Result check(const std::string& claim, const Options& options = {});
  Result review(const std::string& claim, const Options& options = {});

  // The rest are the commands of those names. They throw BadInput and Stopped.

  // A specification that runs.
  std::string reduce(const Level& level = {}, const Options& options = {});
  // A claim without steps as an abstract process and steps, in a specification that runs. The name may be empty if the
  // model has just one claim.
  std::string abstract(const std::string& claim = {}, const Options& options = {});
  // What the holes of a `require` must satisfy. Its name may be empty if the model has just one.
  std::string require(const std::string& claim = {}, const Options& options = {});
  // The texts of the tool's files, by their names.
  std::map<std::string, std::string> export_to(Tool tool, const Level& level = {}, const Options& options = {});
  // Of LoadOptions::process, or of an .aut file. Writes its size as text or JSON, or all of it as aut, dot or svg.
  LtsSize lts(const Output& output = {}, std::optional<Equivalence> minimise = {}, const Options& options = {});

  // For results of this model that were checked with Options::certify.
  void write_certificate(std::ostream& out, const std::vector<Result>& results) const;
  // One entry for each claim, then one for each that only the certificate has. Writes text or JSON.
  std::vector<Verification> verify(std::string_view certificate, const Output& output = {},
                                   const Options& options = {});

 private:
  friend struct Inside;
  struct Contents;
  explicit Model(std::shared_ptr<Contents> contents);

  std::shared_ptr<Contents> contents_;
};

}  // namespace ssar::api
