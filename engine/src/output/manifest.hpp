// Which files of a folder Littoral can prove that it wrote. It removes or replaces no others.
#pragma once

#include "littoral/solver.hpp"
#include "output/staging.hpp"

namespace littoral::detail {

inline constexpr const char* result_name = "result.json";

/// The files that go with a document, which is itself to be the last of them.
struct Listing {
  const Staging& staging;
  std::string document;

  [[nodiscard]] std::vector<std::string> names() const;
};

/// How a JSON document opens: with the format, the version, any files of its run and their checksums, and the problem.
std::string document_head(const Problem& problem, const Listing* listing);

/// The results format, with the problem.
std::string result_document(const Problem& problem, std::span<const Run> runs, const Listing* listing = nullptr);

/// The files in a folder that the head of this document lists, unless they have changed since.
std::set<std::string> listed_files(const std::filesystem::path& folder, const std::string& document);

/// The files in a folder that belong to the results of an earlier solve.
std::set<std::string> earlier_results(const std::filesystem::path& folder);

/// A picture that no document lists carries its own checksum.
std::string sealed_png(std::string_view png);
bool is_sealed_png(std::string_view bytes);

/// A chart that no document lists carries its own checksum, and that of its table.
std::string sealed_svg(std::string_view svg, std::string_view table);
/// Which of the two are as they were written. The table's header stands in for a seal if the chart has none.
std::set<std::string> earlier_chart(const std::filesystem::path& chart, const std::filesystem::path& table,
                                    std::string_view header);

}  // namespace littoral::detail
