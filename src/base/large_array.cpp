#include "base/large_array.h"

#include <sys/mman.h>

#include <cstring>

#include "base/limits.h"

namespace ssar {
namespace {

constexpr std::size_t kMappedFrom = std::size_t{1} << 17U;
constexpr std::size_t kHugePage = std::size_t{1} << 21U;

void release_block(void* data, std::size_t bytes) {
  if (bytes >= kMappedFrom) {
    munmap(data, bytes);
  } else {
    delete[] static_cast<std::byte*>(data);
  }
}

}  // namespace

Block::~Block() { release_block(data_, bytes_); }

void Block::grow(std::size_t bytes) {
  void* larger = nullptr;
  if (bytes < kMappedFrom) {
    larger = new std::byte[bytes]();
  } else {
    // Only whole huge pages survive a move. A block that is made at its final size need not pay for that.
    if (bytes >= kHugePage && bytes_ > 0) bytes = (bytes + kHugePage - 1) / kHugePage * kHugePage;
    larger = bytes_ >= kMappedFrom
                 ? mremap(data_, bytes_, bytes, MREMAP_MAYMOVE)
                 : mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (larger == MAP_FAILED) throw LimitReached(Limit::memory, "the system has no more memory to give");
    // Only a hint: random probes into ordinary pages miss the address cache nearly every time.
    if (bytes >= kHugePage) madvise(larger, bytes, MADV_HUGEPAGE);
  }
  if (bytes_ < kMappedFrom && data_ != nullptr) {
    std::memcpy(larger, data_, bytes_);
    release_block(data_, bytes_);
  }
  data_ = larger;
  bytes_ = bytes;
}

}  // namespace ssar
