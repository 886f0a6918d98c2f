// The modes that the layers or the ground guide along x.
#pragma once

#include "media/sources.hpp"

namespace littoral::detail {

/// With an amplitude of 1 it carries a unit of power past x = 0, where it is positive at y = 0.
class GuidedMode {
 public:
  GuidedMode(const Media& media, sdk::StackMode mode);

  [[nodiscard]] Complex along() const { return mode_.along; }
  /// `way` is 1 if its power goes to the right, and -1 if to the left.
  void add_to(const Receivers& at, double way, Complex amplitude) const;
  /// The amplitude that sources send one way, for each unit that they make of the mode which goes the other.
  [[nodiscard]] Complex launching(const Medium& sources) const {
    return sources.flux_ratio * Complex(0, 0.5) / (along() * scale_ * scale_);
  }

 private:
  sdk::StackMode mode_;
  PluginGuard guard_;
  Complex scale_;
};

/// From the slowest. Those that leak, or die out within a few wavelengths, are left out.
std::vector<GuidedMode> guided_modes(const Media& media);

/// Throws InputError if there is none such.
GuidedMode guided_mode(const Media& media, std::size_t number, const Key& key);

}  // namespace littoral::detail
