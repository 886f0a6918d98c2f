#pragma once

#include "layout/bodies.hpp"
#include "layout/trapping.hpp"
#include "media/obstacles.hpp"
#include "media/ports.hpp"
#include "mesh/periodic_survey.hpp"

namespace littoral::detail {

/// The geometry of a problem, fitted and surveyed. It holds no material or wavenumber, so one serves a whole sweep.
struct Scene {
  /// Throws InputError.
  Scene(const Context& context, const Drawing& drawing, const Materials& materials, const Registry& registry,
        std::shared_ptr<const Origin> file);

  /// From which messages name their keys.
  [[nodiscard]] Key root() const { return Key(*origin); }
  [[nodiscard]] const Outline& outline_of(const Chain& chain) const { return layout.outlines()[chain.outline]; }

  std::shared_ptr<const Origin> origin;
  std::vector<std::string> notes;  ///< of the shapes' plugins
  Provenance provenance;           ///< the same
  Layout layout;
  std::vector<Port> ports;
  std::vector<Survey> surveys;  ///< for each chain
  PeriodicSurveys periodic{layout, surveys};
  std::vector<Body> bodies;  ///< if it is a scene of many, in free space
  double trapping = trapping_share(layout);
};

}  // namespace littoral::detail
