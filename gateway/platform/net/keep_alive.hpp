#pragma once

namespace ventgate::gateway {

// Makes the kernel notice within about a minute that a silent peer is gone, and keeps firewalls from forgetting an
// idle connection.
void enable_keep_alive(int socket);

}  // namespace ventgate::gateway
