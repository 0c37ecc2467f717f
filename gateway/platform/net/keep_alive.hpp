#pragma once

#include <netinet/in.h>
#include <netinet/tcp.h>

namespace ventgate::gateway {

// Makes the kernel notice within about a minute that a silent peer is gone, and keeps firewalls from forgetting an
// idle connection.
inline void enable_keep_alive(int socket) {
  const auto set = [&](int level, int option, int value) { setsockopt(socket, level, option, &value, sizeof value); };
  set(SOL_SOCKET, SO_KEEPALIVE, 1);
  set(IPPROTO_TCP, TCP_KEEPIDLE, 30);
  set(IPPROTO_TCP, TCP_KEEPINTVL, 10);
  set(IPPROTO_TCP, TCP_KEEPCNT, 3);
}

}  // namespace ventgate::gateway
