// Branches make a plane graph, whose faces are found by always taking the next branch round each node. The outer face
// of each connected part is its outline. Taking that away may leave a loop that was tied to it, such as the bore of a
// ring that is cut in two, which is found in the same way.
#include "curves/drawing/networks.hpp"

#include <algorithm>
#include <map>

#include "curves/drawing/locator.hpp"

namespace littoral::curves {

namespace {

constexpr int most_layers = 8;
constexpr double on_outline = 1e-5;  // of their size
constexpr double straight_on = 1 * degree;

/// Way 2b runs along branch b, and way 2b + 1 against it.
class Network {
 public:
  explicit Network(std::vector<Branch> branches) : branches_(std::move(branches)), removed_(branches_.size()) {
    for (std::size_t way = 0; way < 2 * branches_.size(); ++way) leaving_[node_of(way)].push_back(way);
    for (auto& [node, ways] : leaving_) sort_by_heading(ways);
  }

  Contours outlines(Notes& notes) {
    const auto all_ways = leaving_;
    Contours loops;
    std::vector<bool> drawn(branches_.size());
    std::vector<bool> bridges;
    for (int layer = 0; layer < most_layers; ++layer) {
      const std::vector<Ways> all_faces = faces();
      remove_bridges(all_faces);
      if (layer == 0) bridges = removed_;
      for (const Ways& loop : peel(all_faces)) {
        if (layer > 0 && is_cell_of_grid(loop, all_ways)) {
          layer = most_layers;
          continue;
        }
        loops.push_back(contour_of(loop));
        for (const std::size_t way : loop) drawn[way / 2] = true;
      }
    }
    // Branches that cross or overlap between their nodes make false faces, so none is dropped on trust.
    Locator outlines(loops, on_outline);
    const auto is_enclosed = [&](const Piece& piece) {
      const Locator::Place place = outlines.place_of(piece.at(0.5)[0]);
      return place.winding != 0 || place.edge != nullptr;
    };
    Contours screens;
    for (std::size_t b = 0; b < branches_.size(); ++b) {
      if (drawn[b]) continue;
      if (!bridges[b] && std::ranges::all_of(branches_[b].contour.pieces, is_enclosed)) {
        notes.add("lines that only divide an outline or a hole are left out");
      } else {
        screens.push_back(branches_[b].contour);
      }
    }
    std::ranges::move(screens, std::back_inserter(loops));
    return loops;
  }

 private:
  using Ways = std::vector<std::size_t>;

  [[nodiscard]] std::size_t node_of(std::size_t way) const { return branches_[way / 2].nodes[way % 2]; }

  [[nodiscard]] Piece first_piece(std::size_t way) const {
    const std::vector<Piece>& pieces = branches_[way / 2].contour.pieces;
    return way % 2 == 0 ? pieces.front() : pieces.back().part(1, 0);
  }

  /// Anticlockwise, by chords of about one length, which tell curves apart that leave along one tangent.
  void sort_by_heading(Ways& ways) const {
    const auto length = [](const Piece& piece) { return std::abs(piece.at(0.5)[1]); };
    double reach = HUGE_VAL;
    for (const std::size_t way : ways) reach = std::min(reach, length(first_piece(way)) / 16);
    std::multimap<double, std::size_t> by_heading;
    for (const std::size_t way : ways) {
      const Piece piece = first_piece(way);
      const double heading = std::arg(piece.at(reach / length(piece))[0] - piece.at(0)[0]);
      by_heading.emplace(std::isnan(heading) ? 0 : heading, way);
    }
    ways.clear();
    for (const auto& entry : by_heading) ways.push_back(entry.second);
  }

  /// Twice the area that a way sweeps about a point.
  [[nodiscard]] double swept(std::size_t way, Complex origin) const {
    double area = 0;
    for (const Piece& piece : branches_[way / 2].contour.pieces) {
      const int steps = piece.straight() ? 1 : 16;
      for (int j = 0; j < steps; ++j)
        area += cross(piece.at(1.0 * j / steps)[0] - origin, piece.at((j + 1.0) / steps)[0] - origin);
    }
    return way % 2 == 0 ? area : -area;
  }

