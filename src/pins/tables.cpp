#include "pins/tables.h"

#include <algorithm>
#include <istream>
#include <ostream>
#include <stdexcept>
#include <type_traits>

// The file is the fields of `Tables` in order, as decimal numbers. A list or a text begins with its length.
namespace ssar::pins {
namespace {

constexpr const char* kHeading = "ssar network 1";
constexpr const char* kLastWord = "end";

void require(bool condition, const char* complaint) {
  if (!condition) throw std::runtime_error(complaint);
}

// One list of the fields serves both directions.
template <typename Stream, typename Value>
void each_field(Stream& stream, Value& value) {
  using Type = std::remove_const_t<Value>;
  const auto fields = [&](auto&... parts) { (stream(parts), ...); };
  if constexpr (std::is_same_v<Type, Table::Move>) fields(value.port, value.target);
  if constexpr (std::is_same_v<Type, Table::Row>) fields(value.moves, value.afterwards);
  if constexpr (std::is_same_v<Type, Table>) fields(value.rows, value.done);
  if constexpr (std::is_same_v<Type, Slot>) fields(value.name, value.table);
  if constexpr (std::is_same_v<Type, Share>) fields(value.slot, value.port, value.child);
  if constexpr (std::is_same_v<Type, Condition>) fields(value.kind, value.operands);
  if constexpr (std::is_same_v<Type, Group>) fields(value.label, value.shares, value.guard, value.reads, value.writes);
  if constexpr (std::is_same_v<Type, Tables>) {
    fields(value.labels, value.tables, value.slots, value.groups, value.conditions, value.valid_end,
           value.valid_end_reads);
  }
}

struct Writer {
  std::ostream& out;

  void operator()(Number number) const { out << std::to_string(number) << ' '; }
  void operator()(const std::string& text) const { out << std::to_string(text.size()) << ' ' << text << '\n'; }
  template <typename Entry>
  void operator()(const std::vector<Entry>& list) const {
    out << std::to_string(list.size()) << ' ';
    for (const Entry& entry : list) (*this)(entry);
    out << '\n';
  }
  template <typename Record>
  void operator()(const Record& record) const {
    each_field(*this, record);
  }
};

// Nothing is allocated before it has been read, so a wrong length costs no memory.
struct Reader {
  std::istream& in;

  void operator()(Number& number) const { require(!(in >> number).fail(), "it ends too early, or a number is none"); }
  void operator()(std::string& text) const {
    Number length = 0;
    (*this)(length);
    in.get();
    while (text.size() < length && in) text += static_cast<char>(in.get());
  }
  template <typename Entry>
  void operator()(std::vector<Entry>& list) const {
    Number length = 0;
    (*this)(length);
    while (list.size() < length) (*this)(list.emplace_back());
  }
  template <typename Record>
  void operator()(Record& record) const {
    each_field(*this, record);
  }
};

void require_below(const Numbers& numbers, std::size_t bound) {
  for (const Number number : numbers) require(number < bound, "a number is out of range");
}

void require_sound(const Tables& whole) {
  require(whole.slots.size() > 1 && !whole.groups.empty(), "it has too few slots or groups");
  for (const Table& table : whole.tables) {
    require(!table.rows.empty(), "a table is empty");
    for (const Table::Row& row : table.rows) {
      require(std::ranges::is_sorted(row.moves), "a row is not in order");
      require_below({row.afterwards}, table.rows.size());
      for (const Table::Move& move : row.moves) require_below({move.target}, table.rows.size());
    }
  }
  for (const Slot& slot : whole.slots) require_below({slot.table}, whole.tables.size());
  for (const Group& group : whole.groups) {
    require(!group.shares.empty(), "a group is empty");
    require_below({group.label}, whole.labels.size());
    require_below({group.guard == kAbsent ? 0 : group.guard}, whole.conditions.size());
    for (const Numbers& slots : {group.reads, group.writes}) require_below(slots, whole.slots.size());
    for (const Share& share : group.shares) {
      for (const Numbers& slots : {Numbers{share.slot}, share.child}) require_below(slots, whole.slots.size());
    }
  }
  for (std::size_t at = 0; at < whole.conditions.size(); ++at) {
    const auto& [kind, operands] = whole.conditions[at];
    require(kind < Condition::is_in || (kind == Condition::is_in && !operands.empty()), "a condition is malformed");
    if (kind == Condition::is_in) {
      require_below({operands.front()}, whole.slots.size());
    } else {
      require_below(operands, kind == Condition::possible ? whole.groups.size() : at);
    }
  }
  require_below({whole.valid_end}, whole.conditions.size());
  require_below(whole.valid_end_reads, whole.slots.size());
}

}  // namespace

void write_tables(std::ostream& out, const Tables& tables) {
  out << kHeading << '\n';
  Writer{out}(tables);
  out << kLastWord << '\n';
}

Tables read_tables(std::istream& in) {
  std::string word;
  require(std::getline(in, word) && word == kHeading, "it is no network of a version that this plug-in reads");
  Tables tables;
  Reader{in}(tables);
  require(in >> word && word == kLastWord, "it ends too early");
  require_sound(tables);
  return tables;
}

}  // namespace ssar::pins
