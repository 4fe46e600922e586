#include "syntax/spelling.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <numeric>
#include <vector>

namespace ssar {
namespace {

constexpr std::size_t kLongestComparedName = 100;

// Edits, where swapping two neighbours counts as one and case does not count (optimal string alignment).
std::size_t edit_distance(std::string_view left, std::string_view right) {
  const auto same = [&](std::size_t i, std::size_t j) {
    return absl::ascii_tolower(left[i - 1]) == absl::ascii_tolower(right[j - 1]);
  };
  std::vector<std::size_t> row(right.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> last = row;
  std::vector<std::size_t> before_last = row;
  for (std::size_t i = 1; i <= left.size(); ++i) {
    before_last.swap(last);
    last.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= right.size(); ++j) {
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) row[j] = std::min(row[j], before_last[j - 2] + 1);
    }
  }
  return row.back();
}

// U+0300 to U+036F.
bool starts_with_combining_accent(std::string_view text) {
  return text.substr(0, 2) >= "\u0300" && text.substr(0, 2) <= "\u036F";
}

// The name with one `?` for each letter that has a combining accent or is outside ASCII, and whether any is of the
// first kind.
std::pair<std::string, bool> without_accents(std::string_view name) {
  std::pair<std::string, bool> result;
  for (; !name.empty(); name.remove_prefix(1)) {
    const auto byte = static_cast<unsigned char>(name.front());
    if (starts_with_combining_accent(name) && !result.first.empty()) {
      result.first.back() = '?';
      result.second = true;
    } else if ((byte & 0xC0U) != 0x80U) {
      result.first += byte < 0x80U ? name.front() : '?';
    }
  }
  return result;
}

bool differ_in_how_accents_are_stored(std::string_view one, std::string_view other) {
  if (std::ranges::all_of(one, [](unsigned char byte) { return byte < 0x80U; })) return false;
  const auto [letters, is_split] = without_accents(one);
  return without_accents(other) == std::pair(letters, !is_split);
}

}  // namespace

Suggestion::Suggestion(std::string_view written) : written_(written), best_distance_((written.size() + 1) / 3) {}

void Suggestion::offer(std::string_view candidate) {
  const std::size_t longer = std::max(candidate.size(), written_.size());
  if (longer > kLongestComparedName || candidate == written_) return;
  has_accented_twin_ = has_accented_twin_ || differ_in_how_accents_are_stored(written_, candidate);
  if (longer - std::min(candidate.size(), written_.size()) > best_distance_) return;
  const std::size_t distance = edit_distance(written_, candidate);
  if (distance < best_distance_ || (distance == best_distance_ && (!found() || candidate < best_))) {
    best_ = candidate;
    best_distance_ = distance;
  }
}

std::vector<TextEdit> Suggestion::edits(Span place) const {
  return found() ? std::vector<TextEdit>{{place, best_}} : std::vector<TextEdit>{};
}

std::string Suggestion::help(std::string otherwise) const {
  if (has_accented_twin_) {
    return "a name that looks the same stores its accent in another way, as one character or as two; copy that name";
  }
  return found() ? "did you mean `" + best_ + "`?" : std::move(otherwise);
}

}  // namespace ssar
