#pragma once

#include <boost/container/small_vector.hpp>

#include "media/formulation.hpp"
#include "media/media.hpp"
#include "mesh/discretisation.hpp"

namespace littoral::detail {

struct Row;

/// A square matrix, stored by columns, that replaces all interactions among the unknowns round a vertex.
struct Block {
  std::vector<std::size_t> unknowns;
  std::shared_ptr<const std::vector<Complex>> matrix;  ///< null if the entries are not wanted, and may be anything
  /// If it is shared with other vertices: the row and column of it that each unknown takes, and factors for them.
  struct Share {
    std::uint32_t row, column;
    double row_factor, column_factor;
  };
  std::vector<Share> shares{};

  [[nodiscard]] Complex entry(std::size_t i, std::size_t j) const {
    if (shares.empty()) return (*matrix)[j * unknowns.size() + i];
    return (*matrix)[shares[j].column * unknowns.size() + shares[i].row] *
           (shares[i].row_factor * shares[j].column_factor);
  }
};

/// value u + flux du/d(direction), of the potential that one kernel carries to a target.
struct Trace {
  const Medium* medium;
  Functional imposed;
  Vec direction;
  bool tangential = false;  ///< the direction is along the target's chain, and not its normal
};

/// The point of a row, whose entries are the sum of its traces.
struct Target {
  Position at;
  Vec normal;
  const ChainMesh* mesh = nullptr;  ///< if it is a node
  std::size_t node = 0;
  boost::container::small_vector<Trace, 4> traces{};
  std::size_t only = none;  ///< if it is the place of a trace, the others have no links

  /// Adds a functional of a region's field, as one trace for each kernel that reaches it, and another for any
  /// tangential part.
  void impose(const Media& media, std::size_t region, const Functional& functional);
  /// Whether a term can be singular at the target itself.
  [[nodiscard]] bool meets(const GreenFunction& green, int term) const {
    if (term == 0) return true;
    if (green.exact == nullptr) return at.high.imag() == 0;
    return green.faces[static_cast<std::size_t>(term)] == at.high.imag() && (at.low.imag() == 0 || at.high.imag() == 0);
  }
};

/// A trace of a target, with the side of a chain whose potential it sees.
struct Link : Trace {
  std::size_t trace;  ///< its place among the target's
  const Side* side;

  [[nodiscard]] bool hypersingular() const {
    return imposed.flux != 0.0 && side->dipole_component() < side->layers.size();
  }
  /// On an element, whether the quadrature's own weights do not serve: it is tangential, a thin skin, or not for them.
  [[nodiscard]] bool needs_principal_value(const ChainMesh& mesh, std::size_t element) const {
    constexpr double resolved_phase = 2;  // a split loses about a digit there
    return tangential || medium->integrated || mesh.method->closes_own_panel ||
           (side->skin && length(side->medium.k) * mesh.shapes[element].length > resolved_phase);
  }
};

using ByComponent = boost::container::small_vector<Complex, 4>;
using Links = boost::container::small_vector<Link, 4>;

/// Those by which a target sees one term of a chain's potentials.
Links links_between(const Target& target, const Formulation& source, int term);

/// But for which regions they face. Either the background is among those on both, or on neither. Those that vary
/// along their chains are like no others.
bool have_same_equations(const Formulation& a, const Formulation& b);

/// Of traces or links, those that are wanted.
template <class List, class Wanted>
List only(const List& all, Wanted wanted) {
  List kept;
  std::ranges::copy_if(all, std::back_inserter(kept), wanted);
  return kept;
}

/// A discretisation with the integral equations of one wavenumber.
class Equations {
 public:
  /// With a formulation for each mesh. Throws InputError for a tangential trace on a mesh that is not of plain panels.
  Equations(std::shared_ptr<const Discretisation> discretisation, std::shared_ptr<const Media> media,
            std::vector<Formulation> formulations);

  /// The same media and precision on other meshes, with the formulations of the chains that they are parts of.
  [[nodiscard]] Equations on(const Context& context, std::vector<ChainMesh> meshes, double rounding_range = 0) const;

  [[nodiscard]] const Media& media() const { return *media_; }

  [[nodiscard]] const Discretisation& discretisation() const { return *discretisation_; }
  [[nodiscard]] std::span<const ChainMesh> meshes() const { return discretisation_->meshes(); }
  [[nodiscard]] std::size_t size() const { return discretisation_->size(); }
  [[nodiscard]] std::span<const Formulation> formulations() const { return formulations_; }
  [[nodiscard]] const Formulation& formulation(const ChainMesh& mesh) const { return formulations_[mesh.index]; }
  /// The most that any region's kernel has.
  [[nodiscard]] int terms() const { return terms_; }
  /// The most that any target has.
  [[nodiscard]] std::size_t most_traces() const { return most_traces_; }
  /// The most that any chain has.
  [[nodiscard]] std::size_t most_sides() const { return most_sides_; }
  /// As for a Formulation. It holds for all chains or none.
  [[nodiscard]] bool side_by_side() const { return !formulations_.empty() && formulations_[0].side_by_side; }
  [[nodiscard]] Target target(const Unknown& unknown) const;
  /// Of an unknown's row and of its column, as Formulation gives them.
  [[nodiscard]] std::array<double, 2> scales(std::size_t unknown) const;

  /// Null if it is in none.
  [[nodiscard]] const Block* block_of(std::size_t unknown) const {
    return block_numbers_.empty() || block_numbers_[unknown] == 0 ? nullptr : &blocks_[block_numbers_[unknown] - 1];
  }
  /// Drops the kernels that a vertex does not compress.
  void drop_smooth_sides();
  [[nodiscard]] std::span<const Block> blocks() const { return blocks_; }
  void add_block(Block block);
  /// What is known of the first rows, and need not be built: their whole sparse part, or else their entries in blocks.
  struct KnownRows {
    std::shared_ptr<const std::vector<Row>> rows;
    bool whole = false;
  };
  [[nodiscard]] const KnownRows& known() const { return known_; }
  void set_known(KnownRows known) { known_ = std::move(known); }

 private:
  std::shared_ptr<const Discretisation> discretisation_;
  std::shared_ptr<const Media> media_;
  std::vector<Formulation> formulations_;
  int terms_ = 1;
  std::size_t most_traces_ = 1, most_sides_ = 0;
  std::vector<Block> blocks_;
  std::vector<std::uint32_t> block_numbers_;  // counted from 1
  KnownRows known_;
};

}  // namespace littoral::detail
