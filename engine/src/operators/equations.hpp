#pragma once

#include "media/formulation.hpp"
#include "mesh/discretisation.hpp"

namespace littoral::detail {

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

/// What is imposed on the potential of one region.
struct Demand {
  Medium medium{};
  Functional imposed{};

  [[nodiscard]] int terms() const { return imposed.empty() ? 0 : medium.green->terms; }
};

/// The point of a row, with its demands on up to two regions. If one is a side of a substrate, the third is the same
/// on the potential that comes across from the other side.
struct Target {
  Position at;
  Vec normal;
  std::array<Demand, 3> demands{};
  /// If it is a node. Its demands are then in the order of its chain's sides.
  const ChainMesh* mesh = nullptr;
  std::size_t node = 0;

  void demand(std::size_t side, const Medium& medium, Functional imposed) {
    demands[side] = {medium, imposed};
    if (medium.is_half()) demands[across] = {medium.across(), imposed};
  }
  /// Whether a term can be singular at the target itself.
  [[nodiscard]] bool meets(int term) const { return term == 0 || at.high.imag() == 0; }
  static constexpr std::size_t across = 2;
};

/// A demand, and the side of a chain whose potential it sees.
struct Link {
  std::size_t demand;
  const Medium* medium;  ///< of the demand
  const Side* side;
  Functional imposed;
};

/// Two sides interact if they face the same region.
class Links {
 public:
  /// Those that have this term.
  Links(const Target& target, const Formulation& source, int term) {
    for (std::size_t d = 0; d < target.demands.size(); ++d) {
      const Demand& demand = target.demands[d];
      const Side* side = term < demand.terms() ? source.side_facing(demand.medium.region) : nullptr;
      if (side != nullptr) links_[count_++] = {d, &demand.medium, side, demand.imposed};
    }
  }

  /// Those whose kernel is a skin that is thin beside this length, or else the others.
  [[nodiscard]] Links with_thin_skin(bool wanted, double extent) const {
    Links kept = *this;
    kept.count_ = 0;
    for (const Link& link : *this) {
      if ((link.side->skin && length(link.side->medium.k) * extent > resolved_phase) == wanted)
        kept.links_[kept.count_++] = link;
    }
    return kept;
  }

  [[nodiscard]] bool empty() const { return count_ == 0; }
  [[nodiscard]] const Link* begin() const { return links_.data(); }
  [[nodiscard]] const Link* end() const { return links_.data() + count_; }

 private:
  static constexpr double resolved_phase = 2;

  std::array<Link, 2> links_{};
  std::size_t count_ = 0;
};

/// A discretisation with the integral equations of one wavenumber.
class Equations {
 public:
  /// With a formulation for each mesh.
  Equations(std::shared_ptr<const Discretisation> discretisation, std::vector<Formulation> formulations);

  [[nodiscard]] const Discretisation& discretisation() const { return *discretisation_; }
  [[nodiscard]] std::span<const ChainMesh> meshes() const { return discretisation_->meshes(); }
  [[nodiscard]] std::size_t size() const { return discretisation_->size(); }
  [[nodiscard]] std::span<const Formulation> formulations() const { return formulations_; }
  [[nodiscard]] const Formulation& formulation(const ChainMesh& mesh) const { return formulations_[mesh.index]; }
  /// The most that any region's kernel has.
  [[nodiscard]] int terms() const { return terms_; }
  /// The most that any target has.
  [[nodiscard]] std::size_t demands() const { return demands_; }
  [[nodiscard]] Target target(const Unknown& unknown) const;

  /// Null if it is in none.
  [[nodiscard]] const Block* block_of(std::size_t unknown) const {
    return block_numbers_.empty() || block_numbers_[unknown] == 0 ? nullptr : &blocks_[block_numbers_[unknown] - 1];
  }
  void add_block(Block block);

 private:
  std::shared_ptr<const Discretisation> discretisation_;
  std::vector<Formulation> formulations_;
  int terms_ = 1;
  std::size_t demands_ = 2;
  std::vector<Block> blocks_;
  std::vector<std::uint32_t> block_numbers_;  // counted from 1
};

}  // namespace littoral::detail
