#include "curves/drawing/chains.hpp"

#include <map>

#include "curves/drawing/facets.hpp"
#include "curves/drawing/networks.hpp"

namespace littoral::curves {

namespace {

// Of the drawing's size:
constexpr double widest_miss = 1e-4;  // of an end, from where it was meant to be
constexpr double exact_miss = 1e-12;

constexpr double most_of_edge = 0.02;  // the same, of the end's own piece
constexpr double same_middle = 1e-5;   // of an edge's size, within which another is the same edge

/// Ends that meet, or that miss each other by no more than `noise`.
struct Junction {
  std::size_t parent;
  double reach;  // the least of its ends'
  std::size_t ends = 1;
  double noise = 0;
};

/// For each end, the first of those that it meets. The nearest are joined first, so that a short line keeps its
/// neighbours apart, and two junctions stay apart if their own ends meet far better than they do.
std::vector<std::size_t> junctions_of(std::span<const Complex> ends, std::span<const double> reaches, double size) {
  constexpr double noise_spread = 100;
  std::vector<Junction> all;
  const auto root = [&](std::size_t e) {
    while (all[e].parent != e) e = all[e].parent = all[all[e].parent].parent;
    return e;
  };
  const auto join = [&](std::size_t a, std::size_t b, double gap) {
    const std::pair<std::size_t, std::size_t> roots = std::minmax(root(a), root(b));
    Junction& one = all[roots.first];
    const Junction other = all[roots.second];
    const double noise = std::max(one.noise, other.noise);
    if (roots.first == roots.second || gap > one.reach + other.reach ||
        (one.ends > 1 && other.ends > 1 && gap > std::max(noise_spread * noise, exact_miss * size)))
      return;
    all[roots.second].parent = roots.first;
    one = {roots.first, std::min(one.reach, other.reach), one.ends + other.ends, std::max(noise, gap)};
  };
  std::map<std::pair<double, double>, std::size_t> exact;
  std::vector<std::size_t> distinct;
  std::vector<Bounds> boxes;
  for (std::size_t e = 0; e < ends.size(); ++e) {
    all.push_back({e, reaches[e]});
    const auto [place, added] = exact.try_emplace({ends[e].real(), ends[e].imag()}, e);
    added ? distinct.push_back(e) : join(place->second, e, 0);
  }
  boxes.reserve(distinct.size());
  for (const std::size_t e : distinct) boxes.push_back(around(ends[e], all[e].reach));
  BoxIndex index(boxes);
  std::vector<std::tuple<double, std::size_t, std::size_t>> pairs;
  for (std::size_t i = 0; i < distinct.size(); ++i) {
    for (const std::size_t j : index.meeting(boxes[i])) {
      const Complex gap = ends[distinct[i]] - ends[distinct[j]];
      if (j > i) pairs.emplace_back(std::max(std::abs(gap.real()), std::abs(gap.imag())), distinct[i], distinct[j]);
    }
    if (pairs.size() > most_elements * 10) throw std::invalid_argument("too many of its lines end nearly at one point");
  }
  std::ranges::sort(pairs);
  for (const auto& [gap, a, b] : pairs) join(a, b, gap);
  std::vector<std::size_t> nodes(ends.size());
  for (std::size_t e = 0; e < ends.size(); ++e) nodes[e] = root(e);
  return nodes;
}

/// Moves ends that nearly meet onto the first of them. Returns that one's number for each; those of edge e are 2e and
/// 2e + 1.
std::vector<std::size_t> gather_ends(Contours& edges, Notes& notes) {
  Bounds all;
  for (const Contour& edge : edges) all.include(edge);
  std::vector<Complex> ends;
  std::vector<double> reaches;
  for (const Contour& edge : edges) {
    for (const Piece* piece : {&edge.pieces.front(), &edge.pieces.back()}) {
      ends.push_back(ends.size() % 2 == 0 ? edge.first() : edge.last());
      reaches.push_back(std::min(widest_miss * all.size(), most_of_edge * std::abs(piece->at(0.5)[1])));
      if (!(std::abs(ends.back()) + reaches.back() < 1e100))
        throw std::invalid_argument("a coordinate is not finite, or too large");
    }
  }
  std::vector<std::size_t> nodes = junctions_of(ends, reaches, all.size());
  for (std::size_t e = 0; e < ends.size(); ++e) {
    const Complex node = ends[nodes[e]];
    if (node == ends[e]) continue;
    if (std::abs(node - ends[e]) > exact_miss * all.size())
      notes.add("ends of lines that miss each other by under 3e-4 of the drawing's size were joined");
    Piece& piece = e % 2 == 0 ? edges[e / 2].pieces.front() : edges[e / 2].pieces.back();
    piece = e % 2 == 0 ? piece.between(node, piece.at(1)[0]) : piece.between(piece.at(0)[0], node);
  }
  return nodes;
}

Complex middle_of(const Contour& edge) {
  Complex sum = 0;
  for (const Piece& piece : edge.pieces) sum += piece.at(0.5)[0];
  return sum / static_cast<double>(edge.pieces.size());
}

}  // namespace

Contours chain(Contours edges, Notes& notes) {
  const std::vector<std::size_t> nodes = gather_ends(edges, notes);
  std::vector<std::vector<std::size_t>> at_node(nodes.size());
  std::vector<bool> used(edges.size());
  std::multimap<std::pair<std::size_t, std::size_t>, Complex> seen;
  for (std::size_t e = 0; e < edges.size(); ++e) {
    const std::pair<std::size_t, std::size_t> key = std::minmax(nodes[2 * e], nodes[2 * e + 1]);
    const Complex middle = middle_of(edges[e]);
    const auto [first, last] = seen.equal_range(key);
    used[e] = std::any_of(first, last, [&](const auto& other) {
      return std::abs(other.second - middle) <= same_middle * std::abs(middle - edges[e].first());
    });
    if (used[e]) continue;
    seen.emplace(key, middle);
    for (const std::size_t end : {2 * e, 2 * e + 1}) at_node[nodes[end]].push_back(end);
  }
  // Returns the end at which it stops.
  const auto extend = [&](Contour& whole, std::size_t end) {
    while (at_node[nodes[end]].size() == 2) {
      const std::size_t next = at_node[nodes[end]][0] + at_node[nodes[end]][1] - end;
      if (used[next / 2]) break;
      used[next / 2] = true;
      Contour& edge = edges[next / 2];
      if (next % 2 == 1) edge.reverse();
      edge.pieces[0].starts_at_corner = true;
      whole.pieces.insert(whole.pieces.end(), edge.pieces.begin(), edge.pieces.end());
      end = next ^ 1U;
    }
    return end;
  };
  Contours chains;
  std::vector<Branch> branches;
  for (std::size_t e = 0; e < edges.size(); ++e) {
    if (used[e]) continue;
    used[e] = true;
    Contour whole = std::move(edges[e]);
    const std::size_t last = extend(whole, 2 * e + 1);
    std::size_t first = 2 * e;
    if (nodes[last] != nodes[first] && at_node[nodes[first]].size() == 2) {
      whole.reverse();
      first = extend(whole, first);
      whole.reverse();
    }
    whole.pieces[0].starts_at_corner = true;
    if (nodes[first] == nodes[last]) whole.ends = Ends::closed;
    if (nodes[first] == nodes[last] || at_node[nodes[first]].size() == 1 || at_node[nodes[last]].size() == 1) {
      chains.push_back(std::move(whole));
    } else {
      branches.push_back({std::move(whole), {nodes[first], nodes[last]}});
    }
  }
  std::ranges::move(outline_networks(std::move(branches), notes), std::back_inserter(chains));
  return chains;
}

}  // namespace littoral::curves
