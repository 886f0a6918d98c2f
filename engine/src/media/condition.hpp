#pragma once

#include "media/sheet.hpp"
#include "media/wall_profile.hpp"

namespace littoral::detail {

struct Condition {
  enum class Type { dirichlet, neumann, impedance, penetrable, sheet, port };
  /// The wave that comes in at a port: the lowest mode, unless another is named.
  struct Incoming {
    std::optional<int> mode;
    Complex amplitude;
  };

  Type type = Type::dirichlet;
  Complex admittance = 0;
  Complex index = 1, flux_ratio = 1;
  std::shared_ptr<const SheetModel> sheet{};
  std::shared_ptr<const WallProfile> varying_admittance{};  ///< if there is one, `admittance` is 0
  std::shared_ptr<const WallProfile> data{};                ///< the right-hand side of a driven wall
  double velocity_scale = 0;  ///< if the data are a normal velocity, the background's density times its speed
  std::optional<Incoming> incoming{};

  [[nodiscard]] bool penetrable() const { return type == Type::penetrable; }
  [[nodiscard]] bool has_admittance() const { return admittance != 0.0 || varying_admittance; }
  /// These are as for a WallProfile. The face is wetted by a medium of that flux ratio.
  [[nodiscard]] std::vector<Complex> admittance_at(Complex k, const Nodes& nodes, double facing) const;
  [[nodiscard]] std::vector<Complex> data_at(Complex k, const Nodes& nodes, double facing, Complex medium_ratio) const;
};

/// An infinite admittance is the Dirichlet condition.
Condition wall_of(Complex admittance);

/// Its material. Throws InputError.
Condition read_background(const Choice& choice, const Key& key, Dispersion& dispersion);

/// Throws InputError.
Condition read_condition(const Choice& choice, const Registry& registry, const Key& key, Dispersion& dispersion);

struct Coat {
  double thickness = 0;
  Condition material;
};

/// One layer of a coating, or of the ground. Throws InputError.
Coat read_coat(Choice layer, const Key& key, Dispersion& dispersion);

/// The distinct conditions of a scene, so that equal ones have equal indices.
class ConditionTable {
 public:
  /// The index of the obstacle's condition, or one for each of its edges. Throws InputError.
  std::vector<std::size_t> read(const Obstacle& obstacle, const Registry& registry, const Key& key,
                                Dispersion& dispersion);
  std::size_t index_of(const Condition& condition);

  std::vector<Condition> conditions;

 private:
  std::map<std::pair<std::array<double, 8>, std::string>, std::size_t> known_;
};

/// A plugin that has an index and a flux ratio may be given its material in the other ways that an obstacle may, and a
/// ground that may be Dirichlet or Neumann may be a conductor.
Choice with_material(Choice choice, std::span<const sdk::Parameter> declared, const Key& key, Dispersion& dispersion);

}  // namespace littoral::detail
