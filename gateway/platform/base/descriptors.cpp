#include "ventgate/gateway/platform/base/descriptors.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include "ventgate/core/base/error.hpp"

namespace ventgate::gateway {

void allow_many_descriptors() {
  if (rlimit limit{}; getrlimit(RLIMIT_NOFILE, &limit) == 0) {
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
  }
}

void demand_descriptors(std::size_t count, std::string_view purpose) {
  constexpr std::size_t besides = 48;
  if (rlimit limit{}; getrlimit(RLIMIT_NOFILE, &limit) == 0 && count + besides > limit.rlim_cur) {
    throw Error(ErrorKind::configuration,
                fmt::format("{} open files are needed for {}, and the limit is {}; raise it with LimitNOFILE= in the "
                            "systemd unit, or with `ulimit -n`",
                            count + besides, purpose, limit.rlim_cur));
  }
}

}  // namespace ventgate::gateway
