// What every format of drawing is read into, and how that becomes an obstacle.
#pragma once

#include "curves/piece.hpp"

#include <map>
#include <set>

namespace littoral::curves {

/// The inside of some contours, each of which is closed by a line if it needs one.
struct Area {
  Contours contours;
  bool even_odd = false;  ///< or else all that they wind round
};

/// Only what lies within one of these is seen.
struct Clip {
  std::shared_ptr<const std::vector<Area>> areas;
  Affine map{};

  using Key = std::pair<const void*, std::array<double, 6>>;
  /// The same for copies of one clip.
  [[nodiscard]] Key key() const {
    const auto& [along_x, along_y, shift] = map;
    return {areas.get(), {along_x.real(), along_x.imag(), along_y.real(), along_y.imag(), shift.real(), shift.imag()}};
  }
};

struct Mark {
  enum class Kind { lines, fill, erasure };
  Kind kind = Kind::lines;
  Area area{};
  std::vector<Clip> clips{};
  double grid = HUGE_VAL;  ///< that its points were rounded to, if known; wider gaps and slivers are meant
};

/// The elements that a user picks, by lists of names. An empty list picks all.
class Selection {
 public:
  enum By : std::size_t { id, layer, colour };

  Selection() = default;
  /// Each is a list with commas.
  Selection(std::string_view ids, std::string_view layers, std::string_view colours);

  [[nodiscard]] bool restricts(By by) const { return !wanted_[by].empty(); }
  [[nodiscard]] bool restricts() const { return restricts(id) || restricts(layer) || restricts(colour); }
  /// Whether it names this. Every name that is offered is remembered, for messages.
  bool names(By by, std::string_view name);
  bool allows(By by, std::string_view name) { return names(by, name) || !restricts(by); }
  /// Throws std::invalid_argument, with those that there are, if a name was never offered.
  void check_found() const;

 private:
  std::array<std::map<std::string, bool>, 3> wanted_;
  std::array<std::set<std::string>, 3> offered_;
};

/// Fills and erasures are painted in order. Lines are chained; those that close are outlines, which are holes if they
/// nest, and the rest are screens. Throws std::invalid_argument if nothing is left.
Contours compose(std::vector<Mark> marks, Notes& notes);

}  // namespace littoral::curves
