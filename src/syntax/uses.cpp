#include "syntax/uses.h"

#include "syntax/tree.h"

namespace ssar {

std::vector<const Declaration*> declarations_used_by(const Declaration& declaration) {
  std::vector<const Declaration*> used{&declaration};
  absl::flat_hash_set<const Declaration*> seen{&declaration};
  for (std::size_t next = 0; next < used.size(); ++next) {
    for_each_node(*used[next], [&](const Node& node) {
      if (node.target != nullptr && seen.insert(node.target).second) used.push_back(node.target);
    });
  }
  return used;
}

}  // namespace ssar
