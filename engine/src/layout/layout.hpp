// The problem as a graph of regions. It does not depend on the wavenumber.
#pragma once

#include "layout/graph.hpp"
#include "layout/stratification.hpp"
#include "support/context.hpp"
#include "support/lattice.hpp"

namespace littoral::detail {

/// All that one material fills, and that waves can reach. It need not be connected.
struct Region {
  std::size_t outline = none;  ///< the penetrable one that fills it; `none` for the background and the other strata
  Box box{};                   ///< of its chains
  std::vector<std::size_t> chains{};
  bool periodic = false;  ///< it runs on through all periods
};

/// The first regions are the strata, from the top down.
inline constexpr std::size_t background = 0;
/// In place of a region's number: inside a solid, where there is no field; and sealed off from every source, where
/// the total field is zero.
inline constexpr std::size_t solid = none, dark = none - 1;

inline bool is_wet(std::size_t region) { return region < dark; }

/// A run of one outline with the same regions on its sides and the same condition. It gets one mesh.
struct Chain {
  const BoundedCurve* curve = nullptr;
  std::size_t outline = 0;
  std::array<std::size_t, 2> regions{};  ///< by SideIndex
  std::size_t condition = none;          ///< of a wall, screen or sheet; `none` for an interface
  std::vector<std::size_t> vertices{};   ///< at each of its curve's corners
  bool on_ground = false;                ///< it runs along one of the kernel's faces
  bool reversed = false;                 ///< it is a screen, and runs against its outline

  [[nodiscard]] double height() const { return curve->position({(curve->begin() + curve->end()) / 2}).high.imag(); }
  /// On the ground, 1 if its front is above it, and otherwise -1.
  [[nodiscard]] double upwards() const {
    return normal_of(curve->velocity({(curve->begin() + curve->end()) / 2})).imag() > 0 ? 1 : -1;
  }
};

struct Location {
  std::size_t region = solid;
  Position position{};           ///< a point on a chain is moved just off it, into the region
  const Chain* chain = nullptr;  ///< if it is on one
  bool at_vertex = false;        ///< where gradients do not exist
  Vec offset = 0;                ///< the whole periods by which the point lay from that position
};

/// The chains of a grating or a crystal are those of one period, followed by each of its near copies in turn.
struct Period {
  Lattice lattice;
  std::size_t chains = 0;                  ///< of one period
  Box box{};                               ///< of those; in a grating, at least a period wide
  std::vector<int> cells{0};               ///< of each copy. After its own, they come in opposite pairs
  std::size_t lowest_region = background;  ///< of a grating, which lies below all chains
  /// Of a crystal, from the box's centre: to the farthest chain, to any point that is located, and to the nearest cell
  /// that is no near copy.
  double chains_radius = 0, radius = 0, far_distance = 0;

  [[nodiscard]] double length() const { return lattice.a.real(); }
  [[nodiscard]] std::size_t copies() const { return cells.size(); }
  /// A grating's near copies on each side.
  [[nodiscard]] int reach() const { return static_cast<int>(cells.size() / 2); }
  /// The pair that a copy is in, with the sign of its way: 0, 1, -1, 2, ...
  static int pair_of(std::size_t copy) { return static_cast<int>((copy + 1) / 2) * (copy % 2 == 1 ? 1 : -1); }
  /// Whether a vertex is too far from its own period to matter.
  [[nodiscard]] bool is_distant(Vec vertex) const;
};

class Layout {
 public:
  /// Throws InputError, naming the obstacles and the place, for an arrangement that cannot be solved.
  Layout(const Context& context, Outlines outlines, std::span<const Vec> sources, Stratification strata = {},
         std::optional<Lattice> lattice = {});

