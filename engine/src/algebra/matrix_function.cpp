#include "algebra/matrix_function.hpp"

#include <random>

namespace littoral::detail {

void MatrixFunction::for_each(const Context& context, std::size_t count, const Context::Work& work) const {
  if (count > 1 && at_once >= context.threads()) return context.parallel_for(count, work);
  for (std::size_t i = 0; i < count; ++i) work(i);
}

arma::cx_mat random_phases(std::size_t rows, std::size_t columns, unsigned seed) {
  std::mt19937 random(seed);
  arma::cx_mat entries(rows, columns);
  for (Complex& entry : entries) entry = std::polar(1.0, two_pi * std::ldexp(static_cast<double>(random()), -32));
  return entries;
}

}  // namespace littoral::detail
