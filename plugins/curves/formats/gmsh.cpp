#include "curves/formats/gmsh.hpp"

#include <unordered_map>

#include "curves/formats/words.hpp"

namespace littoral::curves {

namespace {

class MeshReader {
 public:
  MeshReader(std::string_view text, Selection& selection, Notes& notes)
      : text_(text), in_(text), selection_(selection), notes_(notes) {}

  Mark read() {
    try {
      while (!in_.done()) read_section();
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(line_at(text_, text_.size() - in_.rest().size()) + error.what());
    }
    if (heights_.second - heights_.first > 1e-9 * (extent_.size() + std::abs(heights_.first)))
      throw std::invalid_argument("its lines do not lie in one plane of x and y");
    if (!has_lines_)
      throw std::invalid_argument(
          "it has no line elements; put the boundary in a physical curve, or save all elements");
    return std::move(mark_);
  }

 private:
  long whole() { return std::lround(std::clamp(in_.number(), -1e15, 1e15)); }
  void skip(long count) {
    for (; count > 0; --count) in_.number();
  }

  void read_section() {
    in_.need("$");
    const std::string name(trimmed(in_.until("\n")));
    if (name == "MeshFormat") {
      version_ = in_.number();
      if (whole() != 0 || !((version_ >= 2 && version_ < 3) || version_ == 4.1))
        throw std::invalid_argument("save the mesh as ASCII, in format 2.2 or 4.1");
    }
    for (long count = name == "PhysicalNames" ? whole() : 0; count > 0; --count) {
      const long dimension = whole();
      const long tag = whole();
      names_[{dimension, tag}] = trimmed(in_.until("\n"), " \t\"");
    }
    if (name == "Entities") read_entities(false);
    if (name == "PartitionedEntities") {
      skip(1);
      skip(2 * whole());  // ghosts
      read_entities(true);
    }
    if (name == "ParametricNodes") read_parametric_nodes();
    if (name == "Nodes") version_ < 3 ? read_nodes() : read_node_blocks();
    if (name == "Elements") version_ < 3 ? read_elements() : read_element_blocks();
    if (name == "Nodes" || name == "Elements") return in_.need("$End" + name);
    in_.until("$End" + name);
  }

  /// One of a partition also has the entity that it was cut from, and its partitions.
  void read_entities(bool partitioned) {
    const std::array counts{whole(), whole(), whole(), whole()};
    const auto parent_dimension = [&] {
      const std::array parent{whole(), whole()};
      skip(whole());
      return parent[0];
    };
    for (long i = 0; i < counts[0]; ++i) {
      skip(1);
      if (partitioned) parent_dimension();
      skip(3);
      skip(whole());
    }
    for (long i = 0; i < counts[1]; ++i) {
      const long tag = whole();
      if (partitioned && parent_dimension() > 1) partings_.insert(tag);
      std::vector<long>& groups = groups_[tag];
      skip(6);
      for (long count = whole(); count > 0; --count) groups.push_back(std::abs(whole()));
      skip(whole());
    }
  }

  void read_node(long tag) {
    const Complex point = in_.pair();
    nodes_[tag] = {point, in_.number()};
  }

  void read_nodes() {
    for (long count = whole(); count > 0; --count) read_node(whole());
  }

  void read_parametric_nodes() {
    for (long count = whole(); count > 0; --count) {
      read_node(whole());
      in_.until("\n");
    }
  }

  void read_node_blocks() {
    long blocks = whole();
    for (skip(3); blocks > 0; --blocks) {
      const std::array head{whole(), whole(), whole(), whole()};
      std::vector<long> tags;
      while (std::ssize(tags) < head[3]) tags.push_back(whole());
      for (const long tag : tags) {
        read_node(tag);
        skip(head[2] != 0 ? head[0] : 0);
      }
    }
  }

  void read_elements() {
    for (long count = whole(); count > 0; --count) {
      const std::array head{whole(), whole(), whole()};
      const long group = head[2] > 0 ? whole() : 0;
      skip(head[2] - 1);
      read_element(head[1], is_picked({&group, 1}));
    }
  }

  void read_element_blocks() {
    long blocks = whole();
    for (skip(3); blocks > 0; --blocks) {
      const std::array head{whole(), whole(), whole(), whole()};
      const bool picked = head[0] == 1 && !partings_.contains(head[1]) && is_picked(groups_[head[1]]);
      for (long i = 0; i < head[3]; ++i) {
        whole();
        read_element(head[2], picked);
      }
    }
  }

  bool is_picked(std::span<const long> groups) {
    bool picked = !selection_.restricts(Selection::layer);
    for (const long group : groups) {
      picked |= selection_.names(Selection::layer, std::to_string(group));
      picked |= selection_.names(Selection::layer, names_[{1, group}]);
    }
    return picked;
  }

  Complex node() {
    const auto found = nodes_.find(whole());
    if (found == nodes_.end()) throw std::invalid_argument("an element has a node that is not listed");
    extent_.include(found->second.first);
    heights_ = {std::min(heights_.first, found->second.second), std::max(heights_.second, found->second.second)};
    return found->second.first;
  }

  void read_element(long type, bool picked) {
    constexpr long straight = 1;
    constexpr long quadratic = 8;
    const bool higher = (type >= 26 && type <= 28) || (type >= 62 && type <= 66);
    has_lines_ |= type == straight || type == quadratic || higher;
    if (picked && (type == straight || type == quadratic || higher)) {
      const std::array ends{node(), node()};
      Piece piece = line(ends[0], ends[1]);
      const Complex bow = type == quadratic ? 4.0 * node() - 2.0 * (ends[0] + ends[1]) : 0;
      if (std::abs(bow) > 1e-9 * std::abs(piece.cubic[1])) piece.cubic = {ends[0], piece.cubic[1] + bow, -bow};
      if (higher) notes_.add("elements beyond the second order are taken as straight");
      if (mark_.area.contours.size() == most_pieces)
        throw std::invalid_argument("more than the limit of " + std::to_string(most_pieces) + " pieces");
      if (ends[0] != ends[1]) mark_.area.contours.push_back({{piece}, Ends::open});
    }
    in_.until("\n");
  }

  std::string_view text_;
  Scanner in_;
  Selection& selection_;
  Notes& notes_;
  double version_ = 0;
  std::map<std::pair<long, long>, std::string_view> names_;
  std::map<long, std::vector<long>> groups_;  // of each curve
  std::unordered_map<long, std::pair<Complex, double>> nodes_;
  std::set<long> partings_;  // the curves between partitions
  Bounds extent_;
  std::pair<double, double> heights_{HUGE_VAL, -HUGE_VAL};
  bool has_lines_ = false;
  Mark mark_;
};

}  // namespace

std::vector<Mark> read_gmsh(std::string_view text, Selection& selection, Notes& notes) {
  return {MeshReader(text, selection, notes).read()};
}

}  // namespace littoral::curves
