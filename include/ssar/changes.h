#pragma once

#include <memory>
#include <string>
#include <vector>

#include "ssar/model.h"

namespace ssar::api {

// The files as they are in a revision of the git repository that holds `path`; those outside it are read from the disk.
// It runs `git`, and changes nothing. Throws BadInput if there is no git, no repository or no such revision.
Files files_at_revision(const std::string& revision, const std::string& path, const Options& options = {});

// From the best to the worst.
enum class Trend { better, neutral, unknown, worse };

struct Change {
  std::string kind;  // as in JSON: "claim_broke", "step_changed", "condition_mended", …
  Trend trend = Trend::neutral;
  std::string text;  // one line, for people
  Place place;       // the changed line that it is put down to
  std::vector<std::string> claims;
};

struct Changes {
  struct Details;

  Trend trend = Trend::neutral;  // `neutral` if nothing got worse or became unknown
  std::vector<Change> list;      // the worst first
  std::shared_ptr<const Details> details;
};

struct Baseline {
  std::string name;               // for reports: "main"
  Model* model = nullptr;         // null for a file that is new
  std::vector<std::string> only;  // the claims to compare, by their present names; all if it is empty
};

// `ssar review --base`: reviews and checks, on both sides, the claims that the change reaches.
Changes compare(const Baseline& before, Model& after, const Options& options = {});

}  // namespace ssar::api
