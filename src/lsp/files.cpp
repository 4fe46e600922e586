#include "lsp/files.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace ssar::lsp {
namespace {

std::string one_name_for(const std::string& path) {
  std::error_code error;
  const std::filesystem::path name = std::filesystem::weakly_canonical(path, error);
  return error ? path : name.string();
}

std::string percent_encoded(std::string_view text, std::string_view kept) {
  std::string encoded;
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool is_plain = absl::ascii_isalnum(byte) || kept.find(letter) != std::string_view::npos;
    encoded += is_plain ? std::string(1, letter) : fmt::format("%{:02X}", byte);
  }
  return encoded;
}

std::string percent_decoded(std::string_view text) {
  constexpr int kHexadecimal = 16;
  std::string decoded;
  for (std::size_t at = 0; at < text.size(); ++at) {
    unsigned char byte = 0;
    const char* digits = text.data() + at + 1;
    const bool is_escape = text[at] == '%' && at + 2 < text.size() &&
                           std::from_chars(digits, digits + 2, byte, kHexadecimal).ptr == digits + 2;
    decoded += is_escape ? static_cast<char>(byte) : text[at];
    at += is_escape ? 2 : 0;
  }
  return decoded;
}

// A device or a pipe might never end. An editor would not show the byte-order mark, nor count it.
std::shared_ptr<const Text> text_on_disk(const std::string& path) {
  constexpr std::uintmax_t kLargestFile = std::uintmax_t{1} << 30U;
  constexpr std::string_view kMark = "\uFEFF";
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error) || std::filesystem::file_size(path, error) > kLargestFile)
    return {};
  const std::ifstream file(path, std::ios::binary);
  if (!file) return {};
  std::ostringstream read;
  read << file.rdbuf();
  std::string bytes = std::move(read).str();
  if (bytes.starts_with(kMark)) bytes.erase(0, kMark.size());
  return std::make_shared<const Text>(std::move(bytes));
}

}  // namespace

std::string path_of_uri(const std::string& uri, const std::string& language) {
  constexpr std::string_view kScheme = "file:";
  const std::size_t start = uri.starts_with("file://") ? uri.find('/', kScheme.size() + 2) : kScheme.size();
  if (uri.starts_with(kScheme) && start < uri.size() && uri[start] == '/') {
    return one_name_for(percent_decoded(uri.substr(start)));
  }
  return fmt::format("/dev/null/{}.{}", percent_encoded(uri, "-"), language.starts_with("csp") ? "csp" : "ssar");
}

std::string uri_of_path(const std::string& path) { return "file://" + percent_encoded(path, "/-._~"); }

File read_file(const std::string& path, const Buffers& buffers) {
  const std::string own = buffers.contains(path) ? path : one_name_for(path);
  return buffers.contains(own) ? buffers.at(own) : File{uri_of_path(own), own, text_on_disk(own)};
}

api::Model Snapshot::load(const std::string& path, const Buffers& buffers, api::LoadOptions options) {
  root_ = path;
  const auto read = [&](const std::string& name) -> std::optional<std::string> {
    const auto [entry, is_new] = files_.try_emplace(name);
    if (is_new) entry->second = read_file(name, buffers);
    if (!entry->second.text) return std::nullopt;
    return entry->second.text->bytes();
  };
  // So that there is a root, however the loading ends.
  read(path);
  options.files = read;
  return api::Model::load(path, options);
}

bool Snapshot::depends_on(const std::string& path) const {
  // A link may lead elsewhere by now.
  return std::ranges::any_of(
      files_, [&](const auto& entry) { return entry.second.path == path || one_name_for(entry.first) == path; });
}

const File* Snapshot::file_of(const api::Place& place) const {
  const auto found = files_.find(place.file);
  return found != files_.end() && found->second.text && place.line > 0 ? &found->second : nullptr;
}

Json Snapshot::location_of(const api::Place& place) const {
  if (const File* file = file_of(place)) return {{"uri", file->uri}, {"range", file->text->range_of(place)}};
  return {{"uri", root().uri}, {"range", Text("").range_of(Bytes{})}};
}

}  // namespace ssar::lsp
