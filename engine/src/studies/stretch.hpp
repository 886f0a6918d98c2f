// A range of real wavenumbers whose solves share a mesh, and interpolate its corrections. docs/mathematics.md has it
// under "Between references".
#pragma once

#include <map>
#include <mutex>

#include "operators/correction_table.hpp"
#include "studies/setup.hpp"

namespace littoral::detail {

/// Every number by which the materials enter the equations, in an order that does not depend on the wavenumber.
std::vector<Complex> material_values(const Setup& setup, const Media& media);

/// The equations of a mesh that was planned for another wavenumber, in the same scene.
Equations equations_at(const Planner& planned, std::shared_ptr<const Discretisation> mesh,
                       std::shared_ptr<const Media> media);

/// It is thread safe. Its tables are made when they are first needed, by all the threads that then need them.
class Stretch {
 public:
  /// For about so many solves.
  Stretch(std::shared_ptr<const Setup> setup, double lowest, double highest, std::size_t solves)
      : setup_(std::move(setup)), lowest_(lowest), highest_(highest), solves_(solves) {}

  struct Interpolated {
    std::shared_ptr<const BoundarySystem> system;
    std::shared_ptr<const Corrections> last_term;  ///< which bounds the error of its corrections
  };

  /// The wavenumber for which the mesh is planned.
  [[nodiscard]] double planned() const { return highest_; }
  /// For a setup and its own planner at some wavenumber. Empty if a table would not repay its cost, or would not serve.
  [[nodiscard]] std::optional<Interpolated> system_for(const Context& context, const Setup& setup, const Planner& own,
                                                       const Resolution& resolution) const;

 private:
  struct Table;

  [[nodiscard]] std::shared_ptr<Table> plan_table(const Context& context, const Resolution& resolution) const;
  void fill(const Context& context, Table& table) const;

  std::shared_ptr<const Setup> setup_;
  double lowest_, highest_;
  std::size_t solves_;
  mutable std::mutex mutex_;
  mutable std::map<std::array<double, 3>, std::shared_ptr<Table>> tables_;  // by resolution; null if it has none
};

}  // namespace littoral::detail
