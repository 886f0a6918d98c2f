// What a drawing comes to.
#pragma once

#include "curves/drawing/drawing.hpp"
#include "support/helpers.hpp"

namespace testing {

struct Drawn {
  double area = 0, screens = 0;  ///< the second is their length
  std::size_t outlines = 0, corners = 0;
  curves::Bounds bounds;
  std::string notes;
};

Drawn drawn(const std::string& bytes, curves::Selection selection = {}, const std::string& cell = "");

void check_unread(const std::string& bytes, const std::string& cause, const curves::Selection& selection = {});

/// On a page from -20 to 20.
std::string svg(const std::string& body);

/// From groups with spaces between them.
std::string dxf(const std::string& entities, const std::string& blocks = "", const std::string& layers = "",
                const std::string& objects = "");

inline doctest::Approx about(double value) { return doctest::Approx(value).epsilon(1e-8); }

}  // namespace testing
