#include "operators/patches.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t whole_chain = 200;         // a chain of up to so many unknowns is one patch
constexpr std::size_t least_own = 32;            // unknowns: about two panels
constexpr std::ptrdiff_t least_overlap = 12;     // unknowns, which hold the largest entries of a hypersingular row
constexpr std::ptrdiff_t smoothing_overlap = 3;  // with none, a cavity takes another iteration
constexpr double thin_gap = 1.005;               // as an element's reach, which is a twentieth of its length away
constexpr std::size_t gap_stride = 3;            // nodes; no element has fewer

class PatchMaker {
 public:
  PatchMaker(const Equations& equations, bool smoothing)
      : equations_(equations), smoothing_(smoothing), owned_(equations.size()), latest_(equations.size(), none) {}

  std::vector<Patch> make(std::span<const ChainMesh> meshes) {
    for (const ChainMesh& mesh : meshes) {
      for (const sdk::Element& element : mesh.elements) {
        for (std::size_t j = 0; j < element.node_count * mesh.components; ++j) {
          if (const std::size_t unknown = mesh.unknown(element.first_node, 0) + j; !owned_[unknown]) include(unknown);
        }
        if (mesh.unknowns() > whole_chain && open_.size() >= least_own) close();
      }
      if (!open_.empty()) close();
    }
    return std::move(patches_);
  }

 private:
  void include(std::size_t unknown, bool with_block = true) {
    if (latest_[unknown] == patches_.size()) return;
    const Block* block = with_block ? equations_.block_of(unknown) : nullptr;
    for (const std::size_t member :
         block != nullptr ? std::span(block->unknowns) : std::span(&std::as_const(unknown), 1)) {
      open_.push_back(member);
      latest_[member] = patches_.size();
    }
  }

  void close() {
    const std::size_t own = open_.size();
    std::vector<std::pair<std::size_t, std::ptrdiff_t>> exits;  // an unknown, and the way out of the patch from it
    for (const std::size_t unknown : open_) {
      owned_[unknown] = true;
      for (const std::ptrdiff_t step : {-1, 1}) {
        if (const std::size_t next = along(unknown, step); latest_[next] != patches_.size())
          exits.emplace_back(unknown, step);
      }
    }
    for (const auto& [unknown, step] : exits) {
      for (std::ptrdiff_t distance = 1; distance <= (smoothing_ ? smoothing_overlap : least_overlap); ++distance)
        include(along(unknown, step * distance), !smoothing_);
    }
    for (std::size_t i = 0, count = open_.size(); i < count; ++i) include_across_gap(open_[i]);
    patches_.push_back({std::exchange(open_, {}), own});
  }

  /// The two faces of a thin film act as one, so a patch takes in the elements that its nodes lie close against.
  void include_across_gap(std::size_t unknown) {
    const auto [mesh, node, component] = equations_.discretisation().locate(unknown);
    if (component > 0 || node % gap_stride != 0) return;
    const Position at = mesh->nodes.position(node);
    equations_.discretisation().find_near(at, near_);
    for (const NearElement& found : near_) {
      const ChainMesh& other = equations_.meshes()[found.mesh];
      const sdk::Element& element = other.elements[found.element];
      const ElementShape& shape = other.shapes[found.element];
      const std::size_t apart =
          wrap(static_cast<std::ptrdiff_t>(found.element + 1 - mesh->element_of(node)), other.elements.size());
      if ((&other == mesh && apart <= 2) || length(at - shape.begin) + length(at - shape.end) > thin_gap * shape.length)
        continue;
      for (std::size_t j = 0; j < element.node_count * other.components; ++j)
        include(other.unknown(element.first_node, 0) + j);
    }
  }

  /// The unknown so many steps further along its chain, which stop at an open end.
  [[nodiscard]] std::size_t along(std::size_t unknown, std::ptrdiff_t steps) const {
    const ChainMesh& mesh = *equations_.discretisation().locate(unknown).mesh;
    const std::ptrdiff_t place = static_cast<std::ptrdiff_t>(unknown - mesh.first_unknown) + steps;
    const auto last = static_cast<std::ptrdiff_t>(mesh.unknowns()) - 1;
    return mesh.first_unknown +
           wrap(mesh.chain->curve->closed() ? place : std::clamp<std::ptrdiff_t>(place, 0, last), mesh.unknowns());
  }

  const Equations& equations_;
  bool smoothing_;
  std::vector<bool> owned_;
  std::vector<std::size_t> latest_;  // the last patch that each unknown was put in
  std::vector<std::size_t> open_;
  std::vector<NearElement> near_;
  std::vector<Patch> patches_;
};

}  // namespace

std::vector<Patch> overlapping_patches(const BoundarySystem& system, bool smoothing) {
  return PatchMaker(system.equations(), smoothing).make(system.own_meshes());
}

}  // namespace littoral::detail
