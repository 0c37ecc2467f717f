#pragma once

#include <gmock/gmock.h>

#include "support/test_ward.hpp"

namespace ventgate::gateway {

using support::Adt;
using support::hl7_second;
using support::Pcim;

class WardTest : public testing::Test, public TestWard {
 protected:
  static std::string mrn(const std::string& id) { return id + "^^^GENERAL^MR"; }

  // Each is entered a second after the last. Bed 0 is none.
  Adt adt(const char* event, const std::string& patient, int bed, int second, Adt message = {}) {
    message.event = event;
    message.patient = patient.find('^') == std::string::npos ? mrn(patient) : patient;
    message.bed = bed == 0 ? "" : "MICU^" + std::to_string(bed) + "^A";
    message.happened = hl7_second(second);
    message.recorded = hl7_second(++entered_);
    return message;
  }
  Pcim pcim(const std::string& patient, int ventilator, Pcim message) {
    message.patient = mrn(patient);
    message.device = "V^^020000000000010" + std::to_string(ventilator) + "^EUI-64";
    message.validated = hl7_second(++entered_);
    return message;
  }
  template <class... Messages>
    requires(std::is_class_v<Messages> && ...)
  void tell(const Messages&... messages) {
    (receive(messages.text()), ...);
  }
  void tell(const char* event, const std::string& patient, int bed, int second, const Adt& rest = {}) {
    receive(adt(event, patient, bed, second, rest).text());
  }

 private:
  int entered_ = 100;
};

}  // namespace ventgate::gateway