  [[nodiscard]] const Outlines& outlines() const { return outlines_; }
  [[nodiscard]] std::span<const Region> regions() const { return regions_; }
  [[nodiscard]] const Stratification& stratification() const { return strata_; }
  [[nodiscard]] bool stratified() const { return strata_.strata > 1; }
  /// Whether the problem's kernel holds there.
  [[nodiscard]] bool is_outside(std::size_t region) const { return region < strata_.strata; }
  /// Those that a wave can reach.
  [[nodiscard]] std::span<const Chain> chains() const { return std::span(chains_).first(wet_chains_); }
  /// The same, followed by those that only bound dark places, and those of the ground.
  [[nodiscard]] std::span<const Chain> drawn_chains() const { return chains_; }
  /// Whether the kernel stands for it, so that it only serves to locate points.
  [[nodiscard]] bool is_ground(const Chain& chain) const { return outlines_[chain.outline].ground; }
  /// Whether it takes the place of a part of the ground's wall, for the stratum on that.
  [[nodiscard]] bool is_patch(const Chain& chain) const {
    return chain.on_ground && strata_.is_wall(face_of(chain)) && !is_ground(chain) &&
           std::ranges::count(chain.regions, strata_.strata - 1) > 0;
  }
  /// Of a chain on the ground.
  [[nodiscard]] std::size_t face_of(const Chain& chain) const { return strata_.face_at(chain.height()).value(); }
  /// That which it lies on, if it is a foot.
  [[nodiscard]] std::optional<std::size_t> face_of(const Vertex& vertex) const {
    return outlines_.has_ground() ? strata_.face_at(vertex.position.imag()) : std::nullopt;
  }
  [[nodiscard]] bool is_foot(const Vertex& vertex) const { return face_of(vertex).has_value(); }
  /// The same, unless that is a wall.
  [[nodiscard]] std::optional<std::size_t> interface_of(const Vertex& vertex) const {
    const std::optional<std::size_t> face = face_of(vertex);
    return face && !strata_.is_wall(*face) ? face : std::nullopt;
  }
  /// The curves of drawn_chains().
  [[nodiscard]] const CurveSet& curves() const { return graph_.curves(); }
  /// Every tip, corner, change of condition and junction of chains().
  [[nodiscard]] std::span<const Vertex> vertices() const { return vertices_; }
  /// The region that lies beyond all chains.
  [[nodiscard]] std::size_t outermost() const { return outermost_; }
  /// Whether waves are shut in somewhere, so that the problem may have real eigenvalues.
  [[nodiscard]] bool has_room() const { return has_room_; }
  [[nodiscard]] const std::optional<Period>& period() const { return period_; }
  /// Of each chain, itself included.
  [[nodiscard]] std::size_t copies() const { return period_ ? period_->copies() : 1; }
  /// The chain that it is a copy of, or else itself.
  [[nodiscard]] std::size_t original(std::size_t chain) const { return period_ ? chain % period_->chains : chain; }
  [[nodiscard]] const std::string& note() const { return note_; }

  /// A point within rounding error of a chain is taken to be on its front, if that is wet.
  [[nodiscard]] Location locate(Vec point) const { return locate_on_outline(point, 0); }
  /// For a point of an outline, from which its chain may have been moved: the side that the normal points to.
  [[nodiscard]] Location locate_on_outline(Vec point, Vec normal) const;

 private:
  /// Both return the curves of the chains.
  std::vector<SharedCurve> find_chains(const Context& context, std::span<const Vec> sources);
  std::vector<SharedCurve> find_periodic_chains(const Context& context, const Lattice& lattice);
  void add_vertices();
  void assign_strata(Chain& chain) const;

  [[nodiscard]] Location locate(Vec point, Vec preferred) const;

  Outlines outlines_;
  Stratification strata_;
  std::vector<Region> regions_;
  std::vector<Chain> chains_;
  std::size_t wet_chains_ = 0;
  Graph graph_;
  std::vector<Vertex> vertices_;
  std::size_t outermost_ = background;
  bool has_room_ = false;
  std::optional<Period> period_;
  std::string note_;
};

}  // namespace littoral::detail
