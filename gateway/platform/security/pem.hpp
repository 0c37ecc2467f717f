#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include <openssl/types.h>

#include "ventgate/gateway/platform/security/secret.hpp"

// Both readers throw a configuration Error that says what is wrong with the file.
namespace ventgate::gateway {

using PrivateKey = std::shared_ptr<EVP_PKEY>;
using Certificate = std::shared_ptr<X509>;

PrivateKey read_private_key(const KeySource& source);
// Returns at least one certificate, in the file's order.
std::vector<Certificate> read_certificates(const std::filesystem::path& file);

}  // namespace ventgate::gateway
