#pragma once

#include <string>
#include <vector>

namespace littoral::detail {

struct Tick {
  double value;
  std::string label;
};

/// Round values between `low` and `high`, at most about `most` of them; multiples of `step` if it is given.
std::vector<Tick> ticks(double low, double high, int most, double step = 0);
/// The same for logarithms to base 10, labelled with what they are of.
std::vector<Tick> logarithmic_ticks(double low, double high, int most);

}  // namespace littoral::detail
