#pragma once

#include "systems/far_copies.hpp"

#include "mesh/setup.hpp"
#include "operators/row.hpp"

#include <map>

namespace littoral::detail {

/// What a column of a grating's solution has beside its density.
struct BlochPart {
  std::size_t run = 0;             ///< whose angle it has
  std::vector<Complex> grazing{};  ///< two amplitudes for each of the operator's far copies
  bool reversed = false;           ///< it has the opposite phase from period to period, as an adjoint does
};

/// The linear system of one discretisation at one wavenumber. Const methods are thread safe.
class BoundarySystem {
 public:
  /// Compresses the vertices.
  BoundarySystem(const Context& context, std::shared_ptr<const Setup> setup, Equations equations);

  [[nodiscard]] const Setup& setup() const { return *setup_; }
  [[nodiscard]] const Scene& scene() const { return *setup_->scene; }
  [[nodiscard]] const Layout& layout() const { return scene().layout; }
  [[nodiscard]] const Media& media() const { return equations_.media(); }
  [[nodiscard]] Complex k() const { return media().k(); }
  [[nodiscard]] const Medium& medium(std::size_t region) const { return media().of(region); }
  [[nodiscard]] const Equations& equations() const { return equations_; }
  [[nodiscard]] const Discretisation& discretisation() const { return equations_.discretisation(); }
  [[nodiscard]] std::size_t size() const { return equations_.size(); }

  /// The entries at these rows and columns, row after row.
  void entries(const Context& context, std::span<const std::size_t> rows, std::span<const std::size_t> columns,
               std::span<Complex> out) const;
  /// Of a grating, for each region that runs through it. The entries are those of one period and its near copies.
  [[nodiscard]] const std::map<std::size_t, FarCopies>& far_copies() const { return far_copies_; }
  /// The unknowns of one period, which come first; or else all.
  [[nodiscard]] std::size_t own_size() const {
    return layout().period() ? size() / layout().period()->copies() : size();
  }
  [[nodiscard]] Bloch bloch(std::size_t run) const {
    return {k().real(), incident_angle(setup_->problem, run).value(), layout().period().value().length};
  }
  [[nodiscard]] Bloch bloch(const BlochPart& part) const {
    Bloch phase = bloch(part.run);
    if (part.reversed) phase.along = -phase.along;
    return phase;
  }

  /// Of an unknown's row and of its column, as Formulation gives them.
  [[nodiscard]] std::array<double, 2> scales(std::size_t unknown) const;

  /// The sparse part of every row, which entries() then reuses. For local rules, before sharing.
  std::span<const Row> keep_rows(const Context& context);
  std::vector<Row> release_rows() { return std::exchange(rows_, {}); }

 private:
  void add_far_copies(const Period& period);

  std::shared_ptr<const Setup> setup_;

  Equations equations_;

  std::map<std::size_t, FarCopies> far_copies_;
  std::vector<Row> rows_;
};

}  // namespace littoral::detail
