// What the text above a table of optical constants says of its columns.
#pragma once

#include "problem/delimited.hpp"
#include "problem/optical_constants.hpp"

namespace littoral::detail {

struct IndexHeader {
  std::optional<std::size_t> variable{}, real{}, imaginary{};  ///< columns, counted from 0
  std::size_t width = 0;
  std::optional<OpticalQuantity> quantity{};
  std::optional<SpectralUnit> unit{};
};

/// None unless the line names the real or imaginary part, for rows of this width. It fails if the names are those of
/// something else, or are ambiguous.
std::optional<IndexHeader> index_header(const Line& line, char delimiter, std::size_t width);

/// What a line that is no header states, as in "wavelengths in nm", or "eV" and "e1e2" in a Woollam file.
struct IndexRemark {
  std::optional<SpectralUnit> unit{};
  std::optional<OpticalQuantity> quantity{};
  bool mentions_permittivity = false, mentions_index = false;
  std::size_t words = 0;
};

IndexRemark index_remark(std::string_view text);

}  // namespace littoral::detail
