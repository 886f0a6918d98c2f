#include "registry/library.hpp"

#include <fmt/format.h>
#include <link.h>

#include <boost/dll/runtime_symbol_info.hpp>
#include <boost/dll/shared_library.hpp>
#include <cstring>
#include <fstream>

namespace littoral::detail {

namespace {

constexpr const char* entry_symbol = "littoral_plugin";

// Loading a truncated library ends in SIGBUS, and loading any library runs its constructors, so the file
// is read first. Only program headers are used, which stripping leaves alone.
void inspect(const std::filesystem::path& file) {
  std::ifstream in(file, std::ios::binary);
  if (!in) throw std::invalid_argument(fmt::format("cannot be opened: {}", std::generic_category().message(errno)));
  const auto read = [&](auto& record, std::uint64_t offset) {
    return in.seekg(static_cast<std::streamoff>(offset)).read(reinterpret_cast<char*>(&record), sizeof record).good();
  };
  ElfW(Ehdr) header{};
  const bool whole_header = read(header, 0);
  if (std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) throw std::invalid_argument("it is not a shared library");
  if (whole_header && header.e_phentsize != sizeof(ElfW(Phdr)))
    throw std::invalid_argument("it was built for another kind of machine");
  const std::uintmax_t size = std::filesystem::file_size(file);
  std::vector<ElfW(Phdr)> segments(header.e_phnum);
  bool whole = whole_header && header.e_shoff + std::uint64_t{header.e_shnum} * header.e_shentsize <= size;
  for (std::size_t i = 0; whole && i < segments.size(); ++i) {
    whole = read(segments[i], header.e_phoff + i * sizeof(ElfW(Phdr))) && segments[i].p_offset <= size &&
            segments[i].p_filesz <= size - segments[i].p_offset;
  }
  if (!whole) throw std::invalid_argument("the library is truncated");
  for (const auto& segment : segments) {
    if (segment.p_type != PT_LOAD) continue;
    std::string bytes(segment.p_filesz, '\0');
    in.seekg(static_cast<std::streamoff>(segment.p_offset)).read(bytes.data(), std::ssize(bytes));
    if (bytes.find(entry_symbol, 0, std::strlen(entry_symbol) + 1) != std::string::npos) return;
  }
  throw std::invalid_argument(fmt::format("it is no Littoral plugin: it does not export {}", entry_symbol));
}

std::vector<sdk::Entry> load(const std::filesystem::path& file) {
  inspect(file);
  namespace dll = boost::dll;
  // Lazy binding would end the process at a missing symbol, and objects must be able to outlive any owner.
  const auto mode =
      static_cast<dll::load_mode::type>(dll::load_mode::rtld_now | dll::load_mode::rtld_local | RTLD_NODELETE);
  dll::shared_library library;
  std::error_code failure;
  library.load(std::filesystem::absolute(file), mode, failure);
  if (failure) {
    const char* cause = dlerror();  // NOLINT(concurrency-mt-unsafe): per thread in glibc
    throw std::invalid_argument(fmt::format("cannot be loaded: {}", cause != nullptr ? cause : failure.message()));
  }
  if (!library.has(entry_symbol))
    throw std::invalid_argument(fmt::format("it is no Littoral plugin: it does not export {}", entry_symbol));
  if (const auto abi = library.get<const std::uint32_t>(entry_symbol); abi != sdk::abi_version) {
    throw std::invalid_argument(
        fmt::format("it has ABI version {}, and this engine needs version {}; rebuild it", abi, sdk::abi_version));
  }
  const auto& plugin = library.get<const sdk::Plugin>(entry_symbol);
  if (plugin.layout != sdk::library_layout)
    throw std::invalid_argument("it was built with another C++ standard library or its debug mode");
  if (plugin.entries == nullptr) throw std::invalid_argument("it has no list of entries");
  std::vector<sdk::Entry> entries = plugin.entries();
  for (const sdk::Entry& entry : entries) check_entry(entry);
  return entries;
}

}  // namespace

void check_entry(const sdk::Entry& entry) {
  if (entry.name.empty() || !entry.create || entry.kind < sdk::Kind::geometry || entry.kind > sdk::Kind::condition) {
    throw InputError(fmt::format("the entry \"{}\" lacks a name, a kind or a constructor", entry.name));
  }
}

std::vector<sdk::Entry> load_library(const std::filesystem::path& file) {
  try {
    return load(file);
  } catch (const std::exception& error) {
    throw InputError(fmt::format("{}: {}", file.string(), error.what()));
  } catch (...) {
    throw InputError(fmt::format("{}: it threw while listing its entries", file.string()));
  }
}

const std::filesystem::path& engine_library() {
  static const std::filesystem::path file =
      std::filesystem::weakly_canonical(boost::dll::symbol_location(entry_symbol));
  return file;
}

std::filesystem::path bundled_plugin_folder() {
  return engine_library().parent_path().parent_path() / "lib/littoral/plugins";
}

}  // namespace littoral::detail