  /// Each keeps its face on the left, so that an outer one runs clockwise.
  std::vector<Ways> faces() {
    std::vector<std::size_t> next(2 * branches_.size());
    for (auto& [node, ways] : leaving_) {
      std::erase_if(ways, [&](std::size_t way) { return removed_[way / 2]; });
      for (std::size_t i = 0; i < ways.size(); ++i) next[ways[(i + 1) % ways.size()] ^ 1U] = ways[i];
    }
    std::vector<Ways> found;
    std::vector<bool> walked(next.size());
    for (std::size_t start = 0; start < next.size(); ++start) {
      if (walked[start] || removed_[start / 2]) continue;
      found.emplace_back();
      for (std::size_t way = start; !walked[way]; way = next[way]) {
        walked[way] = true;
        found.back().push_back(way);
      }
    }
    return found;
  }

  /// Those that have one face on both sides.
  void remove_bridges(const std::vector<Ways>& faces) {
    std::vector<const Ways*> face_of(branches_.size());
    for (const Ways& face : faces) {
      for (const std::size_t way : face) {
        if (std::exchange(face_of[way / 2], &face) == &face) removed_[way / 2] = true;
      }
    }
  }

  /// Removes the outer faces, which it returns as simple loops.
  std::vector<Ways> peel(const std::vector<Ways>& faces) {
    std::vector<const Ways*> outer;
    for (const Ways& face : faces) {
      const Complex origin = first_piece(face[0]).at(0)[0];
      double area = 0;
      for (const std::size_t way : face) area += swept(way, origin);
      if (area < 0) outer.push_back(&face);
    }
    std::vector<Ways> loops;
    for (const Ways* face : outer) split_into_loops(*face, loops);
    return loops;
  }

  void split_into_loops(const Ways& face, std::vector<Ways>& loops) {
    Ways path;
    std::map<std::size_t, std::size_t> places;  // in the path, of the way that leaves each node
    for (const std::size_t way : face) {
      places[node_of(way)] = path.size();
      path.push_back(way);
      const auto back = places.find(node_of(way ^ 1U));
      if (back == places.end()) continue;
      const Ways loop(path.begin() + static_cast<std::ptrdiff_t>(back->second), path.end());
      path.resize(back->second);
      for (const std::size_t one : loop) places.erase(node_of(one));
      if (std::ranges::any_of(loop, [&](std::size_t one) { return removed_[one / 2]; })) continue;
      for (const std::size_t one : loop) removed_[one / 2] = true;
      loops.push_back(loop);
    }
  }

  /// Whether its sides run straight on as other lines, as in a mesh of blocks, so that it is no hole.
  [[nodiscard]] bool is_cell_of_grid(const Ways& loop, const std::map<std::size_t, Ways>& all_ways) const {
    for (std::size_t i = 0; i < loop.size(); ++i) {
      const std::size_t back = loop[i] ^ 1U;
      const std::size_t onward = loop[(i + 1) % loop.size()];
      for (const std::size_t way : all_ways.at(node_of(back))) {
        if (way != onward && std::abs(std::arg(-first_piece(way).at(0)[1] / first_piece(back).at(0)[1])) < straight_on)
          return true;
      }
    }
    return false;
  }

  [[nodiscard]] Contour contour_of(const Ways& loop) const {
    Contour whole;
    for (const std::size_t way : loop) {
      Contour part = branches_[way / 2].contour;
      if (way % 2 == 1) part.reverse();
      part.pieces[0].starts_at_corner = true;
      std::ranges::move(part.pieces, std::back_inserter(whole.pieces));
    }
    return whole;
  }

  std::vector<Branch> branches_;
  std::vector<bool> removed_;
  std::map<std::size_t, Ways> leaving_;  // each node, anticlockwise
};

}  // namespace

Contours outline_networks(std::vector<Branch> branches, Notes& notes) {
  return Network(std::move(branches)).outlines(notes);
}

}  // namespace littoral::curves
