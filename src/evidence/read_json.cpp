#include "evidence/read_json.h"

#include <fmt/core.h>

#include <iterator>
#include <nlohmann/json.hpp>
#include <streambuf>

#include "evidence/json_text.h"

namespace ssar {
namespace {

constexpr std::size_t kBytesPerPoll = 4096;

// Hands the text to the parser in pieces, and looks at the limits between them.
class WatchedText : public std::streambuf {
 public:
  WatchedText(std::string_view text, Budget& budget) : rest_(text), budget_(budget) {}

 private:
  int_type underflow() override {
    if (rest_.empty()) return traits_type::eof();
    budget_.poll();
    piece_ = rest_.substr(0, kBytesPerPoll);
    rest_.remove_prefix(piece_.size());
    setg(piece_.data(), piece_.data(), piece_.data() + piece_.size());
    return traits_type::to_int_type(piece_.front());
  }

  std::string_view rest_;
  std::string piece_;
  Budget& budget_;
};

// The library copies and compares by recursion.
void require_shallow(std::string_view text, Budget& budget) {
  constexpr std::ptrdiff_t kDeepest = 200;
  std::ptrdiff_t depth = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (at % kBytesPerPoll == 0) budget.poll();
    if (text[at] == '"') quoted = !quoted;
    if (quoted && text[at] == '\\') ++at;
    if (quoted) continue;
    if (text[at] == ']' || text[at] == '}') --depth;
    if ((text[at] == '[' || text[at] == '{') && ++depth > kDeepest) throw NotJson("its JSON is nested too deeply");
  }
}

}  // namespace

nlohmann::json read_json(std::string_view text, Budget& budget) {
  require_shallow(text, budget);
  try {
    WatchedText watched(text, budget);
    return nlohmann::json::parse(std::istreambuf_iterator<char>(&watched), std::istreambuf_iterator<char>());
  } catch (const nlohmann::json::parse_error& error) {
    throw NotJson(error.byte > text.size() ? "it ends too early"
                                           : fmt::format("it is not JSON from byte {} on", error.byte));
  } catch (const nlohmann::json::exception& error) {
    throw NotJson("it is malformed: " + json_error_reason(error));
  }
}

}  // namespace ssar
