#include "output/fingerprint.hpp"

#include <fmt/format.h>

#include "output/problem_record.hpp"
#include "registry/library.hpp"
#include "support/checksum.hpp"

namespace littoral::detail {

// Saved solutions hold a checksum of the data, so their order is fixed: shapes, tables, and then the other plugins.
Provenance provenance_of(const Context& context, const Setup& setup) {
  Provenance all = setup.scene->provenance;
  all.data += setup.dispersion.tables()->checksums();
  all.add(setup.planner(context, setup.dispersion.k()).provenance());
  return all;
}

std::string fingerprint(const Context& context, const Setup& setup) {
  const Provenance provenance = provenance_of(context, setup);
  std::set<std::string> libraries{file_checksum(engine_library())};
  for (const std::filesystem::path& library : provenance.libraries) libraries.insert(file_checksum(library));
  std::string all = fmt::format("{} {} {}", problem_record(setup.problem), provenance.data, fmt::join(libraries, ""));
  // A shape of the program's own is known only by its points.
  for (const Outline& outline :
       provenance.libraries.contains("") ? setup.layout().outlines().all() : std::span<Outline>()) {
    for (const Vec point : outline.curve->polyline()) all += fmt::format(" {} {}", point.real(), point.imag());
  }
  return checksum(all);
}

}  // namespace littoral::detail
