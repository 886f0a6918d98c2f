// The chains with their meshes. It holds no wavenumber, and serves any for which it is fine enough.
#pragma once

#include "layout/layout.hpp"
#include "littoral/sdk/close_rule.hpp"
#include "littoral/sdk/panel_rule.hpp"
#include "littoral/sdk/smoother.hpp"
#include "media/nodes.hpp"

namespace littoral::detail {

/// How a chain's potential is found at targets close to it.
enum class Closeness {
  plain,     ///< the mesh's own sum
  smoothed,  ///< the same, less the smoothing functions at the nearest point
  refined,   ///< an accurate integral of the interpolated density
};

/// The plugins and choices for one chain.
struct ChainMethod {
  Loaded<sdk::Quadrature> quadrature;
  const sdk::PanelRule* panels = nullptr;  ///< if the quadrature has that ability
  Loaded<sdk::Smoother> smoother{};
  int smoother_order = -1;
  bool smoothed = false;                     ///< its own equation is; otherwise a smoother serves only its potential
  Closeness coupling = Closeness::refined;   ///< for targets on other chains
  Closeness potential = Closeness::refined;  ///< for fields
  double skin_depth = 0;  ///< the e-folding length of a kernel that the mesh does not resolve, if there is one
  Loaded<sdk::CloseRule> close_rule{};  ///< if it is given, it takes the refined integrals
  bool closes_own_panel = false;        ///< it takes the singular ones too
  /// Its rule is dense, and it has nodes enough for the plain sum to serve every other node, however close.
  bool spectral = false;
};

struct ElementShape {
  Position begin, end;
  double length = 0;
  double fastest = 0;
  double reach = 1;  ///< as for its Element, or more where a skin calls for it
};

/// A chain, or a part of one, with its mesh.
struct ChainMesh {
  const Chain* chain = nullptr;
  Path path;
  std::shared_ptr<const ChainMethod> method;
  std::shared_ptr<const sdk::Mesh> rule;
  std::size_t components = 1;  ///< unknowns at each node

  // Filled in by Discretisation.
  std::size_t index = 0;
  Nodes nodes{};
  std::span<const Place> places{};
  std::span<const sdk::Element> elements{};
  std::span<const double> dense_log_weights{};
  std::vector<ElementShape> shapes{};
  std::size_t first_unknown = 0;

  /// For calls to the rule.
  [[nodiscard]] const PluginGuard& guard() const { return method->quadrature.guard; }
  [[nodiscard]] std::size_t unknowns() const { return nodes.size() * components; }
  [[nodiscard]] std::size_t unknown(std::size_t node, std::size_t component) const {
    return first_unknown + node * components + component;
  }
  /// Of a dense rule, between two nodes.
  [[nodiscard]] double log_weight(std::size_t i, std::size_t j) const {
    return dense_log_weights[i > j ? i - j : j - i];
  }
  void append_unknowns(std::vector<std::size_t>& list) const {
    for (std::size_t j = 0; j < unknowns(); ++j) list.push_back(first_unknown + j);
  }
  [[nodiscard]] std::size_t element_of(std::size_t node) const;
  /// The element at the start of one of a vertex's arms, which lies on this chain.
  [[nodiscard]] std::size_t element_beside(const Arm& arm) const;
  /// The point of an element that is nearest to the target.
  [[nodiscard]] Foot foot(std::size_t element, const Position& target) const;
  /// As Mesh::interpolate, but checked.
  void interpolate(std::size_t element, std::span<const double> offsets, sdk::Interpolation& out) const;
  /// The same chain and method with another mesh, whose nodes are not yet placed.
  [[nodiscard]] ChainMesh with_rule(std::shared_ptr<const sdk::Mesh> other) const {
    return {chain, path, method, std::move(other), components, index};
  }
  /// The same, from a rule of panels. Their first nodes are numbered here.
  [[nodiscard]] ChainMesh with_panels(std::vector<sdk::Element> panels) const;
};

/// The nodes on each element, if they are panels and all have equally many; otherwise 1.
std::size_t panel_size(std::span<const sdk::Element> elements);

struct Unknown {
  const ChainMesh* mesh;
  std::size_t node, component;

  [[nodiscard]] Position position() const { return mesh->nodes.position(node); }
};

struct NearElement {
  std::size_t mesh, element;
  /// If not, the plain sum is a good rule, but rounding the coordinates would spoil it.
  bool singular;
};

struct Precision {
  double digits = 0;  ///< to which close integrals are taken
  /// Fast sums see rounded coordinates. Entries between points less than this far apart are mended where that
  /// matters; 0 if no fast sums will be used.
  double rounding_range = 0;
};

class Discretisation {
 public:
  /// Throws InputError if a mesh is malformed.
  Discretisation(const Context& context, std::vector<ChainMesh> meshes, Precision precision);

  [[nodiscard]] const Precision& precision() const { return precision_; }
  [[nodiscard]] std::span<const ChainMesh> meshes() const { return meshes_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  /// Whether every chain is.
  [[nodiscard]] bool is_spectral() const { return spectral_; }
  [[nodiscard]] Unknown locate(std::size_t unknown) const;
  /// In order of mesh and element.
  void find_near(const Position& point, std::vector<NearElement>& found) const;

 private:
  [[nodiscard]] double rounding_reach(const ElementShape& shape) const;

  std::vector<ChainMesh> meshes_;
  Precision precision_;
  std::size_t size_ = 0;
  bool spectral_ = true;
  double rounding_ratio_;
  std::vector<std::pair<std::size_t, std::size_t>> elements_;
  BoxTree element_tree_;
};

}  // namespace littoral::detail
