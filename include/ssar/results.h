#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace ssar::api {

enum class Verdict { holds, fails, unknown };
enum class Limit { states, memory, time, depth, size, cancelled };

// A range of a file's text. Lines and columns count from 1, in code points, and the end is just past the range.
struct Place {
  std::string file;  // empty for nowhere
  unsigned line = 0;
  unsigned column = 0;
  unsigned end_line = 0;
  unsigned end_column = 0;

  bool operator==(const Place&) const = default;
};

// Puts `text` in a place, which may be empty.
struct Edit {
  Place place;
  std::string text;
};

struct Message {
  bool is_error = true;  // else a warning
  std::string file;      // empty if the message has no place
  unsigned line = 0;     // from 1
  unsigned column = 0;   // from 1, in code points
  std::string text;
  std::string help;
  unsigned end_line = 0;
  unsigned end_column = 0;
  std::vector<Edit> edits;  // that do what `help` says, where a program can

  Place place() const { return {file, line, column, end_line, end_column}; }
};

// A run of the fully refined system: `prefix`, then `loop` for ever, if there is one.
struct Run {
  std::vector<std::string> prefix;
  std::vector<std::string> loop;
  bool truncated = false;
};

// One move of a run, as far as it can be told.
struct RunMove {
  std::string action;
  std::string part_of;                  // the abstract action
  std::vector<std::string> components;  // those that take part
  Place place;                          // of the action in the text
};

// Something in a design that is likely a fault, such as an action that a step blocks.
struct Finding {
  std::string kind;  // as in JSON: "blocked_action", "partners_must_guess", …
  std::string message;
  std::string action;  // if it is about one
  Place place;
  std::vector<Place> related;
  std::string repair;       // if one is known
  std::vector<Edit> edits;  // that make it, where the text allows
};

// A claim that settles what a verdict leaves open.
struct SuggestedClaim {
  std::string name;
  std::string text;
  Edit edit;  // adds it to the file
};

// A side condition, over all the substitutions of a step. The message and the places are of one that is not met.
struct Condition {
  std::string name;  // as in JSON
  bool met = true;
  bool stops_verdict = false;  // it keeps the expected verdict from carrying
  std::string message;
  Place place;
  Place other_place;  // the other side of a clash
};

// One use of a named step in a claim, or one bracket.
struct StepReview {
  std::string name;
  Place place;            // of its first substitution
  bool is_shared = true;  // by the formula
  std::string outcome;    // for people: "carries `holds` and `fails`, and meets Theorem 1"
  std::vector<Condition> conditions;
};

// Of a check, or of a review, which leaves the verdict unknown.
struct Result {
  struct Details;

  Verdict expected = Verdict::holds;  // `holds` for a `check`, `fails` for a `refute`
  Verdict verdict = Verdict::unknown;
  std::string reason;  // why it is unknown; in a review, why that was not finished
  std::optional<Verdict> abstract_verdict;
  std::optional<std::size_t> decided_at;
  bool covers_all_interleavings = true;  // else only the runs in which no refined action is interrupted
  std::uint64_t states_explored = 0;
  std::optional<Run> run;
  std::vector<Message> warnings;
  std::shared_ptr<const Details> details;  // for reports and certificates; keeps the model's terms alive
  std::string claim;
  Place place;                 // of the claim's name
  bool would_carry = false;    // in a review: the expected verdict would carry through every step
  std::optional<Limit> limit;  // behind `reason`
  std::vector<Finding> findings;
  std::vector<SuggestedClaim> suggested_claims;

  // These are worked out on demand, and count as a use of the model.
  std::string summary() const;     // for people: "fails, as expected"
  std::string carried_by() const;  // for people: "Theorem 1"; empty if no rule carried the verdict through a step
  std::vector<StepReview> steps() const;
  std::vector<RunMove> moves() const;  // of `run`: the prefix, then the loop
};

enum class Standing {
  verified,
  rejected,
  uncovered,   // the certificate says that it has no evidence for the claim
  unfinished,  // a limit ended the check
};

// What a certificate shows of one claim.
struct Verification {
  std::string claim;
  Standing standing = Standing::rejected;
  std::string reason;                  // unless it is verified
  Verdict verdict = Verdict::unknown;  // if it is
  bool covers_all_interleavings = true;
};

struct LtsSize {
  std::uint64_t states = 0;  // these two are UINT64_MAX if they do not fit
  std::uint64_t transitions = 0;
  std::string exact_states;  // in decimal
  std::string exact_transitions;
};

// A command cannot be carried out on this input.
class BadInput : public std::runtime_error {
 public:
  explicit BadInput(Message message) : std::runtime_error(message.text), message_(std::move(message)) {}
  explicit BadInput(const std::string& text, const std::string& help = {}) : std::runtime_error(text) {
    message_.text = text;
    message_.help = help;
  }

  const Message& message() const { return message_; }

 private:
  Message message_;
};

// A limit ended a command that has no verdict to leave unknown.
class Stopped : public std::runtime_error {
 public:
  Stopped(Limit limit, const std::string& reason) : std::runtime_error(reason), limit_(limit) {}

  Limit limit() const { return limit_; }

 private:
  Limit limit_;
};

}  // namespace ssar::api
