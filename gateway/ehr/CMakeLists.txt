# Talking to the hospital: ADT in, HL7 and FHIR out, and audit records.
ventgate_add_layer(gateway/ehr)
target_link_libraries(ventgate_ehr
  PUBLIC ventgate::records
  PRIVATE Boost::headers OpenSSL::Crypto Poco::JWT Poco::Net Poco::XML)
